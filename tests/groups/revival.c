/* What changes between an object's condemnation and its turn. */
#include "fixtures.h"
#include "heap/collector.h"

typedef struct
{
  gpointer target;
  gpointer kept;
} Revival;

static void
revive (gpointer object, gpointer data)
{
  Revival *revival = data;

  if (revival->kept == NULL)
    revival->kept = g_object_ref (revival->target);
}

/* reviver -> owner -> foreign -> item, where only the last step is a counted reference. */
static void
test_follows_counted_edges (GType type)
{
  TestFate fates[4] = { { .on_dispose = revive } };
  Revival revival = { 0 };
  gpointer reviver = node_new (type, &fates[0]);
  gpointer foreign;

  fates[0].user_data = &revival;
  revival.target = node_take_next (reviver, node_new (type, &fates[1]));
  foreign = node_take_next (revival.target, node_new (TEST_TYPE_FOREIGN, &fates[2]));
  node_take_next (foreign, node_new (type, &fates[3]));
  make_old ();
  node_set_other (reviver, reviver);
  g_object_unref (reviver);

  collect_full ();
  assert_dead (&fates[0]);
  assert_all_alive (fates + 1, 3);

  g_object_unref (revival.kept);
  collect_full ();
  assert_all_dead (fates, 4);
}

/* The ring is entered at its first object, so the revived one has the last turn. */
static void
test_spares_earlier_turns (GType type)
{
  TestFate fates[4] = { { .on_dispose = revive } };
  Revival revival = { 0 };
  gpointer reviver = node_new (type, &fates[0]);
  gpointer ring = node_take_next (reviver, node_new_ring (type, 3, fates + 1));

  fates[0].user_data = &revival;
  revival.target = node_get_next (node_get_next (ring));
  node_set_other (reviver, reviver);
  g_object_unref (reviver);

  collect_full ();
  assert_dead (&fates[0]);
  assert_all_alive (fates + 1, 3);

  g_object_unref (revival.kept);
  collect_full ();
  assert_all_dead (fates, 4);
}

static void
check_item_is_whole (gpointer owner, gpointer n_checks)
{
  g_assert_nonnull (node_get_next (node_get_next (node_get_next (owner))));
  count_call (n_checks);
}

/* The item is plain and was made first, and still comes after the owner that reaches it. */
static void
test_plain_item_comes_after_owner (GType type)
{
  int n_checks = 0;
  TestFate fate = { .on_dispose = check_item_is_whole, .user_data = &n_checks };
  gpointer item = node_new_chain (TEST_TYPE_NODE, 2, NULL);
  gpointer owner = node_new (type, &fate);

  node_take_next (node_take_next (owner, node_new (TEST_TYPE_FOREIGN, NULL)), item);
  node_set_other (owner, owner);
  g_object_unref (owner);

  collect_full ();
  g_assert_cmpint (n_checks, ==, 1);
  assert_dead (&fate);
}

/* owner -edge-> foreign -> item -field-> owner. The edge is on no cycle of counted references. */
static void
test_qdata_edge_revives_nothing (GType type)
{
  TestFate fates[3] = { 0 };
  gpointer owner = node_new (type, &fates[0]);
  gpointer foreign = node_new (TEST_TYPE_FOREIGN, &fates[1]);

  g_object_set_data_full (owner, "edge", gc_edge_new (owner, NULL, foreign, NULL), gc_edge_free);
  node_set_next (node_take_next (foreign, node_new (type, &fates[2])), owner);
  g_object_unref (foreign);
  g_object_unref (owner);

  collect_full ();
  assert_all_dead (fates, 3);
}

/* A guest without a hold is condemned, goes by its last unref, and leaves its cell on the list. */
static void
test_condemned_guest_goes_early (void)
{
  GcHeap *heap = gc_heap_get_default ();
  gpointer foreign = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GObject) neighbour = node_new (TEST_TYPE_GUEST, NULL);
  TestFate fate = { 0 }, newcomers[8] = { 0 };
  gpointer last = neighbour;

  collect_full ();
  node_take_next (foreign, node_new (TEST_TYPE_GUEST, &fate));
  node_set_other (foreign, foreign);
  gc_watch (foreign);
  collect_full ();
  g_object_unref (foreign);
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());

  gc_heap_inhibit (heap);
  node_set_next (foreign, NULL);
  assert_dead (&fate);
  collect_full ();
  for (gsize i = 0; i < G_N_ELEMENTS (newcomers); i++)
    last = node_take_next (last, node_new (TEST_TYPE_GUEST, &newcomers[i]));
  gc_heap_uninhibit (heap);

  collect_full ();
  assert_all_alive (newcomers, G_N_ELEMENTS (newcomers));
  g_clear_object (&neighbour);
  collect_full ();
  assert_all_dead (newcomers, G_N_ELEMENTS (newcomers));
}

/* With its watch gone, what it owns is a root until another object leads to it or it is watched. */
static void
test_disposed_owner (GType type)
{
  TestFate fates[2] = { 0 };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, &fates[0]);

  gc_watch (owner);
  g_object_run_dispose (owner);
  node_set_next (node_take_next (owner, node_new (type, &fates[1])), owner);
  collect_full ();
  assert_fate (&fates[0], 1, 0);
  assert_alive (&fates[1]);

  gc_watch (owner);
  g_object_unref (owner);
  collect_full ();
  g_assert_cmpint (fates[0].n_finalized + fates[1].n_finalized, ==, 2);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  add_managed_test ("/revival/follows-counted-edges", test_follows_counted_edges);
  add_managed_test ("/revival/spares-earlier-turns", test_spares_earlier_turns);
  add_managed_test ("/revival/plain-item-comes-after-owner", test_plain_item_comes_after_owner);
  add_managed_test ("/revival/qdata-edge-revives-nothing", test_qdata_edge_revives_nothing);
  g_test_add_func ("/revival/condemned-guest-goes-early", test_condemned_guest_goes_early);
  add_gobject_test ("/revival/disposed-owner", test_disposed_owner);
  return g_test_run ();
}
