#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

#define GC_TYPE_WEAK_MAP (gc_weak_map_get_type ())

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcWeakMap, gc_weak_map, GC, WEAK_MAP, GcObject)

GCOBJ_AVAILABLE_IN_ALL
GcWeakMap *gc_weak_map_new (void);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_weak_map_insert (GcWeakMap *self, gpointer key, gpointer value);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_weak_map_dup_value (GcWeakMap *self, gpointer key);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_weak_map_contains (GcWeakMap *self, gpointer key);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_weak_map_remove (GcWeakMap *self, gpointer key);

GCOBJ_AVAILABLE_IN_ALL
void gc_weak_map_remove_all (GcWeakMap *self);

GCOBJ_AVAILABLE_IN_ALL
guint gc_weak_map_get_size (GcWeakMap *self);

GCOBJ_AVAILABLE_IN_ALL
GPtrArray *gc_weak_map_dup_keys (GcWeakMap *self);

G_END_DECLS
