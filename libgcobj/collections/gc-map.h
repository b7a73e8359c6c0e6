#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

#define GC_TYPE_MAP (gc_map_get_type ())

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcMap, gc_map, GC, MAP, GcObject)

typedef struct _GcMapIter GcMapIter;

/**
 * GcMapIter:
 *
 * A position in a [class@GcObj.Map], usually on the stack. It owns nothing, so it needs no
 * freeing, and the map has to outlive it.
 */
struct _GcMapIter
{
  /*< private >*/
  gpointer map;
  guint stamp;
  guint position;
  gsize padding[2];
};

GCOBJ_AVAILABLE_IN_ALL
GcMap *gc_map_new (GType key_type, GType value_type);

GCOBJ_AVAILABLE_IN_ALL
GType gc_map_get_key_type (GcMap *map);

GCOBJ_AVAILABLE_IN_ALL
GType gc_map_get_value_type (GcMap *map);

GCOBJ_AVAILABLE_IN_ALL
guint gc_map_get_size (GcMap *map);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_insert (GcMap *map, const char *key, gpointer value);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_insert_object (GcMap *map, gpointer key, gpointer value);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_map_lookup (GcMap *map, const char *key);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_map_lookup_object (GcMap *map, gpointer key);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_remove (GcMap *map, const char *key);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_remove_object (GcMap *map, gpointer key);

GCOBJ_AVAILABLE_IN_ALL
void gc_map_remove_all (GcMap *map);

GCOBJ_AVAILABLE_IN_ALL
void gc_map_iter_init (GcMapIter *iter, GcMap *map);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_iter_next (GcMapIter *iter, const char **key, gpointer *value);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_iter_next_object (GcMapIter *iter, gpointer *key, gpointer *value);

GCOBJ_AVAILABLE_IN_ALL
void gc_map_iter_remove (GcMapIter *iter);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_map_iter_is_valid (const GcMapIter *iter);

G_END_DECLS
