/* What the observer has seen of a program's run, as the finder reads it. */
#pragma once

#include "inspect/instances.h"

typedef struct
{
  const char *file;     /* interned; NULL in native code */
  const char *function; /* likewise */
  guintptr place;       /* a line, or in native code a return address */
} GcFrame;

/* The program's own part of a call stack, the innermost first. Equal ones are one, kept for good.
 */
typedef struct
{
  gsize n_frames;
  GcFrame frames[];
} GcSite;

/* A reference that the program has taken, and that no g_object_unref() seems to have dropped. */
typedef struct
{
  const GcSite *site;
  gboolean is_first; /* it sank a floating reference */
  gboolean is_given; /* to a handler, a source or qdata */
} GcTakenRef;

/* The data of a GcTracked. An object of which nothing is known has none. */
typedef struct
{
  const GcSite *made_at;
  GArray *refs; /* of GcTakenRef, or NULL */
  guint n_unwound;
  guint is_programs : 1; /* a widget or a task, and not one of the tracers' probes */
  guint was_in_window : 1;
  guint was_shown : 1;
} GcHistory;

typedef enum
{
  GC_NOTE_HANDLER,   /* the key is its id */
  GC_NOTE_SOURCE,    /* likewise */
  GC_NOTE_QDATA,     /* the key is a quark, and @object is a part of it */
  GC_NOTE_CLOSURE,   /* the address of a Python callback */
  GC_NOTE_TRANSFORM, /* that of the GClosure that Python gave a binding, while it lasts */
  GC_NOTE_EXIT,      /* the address of the function that atexit was given */
} GcNoteKind;

/* A call that has given a callback or data away. */
typedef struct
{
  GcNoteKind kind;
  guintptr key;
  gconstpointer object; /* the emitter or the receiver; only an address */
  guint64 serial;       /* of @object, or 0 if that was not tracked, or not yet */
  const GcSite *site;
  gconstpointer callee;   /* the function that a Python callback was passed to */
  gboolean has_reference; /* the data was referenced just before */
} GcNote;

/* The functions of GTK 3 or GTK 4 that are needed, and its types. */
typedef struct
{
  guint version;
  GType widget, window;
  GType menu; /* GTK 3. It has a popup window for a parent, which does not own it. */
  GObject *(*get_parent) (GObject *widget);
  gboolean (*get_visible) (GObject *widget);
  GList *(*list_toplevels) (void);
  int (*get_window_type) (GObject *window); /* GTK 3: not 0 for a menu's or a tooltip's */
  gpointer main;                            /* GTK 3 */
} GcGtk;

typedef struct
{
  GcGtk gtk;
  GcInstances *instances;
  gboolean (*find_note) (GcNoteKind kind, guintptr key, gconstpointer object, GcNote *note);
  GPtrArray *(*list_keys) (GcNoteKind kind);
  gboolean is_python;
  /* Runs @code with the global `path`, if there is a Python. Returns NULL, or the error. */
  char *(*run_python) (const char *code, const char *path);

  const char *occasion; /* "quit", "signal" or "test" */
  guint64 since;        /* widgets up to this serial are not reported */
  GObject *last_window; /* nullable: it is closing as the program quits, and counts as open */
} GcObservations;

/* The finder's entry, on GTK's thread. The result is of GC_LEAKS_REPORT_TYPE, and floating. */
GVariant *gc_finder_report (const GcObservations *observations);
