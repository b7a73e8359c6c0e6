/* What is registered for types: tracers, keepers, teardowns and the rest. */
#pragma once

#include "groups/bridge.h"

void gc_registry_init (void);

/* Any thread. */
guint
gc_registry_add_tracer (GType type, GcTraceFunc func, gpointer user_data, GDestroyNotify destroy);
gboolean gc_registry_remove_tracer (guint id);

/* World stopped. */
gboolean gc_registry_has_tracer (GType type);
void gc_registry_trace (GObject *object, GcVisitor *visitor);

typedef gboolean (*GcKeeperFunc) (GObject *object);

/* Any thread. */
void gc_registry_add_keeper (GType type, GcKeeperFunc func);

/* Heap's thread, in a pause or not. */
gboolean gc_registry_keeps (GObject *object);

typedef gboolean (*GcTeardownFunc) (GObject *object);

/* Any thread. */
void gc_registry_add_teardown (GType type, GcTeardownFunc func);

/* NULL if neither @type nor an ancestor has one. */
GcTeardownFunc gc_registry_find_teardown (GType type);

/* Any thread; the second takes no lock. */
void gc_registry_add_closable (GType type, const GcClosable *funcs);
const GcClosable *gc_registry_find_closable (GType type);

/* Any thread. The most derived registration wins. */
void gc_registry_add_dismantler (GType type, GcDismantleFunc func);
GcDismantleFunc gc_registry_find_dismantler (GType type);
