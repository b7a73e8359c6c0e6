/* The description of another library: where it is, and the roles of its types.
 *
 * Nothing here links that library. Its types are found by name once they come into use, and its
 * functions in the module that the program has loaded.
 */
#pragma once

#include "heap/base/export.h"
#include "probe/role.h"

typedef struct _GcLibrary GcLibrary;

typedef struct
{
  const GcRole *roles; /* ends with a role that has no owner */

  /* Its types belong to the toolkit's thread, and its probes wait for a display. The instances of
   * any other table may be in another thread's hands. */
  gboolean needs_display;
} GcRoleTable;

/* How to make an object of a type, or of a subtype, to put in a role. */
typedef struct
{
  const char *type;
  const char *stand_in;    /* the type to instantiate, if it is another */
  gpointer (*make) (void); /* in place of g_object_new(); the result may be floating */
} GcSample;

/* What probes need to know about widgets. A process has one toolkit at the most. */
typedef struct
{
  GcLibrary *library;
  GType (*get_widget_type) (void);
  gboolean (*has_display) (void);
  gpointer (*get_parent) (gpointer widget);

  /* Takes a new instance as g_object_new() returns it, and leaves the caller its only reference. */
  void (*adopt) (GObject *sample);
  /* Drops the last reference to a scene. NULL for g_object_unref(). */
  void (*drop) (GObject *scene);
} GcToolkit;

/* Static. Only the soname is needed. */
struct _GcLibrary
{
  const char *soname;
  const GcRoleTable *tables; /* ends with one that has no roles */
  const GcSample *samples;   /* ends with one that has no type */

  /* The function that returns its minor version, and the newest whose source has been read. */
  const char *version_function;
  guint newest_version;

  /* Its functions, if any, that run a main loop and are midway through nothing. Ends with NULL. */
  const char *const *main_functions;

  /* In a pause: FALSE passes over an object's roles. */
  gboolean (*may_read) (GObject *object);

  /* Its objects are read only on the toolkit's thread. */
  gboolean uses_toolkit;

  /* The rest starts as zero. */
  gpointer handle;
  guintptr start, end; /* of its code; 0 if that has not been found */
  guint64 examined_at;
  gboolean is_midway;
  gboolean is_indexed;
  GcLibrary *next;
};

/* Any thread, once for each. It costs next to nothing until the library's types are in use. */
GC_PRIVATE_EXPORT void gc_library_register (GcLibrary *library);

/* Once, on the toolkit's thread, before its libraries are registered. */
GC_PRIVATE_EXPORT void gc_library_set_toolkit (const GcToolkit *toolkit);

/* The rest is for the heap's thread. */

/* A function of @library, or NULL if the running version has none of that name. */
GC_PRIVATE_EXPORT gpointer gc_library_find (GcLibrary *library, const char *function);

/* Calls one by its name:
 *
 *   GC_CALL (&adwaita, adw_view_stack_add, gpointer, (gpointer, gpointer)) (stack, child)
 */
#define GC_CALL(library, function, result, parameters)                                             \
  ((result (*) parameters) gc_library_find ((library), #function))

/* A type by its name. One that is not registered yet is looked for in the libraries, through the
 * function that GObject's convention gives it. G_TYPE_INVALID if there is none. */
GC_PRIVATE_EXPORT GType gc_library_find_type (const char *name);

/* Its minor version, or 0 if it has no function for that. */
GC_PRIVATE_EXPORT guint gc_library_get_version (GcLibrary *library);

/* NULL unless there is one, this is its thread, and no other was running the main loop. */
GC_PRIVATE_EXPORT const GcToolkit *gc_library_get_toolkit (void);

/* For probe/ alone */

/* Whether its module is loaded. Fills in the handle and the range. */
gboolean gc_library_locate (GcLibrary *library);

/* Looks which thread runs the main loop now. */
void gc_library_locate_loop (void);

GcLibrary *gc_library_get_first (void);

gboolean gc_toolkit_is_widget (GType type);

/* Whether @object is a widget below @top. */
gboolean gc_toolkit_is_inside (gpointer object, gpointer top);
