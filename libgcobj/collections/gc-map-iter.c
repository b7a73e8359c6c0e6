/* An iterator is the number of an entry, so it does not care where the store lies. */
#include "collections/gc-map-private.h"

static gboolean
check_iter (const char *function, const GcMapIter *iter)
{
  if (iter->map == NULL)
    g_critical ("%s: the GcMapIter has not been initialized by gc_map_iter_init()", function);
  else if (!gc_map_iter_is_valid (iter))
    g_critical ("%s: the GcMap was changed during iteration", function);
  else
    return TRUE;
  return FALSE;
}

static gboolean
next (const char *function,
      GcMapIter *iter,
      gboolean is_string,
      gpointer *key_out,
      gpointer *value_out)
{
  GcMap *map = iter->map;
  gpointer key = NULL;
  gpointer value = NULL;

  if (check_iter (function, iter) && gc_map_check_kind (function, map, is_string))
    {
      const GcStore *store;

      gc_world_enter ();
      store = map->table.store;
      while (key == NULL && store != NULL && iter->position < store->spare)
        {
          key = gc_table_get_key (store, iter->position);
          value = gc_table_get_value (store, iter->position++);
        }
      gc_world_leave ();

      /* Past the end there is no current entry. */
      if (key == NULL)
        iter->position = G_MAXUINT;
    }

  if (key_out != NULL)
    *key_out = key;
  if (value_out != NULL)
    *value_out = value;
  return key != NULL;
}

/**
 * gc_map_iter_init:
 * @iter: an uninitialized iterator
 * @map: a map, which the caller keeps alive for as long as it uses @iter
 *
 * Starts an iteration, in the order of insertion. Until it ends, values may be replaced and the
 * heap may collect, but no key may be added, or removed other than by
 * [method@GcObj.MapIter.remove].
 */
void
gc_map_iter_init (GcMapIter *iter, GcMap *map)
{
  g_return_if_fail (iter != NULL);
  g_return_if_fail (GC_IS_MAP (map));

  *iter = (GcMapIter){ .map = map, .stamp = map->stamp };
}

/**
 * gc_map_iter_next:
 * @iter: an iterator of a map with string keys
 * @key: (out) (optional) (nullable) (transfer none): the key
 * @value: (out) (optional) (nullable) (transfer none) (type GObject): its value
 *
 * Steps to the next entry.
 *
 * Returns: %FALSE at the end
 */
gboolean
gc_map_iter_next (GcMapIter *iter, const char **key, gpointer *value)
{
  g_return_val_if_fail (iter != NULL, FALSE);

  return next (G_STRFUNC, iter, TRUE, (gpointer *) key, value);
}

/**
 * gc_map_iter_next_object:
 * @iter: an iterator of a map with object keys
 * @key: (out) (optional) (nullable) (transfer none) (type GObject): the key
 * @value: (out) (optional) (nullable) (transfer none) (type GObject): its value
 *
 * Like [method@GcObj.MapIter.next], for object keys.
 *
 * Returns: %FALSE at the end
 */
gboolean
gc_map_iter_next_object (GcMapIter *iter, gpointer *key, gpointer *value)
{
  g_return_val_if_fail (iter != NULL, FALSE);

  return next (G_STRFUNC, iter, FALSE, key, value);
}

/**
 * gc_map_iter_remove:
 * @iter: an iterator that has stepped to an entry
 *
 * Removes that entry. @iter can continue; other iterators of the map cannot.
 */
void
gc_map_iter_remove (GcMapIter *iter)
{
  g_autoptr (GPtrArray) released = NULL;
  gpointer key = NULL;
  GcMap *map;

  g_return_if_fail (iter != NULL);

  if (!check_iter (G_STRFUNC, iter))
    return;

  map = iter->map;
  gc_world_enter ();
  if (map->table.store != NULL && iter->position > 0 && iter->position <= map->table.store->spare)
    key = gc_table_get_key (map->table.store, iter->position - 1);
  if (key != NULL)
    gc_table_remove (map, &map->table, key, &released);
  gc_world_leave ();

  if (key != NULL)
    iter->stamp = ++map->stamp;
  else
    g_critical ("%s: the iterator is at no entry of the GcMap", G_STRFUNC);
}

/**
 * gc_map_iter_is_valid:
 * @iter: an iterator
 *
 * Checks an iterator, for code that cannot rule out a change to its map.
 *
 * Returns: %FALSE if a key was added or removed behind the iterator's back
 */
gboolean
gc_map_iter_is_valid (const GcMapIter *iter)
{
  g_return_val_if_fail (iter != NULL, FALSE);

  return iter->map != NULL && iter->stamp == ((GcMap *) iter->map)->stamp;
}
