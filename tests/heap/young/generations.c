/* Promotion, and the remembered set. */
#include "by-hand.h"
#include "heap/barrier.h"

static void
scavenge (void)
{
  g_assert_true (gc_collector_scavenge ());
  g_assert_true (gc_collector_tear_down (GC_NO_DEADLINE));
}

static GObject *
new_old (GType type, TestFate *fate)
{
  GObject *node = node_new (type, fate);

  make_old ();
  g_assert_true (is_old (node));
  return node;
}

static void
test_promotion (GType type)
{
  g_autoptr (GObject) root = node_new_chain (type, 2, NULL);

  node_set_name (root, "text");
  for (int n_survivals = 0; n_survivals <= 2; n_survivals++)
    {
      g_assert_cmpint (is_old (root), ==, n_survivals == 2);
      g_assert_cmpint (is_old (node_get_next (root)), ==, n_survivals == 2);
      g_assert_cmpint (gc_cell_is_old (node_get_name (root)), ==, n_survivals == 2);
      scavenge ();
    }
}

static void
test_dies_after_one_survival (GType type)
{
  TestFate fates[2] = { 0 };
  GObject *ring = node_new_ring (type, 2, fates);

  scavenge ();
  g_object_unref (ring);
  scavenge ();
  assert_all_dead (fates, 2);
}

/* A slot does not pass its age on. */
static void
test_new_objects_start_young (GType type)
{
  for (int round = 0; round < 6; round++)
    {
      g_autoptr (GObject) ring = node_new_ring (type, 200, NULL);

      scavenge ();
      g_assert_false (is_old (ring));
      g_assert_false (is_old (node_get_next (ring)));
    }
}

static void
test_old_garbage_waits (GType type)
{
  TestFate fate = { 0 };
  GObject *old = new_old (type, &fate);

  node_take_next (old, old);
  scavenge ();
  assert_alive (&fate);
  collect_full ();
  assert_dead (&fate);
}

static void
test_remembered_until_promotion (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) old = new_old (type, NULL);

  node_set_other (old, old);
  g_assert_false (is_remembered (old));
  node_take_next (old, node_new (type, &fate));
  g_assert_true (is_remembered (old));
  scavenge ();
  g_assert_true (is_remembered (old));
  make_old ();
  g_assert_false (is_remembered (old));
  g_assert_null (gc_remembered_set_peek ());
  assert_alive (&fate);

  g_clear_object (&old);
  collect_full ();
}

static void
test_overwritten_field_is_forgotten (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) old = new_old (type, NULL);

  node_take_next (old, node_new (type, &fate));
  node_set_next (old, NULL);
  scavenge ();
  assert_dead (&fate);
  g_assert_false (is_remembered (old));
}

/* No store makes this pointer from old to young: the promotion of its owner does. */
static void
test_promoted_before_its_child (GType type)
{
  TestFate fate = { 0 };
  GObject *parent = node_new (type, NULL);

  scavenge ();
  node_take_next (parent, node_new (type, &fate));
  node_set_name (parent, "younger");
  g_assert_false (is_remembered (parent));
  scavenge ();
  g_assert_true (is_old (parent));
  g_assert_true (is_remembered (parent));
  scavenge ();
  assert_alive (&fate);
  g_assert_true (gc_cell_is_old (node_get_name (parent)));

  g_object_unref (parent);
  collect_full ();
}

static gpointer
fill_ring (gpointer ring)
{
  gpointer node = ring;

  gc_heap_enter (gc_heap_get_default ());
  do
    {
      g_autoptr (GObject) young = gc_object_new (TEST_TYPE_NODE);

      node_set_name (young, "young");
      node_set_other (node, young);
    }
  while ((node = node_get_next (node)) != ring);
  gc_heap_leave (gc_heap_get_default ());
  return NULL;
}

static void
test_many_pages_from_another_thread (GType type)
{
  GObject *ring = node_new_ring (type, 20000, NULL);
  gpointer node = ring;

  collect_full ();
  run_on_thread (fill_ring, ring);
  scavenge ();
  scavenge ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 40000);
  do
    g_assert_cmpstr (node_get_name (node_get_other (node)), ==, "young");
  while ((node = node_get_next (node)) != ring);

  g_object_unref (ring);
  collect_full ();
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  add_managed_test ("/generations/promotion", test_promotion);
  add_managed_test ("/generations/dies-after-one-survival", test_dies_after_one_survival);
  add_managed_test ("/generations/new-objects-start-young", test_new_objects_start_young);
  add_managed_test ("/generations/old-garbage-waits", test_old_garbage_waits);
  add_managed_test ("/remembered/until-promotion", test_remembered_until_promotion);
  add_managed_test ("/remembered/overwritten-field", test_overwritten_field_is_forgotten);
  add_managed_test ("/remembered/promoted-before-its-child", test_promoted_before_its_child);
  add_managed_test ("/remembered/many-pages", test_many_pages_from_another_thread);
  return g_test_run ();
}
