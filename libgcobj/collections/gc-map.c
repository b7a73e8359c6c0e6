#include "collections/gc-map-private.h"

#include "gc-define.h"

/**
 * GcMap:
 *
 * A hash table whose keys and values the collector traces, so that they may point back to it.
 *
 * The keys are strings, which it copies, or objects, which it compares by identity; the functions
 * for those end in `_object`. The values are objects, never %NULL. It holds
 * [class@GcObj.Object] instances as a managed field does, and owns a reference to any other
 * `GObject`. Iteration follows the order of insertion.
 *
 * Any thread may use a map, but no other may use it while one changes it.
 */

enum
{
  PROP_KEY_TYPE = 1,
  PROP_VALUE_TYPE,
  N_PROPS
};

GC_DEFINE_FINAL_TYPE (GcMap, gc_map, GC_TYPE_OBJECT)

/* Never NULL, which is the class of a freed object. */
static gconstpointer map_class = &map_class;

static void
set_key_type (GcMap *map, GType type)
{
  /* G_TYPE_NONE is the property's default. */
  map->table.has_strings = !g_type_is_a (type, G_TYPE_OBJECT);
  map->key_type = map->table.has_strings ? G_TYPE_STRING : type;
  if (type != map->key_type && type != G_TYPE_NONE)
    g_critical ("The keys of a GcMap are strings or objects, not %s", g_type_name (type));
}

static void
gc_map_get_property (GObject *object, guint property_id, GValue *value, GParamSpec *pspec)
{
  GcMap *map = GC_MAP (object);

  g_value_set_gtype (value, property_id == PROP_KEY_TYPE ? map->key_type : map->value_type);
}

static void
gc_map_set_property (GObject *object, guint property_id, const GValue *value, GParamSpec *pspec)
{
  if (property_id == PROP_KEY_TYPE)
    set_key_type (GC_MAP (object), g_value_get_gtype (value));
  else
    GC_MAP (object)->value_type = g_value_get_gtype (value);
}

static void
gc_map_class_init (GcMapClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS;
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  map_class = klass;
  object_class->get_property = gc_map_get_property;
  object_class->set_property = gc_map_set_property;

  /**
   * GcMap:key-type:
   *
   * The type of the keys: an object type, or `G_TYPE_STRING`, which it is unless it is set.
   */
  g_object_class_install_property (object_class, PROP_KEY_TYPE,
                                   g_param_spec_gtype ("key-type", NULL, NULL, G_TYPE_NONE, flags));

  /**
   * GcMap:value-type:
   *
   * The type of the values.
   */
  g_object_class_install_property (
      object_class, PROP_VALUE_TYPE,
      g_param_spec_gtype ("value-type", NULL, NULL, G_TYPE_OBJECT, flags));

  gc_object_class_add_store (GC_OBJECT_CLASS (klass), "entries",
                             G_STRUCT_OFFSET (GcMap, table.store));
}

static void
gc_map_init (GcMap *map)
{
  static guint n_maps;

  /* So that an iterator which has outlived its map does not pass for one of the next in its place.
   */
  map->stamp = (guint) g_atomic_int_add (&n_maps, 1) * 0x9e3779b9U;
}

static inline gboolean
accepts_key (const char *function, GcMap *map, gconstpointer key, gboolean is_string)
{
  return gc_map_check_kind (function, map, is_string) &&
         (is_string || gc_collection_accepts (function, "key", (gpointer) key, map->key_type));
}

static gboolean
insert (const char *function, GcMap *map, gconstpointer key, gboolean is_string, gpointer value)
{
  g_autoptr (GPtrArray) released = NULL;
  GObject *extras[2];
  gboolean is_new;

  if (!accepts_key (function, map, key, is_string) ||
      !gc_collection_accepts (function, "value", value, map->value_type))
    return FALSE;
  if (G_UNLIKELY (gc_collection_get_length (&map->table.store) == GC_TABLE_MAX_LENGTH))
    {
      g_critical ("%s: another key overflows the size of the GcMap", function);
      return FALSE;
    }

  extras[0] = is_string ? NULL : gc_store_prepare ((GObject *) key);
  extras[1] = gc_store_prepare (value);
  gc_pacer_poll_quietly ();
  gc_world_enter ();
  is_new = gc_table_insert (map, &map->table, key, value, extras, &released);
  gc_world_leave ();

  map->stamp += is_new;
  g_clear_object (&extras[0]);
  g_clear_object (&extras[1]);
  return is_new;
}

/* A key that is found has the right type, and reading its class could cost a cache miss. */
G_NO_INLINE static gpointer
note_miss (const char *function, GcMap *map, gconstpointer key, gboolean is_string)
{
  accepts_key (function, map, key, is_string);
  return NULL;
}

G_NO_INLINE static gpointer
lookup_slow (const char *function, GcMap *map, gconstpointer key, gboolean is_string)
{
  gpointer value;

  if (!GC_IS_MAP (map) || (is_string && key == NULL))
    {
      g_return_if_fail_warning (G_LOG_DOMAIN, function,
                                GC_IS_MAP (map) ? "key != NULL" : "GC_IS_MAP (map)");
      return NULL;
    }
  if (!gc_map_check_kind (function, map, is_string))
    return NULL;

  gc_world_enter ();
  value = gc_table_lookup (&map->table, key, is_string);
  gc_world_leave ();
  return value != NULL ? value : note_miss (function, map, key, is_string);
}

/* No pause can interrupt the heap's own thread. */
GC_ALWAYS_INLINE gpointer
lookup (const char *function, GcMap *map, gconstpointer key, gboolean is_string)
{
  gpointer value;

  if G_UNLIKELY (map == NULL || key == NULL || !gc_world_is_heap_thread_fast () ||
                 ((GTypeInstance *) map)->g_class != map_class ||
                 map->table.has_strings != is_string)
    return lookup_slow (function, map, key, is_string);

  value = gc_table_lookup (&map->table, key, is_string);
  return value != NULL || is_string ? value : note_miss (function, map, key, is_string);
}

static gboolean
remove_key (const char *function, GcMap *map, gconstpointer key, gboolean is_string)
{
  g_autoptr (GPtrArray) released = NULL;
  gboolean found;

  if (!accepts_key (function, map, key, is_string))
    return FALSE;

  gc_pacer_poll_quietly ();
  gc_world_enter ();
  found = gc_table_remove (map, &map->table, key, &released);
  if (found)
    gc_table_shrink_if_sparse (map, &map->table);
  gc_world_leave ();

  map->stamp += found;
  return found;
}

/**
 * gc_map_new:
 * @key_type: `G_TYPE_STRING`, or the object type of the keys
 * @value_type: the object type of the values
 *
 * Makes an empty map.
 *
 * Returns: (transfer full): the map
 */
GcMap *
gc_map_new (GType key_type, GType value_type)
{
  GcMap *map;

  g_return_val_if_fail (key_type == G_TYPE_STRING || g_type_is_a (key_type, G_TYPE_OBJECT), NULL);
  g_return_val_if_fail (g_type_is_a (value_type, G_TYPE_OBJECT), NULL);

  map = gc_object_new_bare (GC_TYPE_MAP);
  set_key_type (map, key_type);
  map->value_type = value_type;
  return map;
}

/**
 * gc_map_get_key_type:
 * @map: a map
 *
 * Gets [property@GcObj.Map:key-type].
 *
 * Returns: `G_TYPE_STRING` or an object type
 */
GType
gc_map_get_key_type (GcMap *map)
{
  g_return_val_if_fail (GC_IS_MAP (map), G_TYPE_INVALID);

  return map->key_type;
}

/**
 * gc_map_get_value_type:
 * @map: a map
 *
 * Gets [property@GcObj.Map:value-type].
 *
 * Returns: an object type
 */
GType
gc_map_get_value_type (GcMap *map)
{
  g_return_val_if_fail (GC_IS_MAP (map), G_TYPE_INVALID);

  return map->value_type;
}

/**
 * gc_map_get_size:
 * @map: a map
 *
 * Counts the keys.
 *
 * Returns: the number of keys
 */
guint
gc_map_get_size (GcMap *map)
{
  g_return_val_if_fail (GC_IS_MAP (map), 0);

  return gc_collection_get_length (&map->table.store);
}

/**
 * gc_map_insert:
 * @map: a map with string keys
 * @key: the key, which is copied
 * @value: (type GObject): its new value
 *
 * Sets the value of a key. A key that is already there keeps its place in the order.
 *
 * Returns: whether the key is new
 */
gboolean
gc_map_insert (GcMap *map, const char *key, gpointer value)
{
  g_return_val_if_fail (GC_IS_MAP (map), FALSE);
  g_return_val_if_fail (key != NULL, FALSE);

  return insert (G_STRFUNC, map, key, TRUE, value);
}

/**
 * gc_map_insert_object:
 * @map: a map with object keys
 * @key: (type GObject): the key, which the map keeps alive
 * @value: (type GObject): its new value
 *
 * Like [method@GcObj.Map.insert], for an object key.
 *
 * Returns: whether the key is new
 */
gboolean
gc_map_insert_object (GcMap *map, gpointer key, gpointer value)
{
  g_return_val_if_fail (GC_IS_MAP (map), FALSE);

  return insert (G_STRFUNC, map, key, FALSE, value);
}

/**
 * gc_map_lookup:
 * @map: a map with string keys
 * @key: the key
 *
 * Finds the value of a key.
 *
 * Returns: (transfer none) (nullable) (type GObject): the value, or %NULL if the key is not there
 */
gpointer
gc_map_lookup (GcMap *map, const char *key)
{
  return lookup (G_STRFUNC, map, key, TRUE);
}

/**
 * gc_map_lookup_object:
 * @map: a map with object keys
 * @key: (type GObject): the key
 *
 * Like [method@GcObj.Map.lookup], for an object key.
 *
 * Returns: (transfer none) (nullable) (type GObject): the value, or %NULL if the key is not there
 */
gpointer
gc_map_lookup_object (GcMap *map, gpointer key)
{
  return lookup (G_STRFUNC, map, key, FALSE);
}

/**
 * gc_map_remove:
 * @map: a map with string keys
 * @key: the key
 *
 * Removes a key and its value.
 *
 * Returns: whether the key was there
 */
gboolean
gc_map_remove (GcMap *map, const char *key)
{
  g_return_val_if_fail (GC_IS_MAP (map), FALSE);
  g_return_val_if_fail (key != NULL, FALSE);

  return remove_key (G_STRFUNC, map, key, TRUE);
}

/**
 * gc_map_remove_object:
 * @map: a map with object keys
 * @key: (type GObject): the key
 *
 * Like [method@GcObj.Map.remove], for an object key.
 *
 * Returns: whether the key was there
 */
gboolean
gc_map_remove_object (GcMap *map, gpointer key)
{
  g_return_val_if_fail (GC_IS_MAP (map), FALSE);

  return remove_key (G_STRFUNC, map, key, FALSE);
}

/**
 * gc_map_remove_all:
 * @map: a map
 *
 * Removes every key.
 */
void
gc_map_remove_all (GcMap *map)
{
  g_autoptr (GPtrArray) released = NULL;

  g_return_if_fail (GC_IS_MAP (map));

  map->stamp++;
  gc_pacer_poll_quietly ();
  gc_world_enter ();
  gc_table_remove_all (map, &map->table, &released);
  gc_world_leave ();
}
