/* GcMap against GHashTable, operation by operation. The table goes first, so that a twin is always
 * gone before its item. */
#include "twins.h"

#define N_MAPS 3
#define N_KEYS 600

typedef struct
{
  GcMap *map;
  GHashTable *table; /* from a number to an Entry */
} Map;

typedef struct
{
  Twins key; /* the twin is owned; both are NULL for a string */
  gpointer twin_value;
  guint serial;
} Entry;

static Map maps[N_MAPS];
static gboolean has_strings;
static guint last_serial;

static void
entry_free (gpointer data)
{
  Entry *entry = data;

  g_clear_object (&entry->key.twin);
  g_object_unref (entry->twin_value);
  g_free (entry);
}

static void
map_init (Map *map)
{
  map->map = gc_map_new (has_strings ? G_TYPE_STRING : G_TYPE_OBJECT, G_TYPE_OBJECT);
  map->table = g_hash_table_new_full (NULL, NULL, NULL, entry_free);
}

static void
map_clear (Map *map)
{
  g_hash_table_unref (map->table);
  g_object_unref (map->map);
}

/* A key that is kept alive for one operation. */
typedef struct
{
  gpointer number;
  char *text;
  Twins twins;
} Key;

/* An object key is a new one, or one from some map. */
static Key
pick_key (void)
{
  GHashTable *table = maps[random_below (N_MAPS)].table;
  guint number = random_below (N_KEYS);
  g_autofree gpointer *numbers = NULL;
  guint size;
  Twins twins;

  if (has_strings)
    return (Key){ GUINT_TO_POINTER (number), g_strdup_printf ("%0*u", (int) number % 40, number) };

  numbers = g_hash_table_get_keys_as_array (table, &size);
  if (size > 0 && random_below (3) > 0)
    twins = twins_ref (((Entry *) g_hash_table_lookup (table, numbers[random_below (size)]))->key);
  else
    twins = twins_new ();
  return (Key){ GINT_TO_POINTER (item_get_value (twins.twin)), NULL, twins };
}

static void
insert (Map *map, Key *key)
{
  Twins value = !has_strings && random_below (4) == 0 ? twins_ref (key->twins) : twins_new ();
  Entry *old = g_hash_table_lookup (map->table, key->number);
  Entry entry = { key->twins, g_object_ref (value.twin),
                  old != NULL ? old->serial : ++last_serial };
  gboolean is_new = g_hash_table_insert (map->table, key->number, g_memdup2 (&entry, sizeof entry));

  if (has_strings)
    g_assert_cmpint (gc_map_insert (map->map, key->text, value.item), ==, is_new);
  else
    {
      g_object_ref (entry.key.twin);
      g_assert_cmpint (gc_map_insert_object (map->map, key->twins.item, value.item), ==, is_new);
    }
  twins_unref (value);
}

static gpointer
lookup (Map *map, gpointer key)
{
  return has_strings ? gc_map_lookup (map->map, key) : gc_map_lookup_object (map->map, key);
}

/* Compares the entries in order, and removes @percent of them on the way. */
static void
iterate (Map *map, guint percent, gboolean collects)
{
  guint n_left = g_hash_table_size (map->table);
  guint serial = 0;
  gpointer key, value;
  GcMapIter iter;

  g_assert_cmpuint (gc_map_get_size (map->map), ==, n_left);
  gc_map_iter_init (&iter, map->map);
  while (has_strings ? gc_map_iter_next (&iter, (const char **) &key, &value)
                     : gc_map_iter_next_object (&iter, &key, &value))
    {
      gpointer number =
          GINT_TO_POINTER (has_strings ? g_ascii_strtoll (key, NULL, 10) : item_get_value (key));
      Entry *entry = g_hash_table_lookup (map->table, number);

      g_assert_nonnull (entry);
      g_assert_cmpuint (entry->serial, >, serial);
      g_assert_true (lookup (map, key) == value);
      assert_twins (value, entry->twin_value);
      if (!has_strings)
        assert_twins (key, entry->key.twin);
      serial = entry->serial;
      n_left--;

      if (percent > 0 && random_below (100) < percent)
        {
          g_hash_table_remove (map->table, number);
          gc_map_iter_remove (&iter);
        }
      if (collects)
        maybe_collect ();
    }
  g_assert_cmpuint (n_left, ==, 0);
}

static void
operate (Map *map, gboolean is_growing)
{
  Key key = pick_key ();
  guint choice = random_below (2000);

  if (choice == 0)
    {
      map_clear (map);
      map_init (map);
    }
  else if (choice == 1)
    {
      g_hash_table_remove_all (map->table);
      gc_map_remove_all (map->map);
    }
  else if (choice < 10)
    iterate (map, random_below (100), TRUE);
  else if (choice < (is_growing ? 1600 : 200))
    insert (map, &key);
  else
    {
      gboolean found = g_hash_table_remove (map->table, key.number);

      g_assert_cmpint (lookup (map, has_strings ? key.text : key.twins.item) != NULL, ==, found);
      g_assert_cmpint (has_strings ? gc_map_remove (map->map, key.text)
                                   : gc_map_remove_object (map->map, key.twins.item),
                       ==, found);
    }

  if (has_strings)
    g_free (key.text);
  else
    twins_unref (key.twins);
}

static void
test_against_hash_table (gconstpointer strings)
{
  gsize n_operations = scaled (12000, 1200);

  has_strings = GPOINTER_TO_INT (strings);
  for (guint i = 0; i < N_MAPS; i++)
    map_init (&maps[i]);

  for (gsize i = 0; i < n_operations; i++)
    {
      Map *map = &maps[random_below (N_MAPS)];

      operate (map, (i * 4 / n_operations) % 2 == 0);
      maybe_collect ();
      iterate (map, 0, FALSE);
    }

  for (guint i = 0; i < N_MAPS; i++)
    map_clear (&maps[i]);
  twins_finish ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/map/against-hash-table/strings", GINT_TO_POINTER (TRUE),
                        test_against_hash_table);
  g_test_add_data_func ("/map/against-hash-table/objects", GINT_TO_POINTER (FALSE),
                        test_against_hash_table);
  return g_test_run ();
}
