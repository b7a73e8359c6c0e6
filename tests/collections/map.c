#include "fixtures.h"

/* Each character of @text is a key, and the value of its item. */
static void
add_keys (GcMap *map, const char *text)
{
  for (const char *c = text; *c != '\0'; c++)
    {
      g_autoptr (GObject) value = item_new (gc_map_get_value_type (map), *c, NULL);
      char key[] = { *c, '\0' };

      gc_map_insert (map, key, value);
    }
}

static GcMap *
map_new_from_text (GType type, const char *text)
{
  GcMap *map = gc_map_new (G_TYPE_STRING, type);

  add_keys (map, text);
  return map;
}

static void
assert_keys (GcMap *map, const char *text)
{
  g_autoptr (GString) found = g_string_new (NULL);
  GcMapIter iter;
  const char *key;
  gpointer value;

  gc_map_iter_init (&iter, map);
  while (gc_map_iter_next (&iter, &key, &value))
    {
      g_assert_cmpint (item_get_value (value), ==, (guchar) key[0]);
      g_assert_true (gc_map_lookup (map, key) == value);
      g_string_append (found, key);
    }
  g_assert_null (key);
  g_assert_null (value);
  g_assert_cmpstr (found->str, ==, text);
  g_assert_cmpuint (gc_map_get_size (map), ==, found->len);
}

static void
test_properties (void)
{
  g_autoptr (GcMap) plain = g_object_new (GC_TYPE_MAP, NULL);
  g_autoptr (GcMap) typed =
      g_object_new (GC_TYPE_MAP, "key-type", GC_TYPE_MAP, "value-type", GC_TYPE_OBJECT, NULL);
  GType key_type, value_type;

  g_assert_true (gc_map_get_key_type (plain) == G_TYPE_STRING);
  g_assert_true (gc_map_get_value_type (plain) == G_TYPE_OBJECT);
  g_assert_cmpint (gc_object_is_resident (plain), ==, residence_is_on ());
  g_assert_null (gc_map_lookup (plain, ""));
  g_assert_false (gc_map_remove (plain, ""));
  gc_map_remove_all (plain);
  assert_keys (plain, "");

  g_object_get (typed, "key-type", &key_type, "value-type", &value_type, NULL);
  g_assert_true (key_type == GC_TYPE_MAP && value_type == GC_TYPE_OBJECT);
  g_assert_true (gc_map_insert_object (typed, plain, plain));
}

static void
test_order (GType type)
{
  g_autoptr (GcMap) map = map_new_from_text (type, "thequickbrownfox");

  assert_keys (map, "thequickbrownfx");
  g_assert_true (gc_map_remove (map, "t"));
  g_assert_true (gc_map_remove (map, "k"));
  add_keys (map, "hatjmps");
  collect_every_way ();
  assert_keys (map, "hequicbrownfxatjmps");
}

static void
test_odd_keys (void)
{
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_STRING, G_TYPE_OBJECT);
  g_autofree char *huge = g_strnfill (1 << 20, 'x');
  const char *keys[] = { "", "\xff\xfe", huge, huge + 1, "ab", "bA" };

  g_assert_cmpuint (g_str_hash ("ab"), ==, g_str_hash ("bA"));
  for (int i = 0; i < (int) G_N_ELEMENTS (keys); i++)
    {
      g_autoptr (GObject) value = item_new (TEST_TYPE_NODE, i, NULL);

      g_assert_true (gc_map_insert (map, keys[i], value));
    }
  collect_every_way ();
  for (int i = 0; i < (int) G_N_ELEMENTS (keys); i++)
    {
      g_assert_cmpint (item_get_value (gc_map_lookup (map, keys[i])), ==, i);
      g_assert_true (gc_map_remove (map, keys[i]));
    }
}

static void
test_lifetime (GType type)
{
  TestFate key_fate = {}, old_fate = {}, new_fate = {};
  g_autoptr (GcMap) map = gc_map_new (type, type);
  gpointer key = node_new (type, &key_fate);
  gpointer old_value = node_new (type, &old_fate);
  gpointer new_value = node_new (type, &new_fate);

  g_assert_true (gc_map_insert_object (map, key, old_value));
  g_assert_false (gc_map_insert_object (map, key, new_value));
  g_object_unref (key);
  g_object_unref (old_value);
  g_object_unref (new_value);
  g_assert_false (gc_map_insert_object (map, key, new_value));
  collect_every_way ();
  assert_alive (&key_fate);
  assert_dead (&old_fate);
  assert_alive (&new_fate);

  g_assert_true (gc_map_remove_object (map, key));
  collect_full ();
  assert_dead (&key_fate);
  assert_dead (&new_fate);
}

static void
test_cycle (GType type)
{
  TestFate fate = {};
  GcMap *map = gc_map_new (type, GC_TYPE_MAP);
  gpointer key = node_new (type, &fate);

  gc_map_insert_object (map, key, map);
  node_set_next (key, map);
  g_object_unref (key);
  g_object_unref (map);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpuint (count_instances (GC_TYPE_MAP), ==, 0);
}

static void
test_change_while_iterating (GType type)
{
  g_autoptr (GcMap) map = map_new_from_text (type, "abcdefghijklmnopqrstuvwxyz");
  GcMapIter iter;
  const char *key;

  gc_map_iter_init (&iter, map);
  while (gc_map_iter_next (&iter, &key, NULL))
    {
      collect_every_way ();
      if (strchr ("ez", key[0]) != NULL)
        add_keys (map, key);
      else
        gc_map_iter_remove (&iter);
      g_assert_true (gc_map_iter_is_valid (&iter));
    }
  assert_keys (map, "ez");
}

static void
test_dispose_while_iterating (GType type)
{
  g_autoptr (GcMap) map = map_new_from_text (type, "abc");
  GcMapIter iter;

  gc_map_iter_init (&iter, map);
  g_assert_true (gc_map_iter_next (&iter, NULL, NULL));
  g_object_run_dispose (G_OBJECT (map));
  collect_every_way ();
  g_assert_false (gc_map_iter_next (&iter, NULL, NULL));
  add_keys (map, "d");
  assert_keys (map, "d");
}

static void
assert_stale (GcMap *map, GcMapIter *iter)
{
  g_assert_false (gc_map_iter_is_valid (iter));
  assert_critical ("gc_map_iter_next: the GcMap was changed during iteration",
                   g_assert_false (gc_map_iter_next (iter, NULL, NULL)));
  assert_critical ("*changed during iteration", gc_map_iter_remove (iter));
  gc_map_iter_init (iter, map);
}

static void
test_iterator_misuse (void)
{
  g_autoptr (GcMap) map = map_new_from_text (TEST_TYPE_NODE, "abc");
  GcMapIter iter, second, blank = { 0 };

  gc_map_iter_init (&iter, map);
  assert_critical ("*has not been initialized*", gc_map_iter_next (&blank, NULL, NULL));
  g_assert_false (gc_map_iter_is_valid (&blank));
  assert_critical ("*keys of this GcMap are strings", gc_map_iter_next_object (&iter, NULL, NULL));
  assert_critical ("*at no entry*", gc_map_iter_remove (&iter));
  while (gc_map_iter_next (&iter, NULL, NULL))
    continue;
  assert_critical ("*at no entry*", gc_map_iter_remove (&iter));

  add_keys (map, "d");
  assert_stale (map, &iter);
  gc_map_remove (map, "b");
  assert_stale (map, &iter);

  second = iter;
  gc_map_iter_next (&second, NULL, NULL);
  gc_map_iter_remove (&second);
  assert_critical ("*at no entry*", gc_map_iter_remove (&second));
  assert_stale (map, &iter);
  assert_keys (map, "cd");

  gc_map_remove_all (map);
  assert_stale (map, &iter);
}

static void
test_iterator_of_a_former_map (void)
{
  g_autoptr (GcMap) former = map_new_from_text (TEST_TYPE_NODE, "a");
  g_autoptr (GcMap) map = map_new_from_text (TEST_TYPE_NODE, "b");
  GcMapIter iter;

  /* As if the second map had got the slot of the first. */
  gc_map_iter_init (&iter, former);
  iter.map = map;
  assert_stale (map, &iter);
  assert_keys (map, "b");
}

static void
test_misuse (void)
{
  g_autoptr (GcMap) map = map_new_from_text (TEST_TYPE_NODE, "a");
  g_autoptr (GcMap) objects = gc_map_new (TEST_TYPE_NODE, G_TYPE_OBJECT);
  g_autoptr (GObject) wrong = node_new (TEST_TYPE_FOREIGN, NULL);
  gpointer good = gc_map_lookup (map, "a");

  assert_critical ("gc_map_insert: the value is a TestForeign, not a TestNode",
                   gc_map_insert (map, "a", wrong));
  assert_critical ("*the value is NULL*", gc_map_insert (map, "b", NULL));
  assert_critical ("*key != NULL*", gc_map_insert (map, NULL, good));
  assert_critical ("*keys of this GcMap are strings", gc_map_insert_object (map, good, good));
  assert_critical ("*keys of this GcMap are strings", gc_map_lookup_object (map, good));
  assert_critical ("*keys of this GcMap are strings", gc_map_remove_object (map, good));
  assert_keys (map, "a");

  assert_critical ("*keys of this GcMap are objects", gc_map_insert (objects, "a", good));
  assert_critical ("*the key is a TestForeign*", gc_map_insert_object (objects, wrong, wrong));
  assert_critical ("*the key is NULL*", gc_map_lookup_object (objects, NULL));
  g_assert_cmpuint (gc_map_get_size (objects), ==, 0);
  g_assert_cmpuint (wrong->ref_count, ==, 1);

  assert_critical ("*key_type*", g_assert_null (gc_map_new (G_TYPE_INT, G_TYPE_OBJECT)));
  assert_critical ("*value_type*", g_assert_null (gc_map_new (G_TYPE_STRING, G_TYPE_STRING)));
  assert_critical ("*strings or objects, not gint",
                   g_object_unref (g_object_new (GC_TYPE_MAP, "key-type", G_TYPE_INT, NULL)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/map/properties", test_properties);
  add_gobject_test ("/map/order", test_order);
  g_test_add_func ("/map/odd-keys", test_odd_keys);
  add_gobject_test ("/map/lifetime", test_lifetime);
  add_managed_test ("/map/cycle", test_cycle);
  add_gobject_test ("/map/change-while-iterating", test_change_while_iterating);
  add_gobject_test ("/map/dispose-while-iterating", test_dispose_while_iterating);
  g_test_add_func ("/map/iterator-misuse", test_iterator_misuse);
  g_test_add_func ("/map/misuse", test_misuse);
  g_test_add_func ("/map/iterator-of-a-former-map", test_iterator_of_a_former_map);
  return g_test_run ();
}
