/* Copies the managed heap, and all that tracers reach from it and from the watched objects. */
#pragma once

#include "groups/bridge.h"
#include "inspect/holders.h"
#include "inspect/instances.h"
#include "inspect/path.h"

typedef struct
{
  gboolean with_string_nodes;
  gboolean with_contents; /* of users' strings: managed ones, and the keys of dictionaries */
  guint32 **ids;          /* nullable: receives the result of gc_ids_assign() */
  GcInstances *instances; /* nullable: more to start from */
  gboolean stays_locked;  /* the caller is to unlock those and the bridges, and may read on */

  gboolean with_holders;
  const GcWitness *witness; /* nullable */

  /* Nullable. The graph has its target, and counts none of the asker's references. Only the root
   * that keeps the target gets holders. */
  const GcPathQuery *path;
} GcCaptureRequest;

/* Heap's thread, outside any pause. */
GC_PRIVATE_EXPORT GcHeapGraph *gc_capture_graph (const GcCaptureRequest *request);

/* A survey follows a runtime's objects only from its wrappers. To tell what holds those, a capture
 * starts from all of them. The first three functions run outside the pause, and lock for
 * themselves. The others run with the bridges locked. */
typedef struct
{
  /* Returns NULL, or a node with a count of 0 and an edge to each object. */
  gpointer (*list_objects) (void);
  void (*release) (gpointer listing);
  /* Adds the functions that are to run at exit to the set @functions. */
  void (*list_exit_handlers) (GHashTable *functions);
  GcNodeRole (*get_role) (gpointer node);
  /* If @node is a function or a method, its file, newly allocated, and its first line. */
  char *(*locate) (gpointer node, guint *line);
  /* The name of a variable that the function @node has captured, newly allocated, or NULL. */
  char *(*name_variable) (gpointer node, guint index);
  const GcNodeKind *listing_kind;
  const GcNodeKind *node_kind;
} GcCaptureRuntime;

/* Any thread. @runtime must last for good. */
GC_PRIVATE_EXPORT void gc_capture_set_runtime (const GcCaptureRuntime *runtime);
GC_PRIVATE_EXPORT const GcCaptureRuntime *gc_capture_get_runtime (void);

/* Once, on the toolkit's thread. Every capture also starts from the instances of @type that are
 * made from now on. Surveys do not: this watches nothing. */
GC_PRIVATE_EXPORT void gc_capture_track_widgets (GType type);

/* Any thread. Every capture also starts from @object, which must live for good. To watch it would
 * make each survey trace all the open windows. */
GC_PRIVATE_EXPORT void gc_capture_set_toolkit_root (GObject *object);
