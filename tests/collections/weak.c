#include "../groups/fixtures.h"

static void
assert_target (GcWeakRef *ref, gpointer expected)
{
  g_autoptr (GObject) target = gc_weak_ref_get (ref);

  g_assert_true (target == expected);
}

static void
assert_value (GcWeakMap *map, gpointer key, gpointer expected)
{
  g_autoptr (GObject) value = gc_weak_map_dup_value (map, key);

  g_assert_true (value == expected);
  g_assert_cmpint (gc_weak_map_contains (map, key), ==, expected != NULL);
}

static void
test_ref_last_unref (GType type)
{
  TestFate fate = { 0 };
  gpointer target = node_new (type, &fate);
  g_autoptr (GcWeakRef) ref = gc_weak_ref_new (target);
  g_autoptr (GcWeakRef) empty = gc_weak_ref_new (NULL);

  collect_full ();
  assert_target (ref, target);
  assert_target (empty, NULL);
  g_object_unref (target);
  assert_target (ref, NULL);
  collect_full ();
  assert_dead (&fate);
}

static void
test_ref_plain_target (void)
{
  gsize before = (collect_full (), count_instances (TEST_TYPE_NODE));
  gpointer ring = node_new_ring (TEST_TYPE_NODE, 2, NULL);
  gpointer second = node_get_next (ring);
  g_autoptr (GcWeakRef) ref = gc_weak_ref_new (second);

  collect_full ();
  assert_target (ref, second);
  g_object_unref (ring);
  collect_full ();
  assert_target (ref, NULL);
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, before);
}

#define N_OBSERVED 4

typedef struct
{
  GcWeakRef *refs[N_OBSERVED];
  GcWeakMap *map;
} Observer;

static void
assert_all_cleared (gpointer object, gpointer user_data)
{
  Observer *observer = user_data;
  g_autoptr (GPtrArray) keys = gc_weak_map_dup_keys (observer->map);

  for (int i = 0; i < N_OBSERVED; i++)
    assert_target (observer->refs[i], NULL);
  g_assert_cmpuint (keys->len, ==, 0);
  g_assert_cmpuint (gc_weak_map_get_size (observer->map), ==, 0);
}

static void
check_cleared_first (GType type, void (*collect) (void))
{
  Observer observer = { .map = gc_weak_map_new () };
  TestFate fates[N_OBSERVED] = { 0 };
  gpointer ring, node;

  /* So that it is still young. */
  gc_heap_inhibit (gc_heap_get_default ());
  node = ring = node_new_ring (type, N_OBSERVED, fates);
  for (int i = 0; i < N_OBSERVED; i++, node = node_get_next (node))
    {
      fates[i] = (TestFate){ .on_dispose = assert_all_cleared, .user_data = &observer };
      observer.refs[i] = gc_weak_ref_new (node);
      gc_weak_map_insert (observer.map, node, observer.refs[i]);
    }
  gc_heap_uninhibit (gc_heap_get_default ());

  g_object_unref (ring);
  collect ();
  for (int i = 0; i < N_OBSERVED; i++)
    {
      g_assert_cmpint (fates[i].n_finalized, ==, 1);
      g_assert_cmpuint (G_OBJECT (observer.refs[i])->ref_count, ==, 1);
    }
  for (int i = 0; i < N_OBSERVED; i++)
    g_object_unref (observer.refs[i]);
  g_object_unref (observer.map);
}

static void
test_cleared_first (GType type)
{
  check_cleared_first (type, collect_full);
}

static void
test_cleared_first_young (GType type)
{
  /* Under stress, each allocation has aged the ring. */
  collect_full ();
  check_cleared_first (type, debug_has ("stress") ? collect_full : collect_young);
}

static void
test_map_operations (GType type)
{
  TestFate fates[3] = { 0 };
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  g_autoptr (GObject) key = node_new (type, NULL);
  g_autoptr (GPtrArray) keys = NULL;
  gpointer values[3];

  for (int i = 0; i < 3; i++)
    values[i] = node_new (type, &fates[i]);

  assert_value (map, key, NULL);
  gc_weak_map_insert (map, key, values[0]);
  gc_weak_map_insert (map, key, values[1]);
  gc_weak_map_insert (map, map, values[2]);
  for (int i = 0; i < 3; i++)
    g_object_unref (values[i]);

  collect_full ();
  assert_dead (&fates[0]);
  assert_value (map, key, values[1]);
  keys = gc_weak_map_dup_keys (map);
  g_assert_cmpuint (keys->len, ==, 2);
  g_assert_true (g_ptr_array_find (keys, key, NULL));

  g_assert_true (gc_weak_map_remove (map, key));
  g_assert_false (gc_weak_map_remove (map, key));
  g_assert_cmpint (fates[1].n_disposed, ==, 1);
  assert_alive (&fates[2]);

  gc_weak_map_remove_all (map);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, 0);
  collect_full ();
  assert_all_dead (fates, 3);
}

static void
test_map_key_last_unref (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  gpointer key = node_new (type, NULL);
  gpointer value = node_new (TEST_TYPE_FOREIGN, &fate);

  gc_weak_map_insert (map, key, value);
  g_object_unref (value);
  g_object_unref (key);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, 0);
  assert_dead (&fate);
}

static void
test_map_value_owns_key (GType type)
{
  TestFate fates[2] = { 0 };
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  gpointer key = node_new (type, &fates[0]);
  gpointer value = node_new (type, &fates[1]);

  node_set_next (value, key);
  gc_weak_map_insert (map, key, value);
  g_object_unref (value);
  collect_full ();
  assert_all_alive (fates, 2);
  assert_value (map, key, value);

  g_object_unref (key);
  collect_full ();
  assert_all_dead (fates, 2);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, 0);
}

static void
test_map_value_owns_map (GType type)
{
  TestFate fates[3] = { 0 };
  GcWeakMap *map = follow (gc_weak_map_new (), &fates[0]);
  gpointer value = node_new (type, &fates[1]);
  gpointer key = node_new (type, &fates[2]);

  node_set_next (value, map);
  gc_weak_map_insert (map, key, value);
  g_object_unref (value);
  collect_full ();
  assert_all_alive (fates, 3);

  g_object_unref (map);
  collect_full ();
  assert_all_dead (fates, 2);
  assert_alive (&fates[2]);

  g_object_unref (key);
  collect_full ();
  assert_dead (&fates[2]);
}

/* Each value owns the next key, and the entries are made from the far end: an algorithm that goes
 * over the map until nothing changes would not finish. */
static void
test_map_long_chain (GType type)
{
  gsize length = scaled (50000, 50);
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  TestFate fate = { 0 };
  gpointer key = node_new (type, &fate);

  for (gsize i = 0; i < length; i++)
    {
      g_autoptr (GObject) value = node_new (type, &fate);

      node_take_next (value, key);
      key = node_new (type, &fate);
      gc_weak_map_insert (map, key, value);
    }

  connect_poked (key, key);
  collect_full ();
  assert_alive (&fate);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, length);

  g_object_unref (key);
  collect_once ();
  g_assert_cmpuint (fate.n_finalized, ==, 2 * length + 1);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, 0);
}

static void
test_map_chain_last_unref (void)
{
  gsize length = scaled (100000, 100);
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  TestFate fate = { 0 };
  gpointer key = node_new (TEST_TYPE_FOREIGN, &fate);

  for (gsize i = 0; i < length; i++)
    {
      g_autoptr (GObject) value = key;

      key = node_new (TEST_TYPE_FOREIGN, &fate);
      gc_weak_map_insert (map, key, value);
    }
  g_object_unref (key);
  g_assert_cmpuint (fate.n_finalized, ==, length + 1);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  add_gobject_test ("/weak/ref/last-unref", test_ref_last_unref);
  g_test_add_func ("/weak/ref/plain-target", test_ref_plain_target);
  add_gobject_test ("/weak/cleared-before-dispose/full", test_cleared_first);
  add_managed_test ("/weak/cleared-before-dispose/young", test_cleared_first_young);
  add_gobject_test ("/weak/map/operations", test_map_operations);
  add_gobject_test ("/weak/map/key-last-unref", test_map_key_last_unref);
  add_gobject_test ("/weak/map/value-owns-key", test_map_value_owns_key);
  add_gobject_test ("/weak/map/value-owns-map", test_map_value_owns_map);
  add_gobject_test ("/weak/map/long-chain", test_map_long_chain);
  g_test_add_func ("/weak/map/chain-last-unref", test_map_chain_last_unref);
  return g_test_run ();
}
