#include "gc-weak-map.h"

#include "gc-define.h"
#include "groups/ephemeron.h"
#include "heap/collector.h"

/**
 * GcWeakMap:
 *
 * A map from objects to objects that does not keep its keys alive.
 *
 * An entry keeps its value alive while both the map and the key are. A value that leads back to its
 * key or to the map keeps neither, and a full collection frees them all. An entry goes when its key
 * is disposed; if a collection finds the key dead, before any of its garbage is disposed.
 *
 * Keys and values are any objects, and keys compare by identity. The map works on any thread.
 */

struct _GcWeakMap
{
  GcObject parent_instance;
  GHashTable *entries;
};

GC_DEFINE_FINAL_TYPE (GcWeakMap, gc_weak_map, GC_TYPE_OBJECT)

static void
gc_weak_map_trace (GcObject *object, GcVisitor *visitor)
{
  GcWeakMap *self = (GcWeakMap *) object;

  if (self->entries != NULL)
    gc_ephemerons_trace_map (self->entries, visitor);
}

static void
gc_weak_map_dispose (GObject *object)
{
  gc_weak_map_remove_all (GC_WEAK_MAP (object));

  G_OBJECT_CLASS (gc_weak_map_parent_class)->dispose (object);
}

static void
gc_weak_map_finalize (GObject *object)
{
  GcWeakMap *self = GC_WEAK_MAP (object);

  /* Another object's dispose may have added entries since this one's. */
  gc_ephemerons_remove_all (self->entries);
  g_clear_pointer (&self->entries, g_hash_table_unref);

  G_OBJECT_CLASS (gc_weak_map_parent_class)->finalize (object);
}

static void
gc_weak_map_class_init (GcWeakMapClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = gc_weak_map_dispose;
  G_OBJECT_CLASS (klass)->finalize = gc_weak_map_finalize;
  GC_OBJECT_CLASS (klass)->trace = gc_weak_map_trace;
}

static void
gc_weak_map_init (GcWeakMap *self)
{
  GHashTable *entries = g_hash_table_new (NULL, NULL);

  gc_records_lock ();
  self->entries = entries;
  gc_records_unlock ();
}

/**
 * gc_weak_map_new:
 *
 * Makes an empty map.
 *
 * Returns: (transfer full): the map
 */
GcWeakMap *
gc_weak_map_new (void)
{
  return gc_object_new (GC_TYPE_WEAK_MAP);
}

/**
 * gc_weak_map_insert:
 * @self: a weak map
 * @key: (type GObject): the key
 * @value: (type GObject): its value, in place of any that it had
 *
 * Adds or replaces an entry, and watches @key. Like an allocation, this call may collect.
 *
 * Returns: whether the key is new
 */
gboolean
gc_weak_map_insert (GcWeakMap *self, gpointer key, gpointer value)
{
  gboolean is_new;

  g_return_val_if_fail (GC_IS_WEAK_MAP (self), FALSE);
  g_return_val_if_fail (G_IS_OBJECT (key), FALSE);
  g_return_val_if_fail (G_IS_OBJECT (value), FALSE);

  is_new = !gc_ephemerons_set (self->entries, key, value);
  gc_collector_poll ();
  return is_new;
}

/**
 * gc_weak_map_dup_value:
 * @self: a weak map
 * @key: (type GObject): a key
 *
 * Looks up @key. Unlike [method@GcObj.Map.lookup] it returns a reference, since another thread
 * may change the map at any time.
 *
 * Returns: (transfer full) (type GObject) (nullable): its value, or %NULL if it has none
 */
gpointer
gc_weak_map_dup_value (GcWeakMap *self, gpointer key)
{
  g_return_val_if_fail (GC_IS_WEAK_MAP (self), NULL);
  g_return_val_if_fail (G_IS_OBJECT (key), NULL);

  return gc_ephemerons_dup_value (self->entries, key);
}

/**
 * gc_weak_map_contains:
 * @self: a weak map
 * @key: (type GObject): a key
 *
 * Tells whether @key has an entry.
 *
 * Returns: whether it has
 */
gboolean
gc_weak_map_contains (GcWeakMap *self, gpointer key)
{
  gboolean found;

  g_return_val_if_fail (GC_IS_WEAK_MAP (self), FALSE);
  g_return_val_if_fail (G_IS_OBJECT (key), FALSE);

  gc_records_lock ();
  found = g_hash_table_contains (self->entries, key);
  gc_records_unlock ();
  return found;
}

/**
 * gc_weak_map_remove:
 * @self: a weak map
 * @key: (type GObject): a key
 *
 * Removes the entry of @key.
 *
 * Returns: whether it had one
 */
gboolean
gc_weak_map_remove (GcWeakMap *self, gpointer key)
{
  g_return_val_if_fail (GC_IS_WEAK_MAP (self), FALSE);
  g_return_val_if_fail (G_IS_OBJECT (key), FALSE);

  return gc_ephemerons_set (self->entries, key, NULL);
}

/**
 * gc_weak_map_remove_all:
 * @self: a weak map
 *
 * Removes every entry.
 */
void
gc_weak_map_remove_all (GcWeakMap *self)
{
  g_return_if_fail (GC_IS_WEAK_MAP (self));

  gc_ephemerons_remove_all (self->entries);
}

/**
 * gc_weak_map_get_size:
 * @self: a weak map
 *
 * Counts the entries, among them those whose keys are dead but have not been collected yet.
 *
 * Returns: the number of entries
 */
guint
gc_weak_map_get_size (GcWeakMap *self)
{
  guint size;

  g_return_val_if_fail (GC_IS_WEAK_MAP (self), 0);

  gc_records_lock ();
  size = g_hash_table_size (self->entries);
  gc_records_unlock ();
  return size;
}

/**
 * gc_weak_map_dup_keys:
 * @self: a weak map
 *
 * Lists the keys, in no particular order. They stay alive as long as the array does.
 *
 * Returns: (transfer container) (element-type GObject): the keys
 */
GPtrArray *
gc_weak_map_dup_keys (GcWeakMap *self)
{
  g_return_val_if_fail (GC_IS_WEAK_MAP (self), NULL);

  return gc_ephemerons_dup_keys (self->entries);
}
