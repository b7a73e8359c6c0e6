/* Every signal handler of the process, and every source of the default main context. No function
 * lists those, so they are read from GLib's own tables. */
#pragma once

#include <glib-object.h>

#include "inspect/memory.h"

/* @closure and @emitter are only addresses. */
typedef struct
{
  gulong id;
  const char *signal;
  GQuark detail;
  gconstpointer closure;
  gconstpointer emitter;
  GType emitter_type;
} GcFoundHandler;

typedef struct
{
  guint id;
  const GSourceFuncs *funcs;
  struct
  {
    gsize ref_count;
    gpointer function, data, destroy;
  } callback;
} GcFoundSource;

typedef struct
{
  GHashTable *classes; /* of all object types that have instances */
  GArray *handlers;    /* of GcFoundHandler, the oldest first */
  GArray *sources;     /* of GcFoundSource, likewise */
} GcCallbacks;

/* @modules is from gc_modules_list(). */
void gc_callbacks_find (GcCallbacks *callbacks, GcMemory *memory, const GArray *modules);
void gc_callbacks_clear (GcCallbacks *callbacks);
