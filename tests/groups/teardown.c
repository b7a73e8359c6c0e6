/* How a dead group is taken apart: what is cut, in which order, how deep, and what revival does. */
#include "fixtures.h"

#include <pthread.h>

#define SMALL_STACK (512 * 1024)

typedef void (*LinkFunc) (gpointer previous, gpointer node);

static void
poke (gpointer object, gpointer user_data)
{
  g_signal_emit_by_name (object, "poked", 1);
}

static void
note_value (gpointer object, gpointer value)
{
  *(int *) value = get_value (object);
}

static void
test_cuts_only_cycles (void)
{
  int bystander_value = 0, own_value = -1;
  TestFate fates[3] = { { .on_dispose = note_value, .user_data = &own_value },
                        { .on_dispose = poke },
                        { .on_dispose = note_value, .user_data = &bystander_value } };
  gpointer parent = node_new_chain (TEST_TYPE_FOREIGN, 2, fates);
  gpointer bystander = node_new (TEST_TYPE_FOREIGN, &fates[2]);

  connect_poked (node_get_next (parent), parent);
  connect_poked (node_get_next (parent), bystander);
  g_object_unref (bystander);
  g_object_unref (parent);
  collect_full ();

  /* Disposed once each, so none was forced. */
  assert_all_dead (fates, 3);
  g_assert_cmpint (own_value, ==, 0);
  g_assert_cmpint (bystander_value, ==, 1);
}

static void
assert_next_intact (gpointer object, gpointer next_fate)
{
  g_assert_nonnull (node_get_next (object));
  assert_alive ((TestFate *) next_fate);
}

/* Managed and foreign objects alternate, and the last one's handler captures the first. */
static void
test_referrers_first (GType type)
{
  TestFate fates[9] = { 0 };
  gpointer first = node_new (type, &fates[0]);
  gpointer last = first;

  for (gsize i = 1; i < G_N_ELEMENTS (fates); i++)
    {
      last = node_take_next (last, node_new (i % 3 == 0 ? type : TEST_TYPE_FOREIGN, &fates[i]));
      fates[i - 1].on_dispose = assert_next_intact;
      fates[i - 1].user_data = &fates[i];
    }
  connect_poked (last, first);
  g_object_unref (first);
  collect_full ();
  assert_all_dead (fates, G_N_ELEMENTS (fates));
}

static void
test_forces_one (void)
{
  TestFate fates[8] = { 0 };
  gpointer ring = node_new_ring (TEST_TYPE_FOREIGN, 5, fates);
  gpointer tail = node_new_chain (TEST_TYPE_FOREIGN, 3, &fates[5]);
  int n_disposed = 0;

  node_set_other (ring, tail);
  gc_watch (tail);
  gc_watch (ring);
  g_object_unref (tail);
  g_object_unref (ring);
  collect_full ();

  for (int i = 0; i < 5; i++)
    {
      g_assert_cmpint (fates[i].n_finalized, ==, 1);
      n_disposed += fates[i].n_disposed;
    }
  g_assert_cmpint (n_disposed, ==, 6);
  assert_all_dead (&fates[5], 3);
}

static void
assert_owner_remains (gpointer object, gpointer owner_fate)
{
  g_assert_cmpint (((TestFate *) owner_fate)->n_finalized, ==, 0);
}

/* Each could follow a raw pointer to its owner. */
static void
test_dies_inside_owner (gconstpointer close_cycle)
{
  TestFate fates[6] = { 0 };
  gpointer first = node_new_chain (TEST_TYPE_FOREIGN, G_N_ELEMENTS (fates), fates);
  gpointer last = first;

  for (gsize i = 1; i < G_N_ELEMENTS (fates); i++)
    {
      fates[i] = (TestFate){ .on_dispose = assert_owner_remains, .user_data = &fates[i - 1] };
      last = node_get_next (last);
    }
  gc_watch (first);
  ((LinkFunc) close_cycle) (last, first);
  g_object_unref (first);
  collect_full ();
  g_assert_cmpint (fates[0].n_finalized, ==, 1);
  assert_all_dead (&fates[1], G_N_ELEMENTS (fates) - 1);
}

static void
test_dies_inside_owner_in_field (GType type)
{
  TestFate fates[2] = { [1] = { .on_dispose = assert_owner_remains, .user_data = &fates[0] } };
  gpointer controller = node_new (type, NULL);
  gpointer tree = node_take_next (controller, node_new_chain (TEST_TYPE_FOREIGN, 2, fates));

  connect_poked (node_get_next (tree), controller);
  g_object_unref (controller);
  collect_full ();
  assert_all_dead (fates, 2);
}

static gpointer revived;

static void
revive_next (gpointer object, gpointer user_data)
{
  if (revived == NULL && node_get_next (object) != NULL)
    revived = g_object_ref (node_get_next (object));
}

/* Whichever of the two is disposed first revives the other, which must then be left alone. */
static void
test_revived_peer (GType type)
{
  TestFate fates[2] = { { .on_dispose = revive_next }, { .on_dispose = revive_next } };
  gpointer first = node_new (type, &fates[0]);
  gpointer second = node_take_next (first, node_new (TEST_TYPE_FOREIGN, &fates[1]));

  node_set_next (second, first);
  gc_watch (second);
  g_object_unref (first);
  collect_full ();

  g_assert_nonnull (revived);
  assert_alive (&fates[revived == second]);
  g_assert_cmpint (fates[revived != second].n_finalized, ==, 0);

  fates[0].on_dispose = fates[1].on_dispose = NULL;
  g_clear_object (&revived);
  collect_full ();
  g_assert_cmpint (fates[0].n_finalized + fates[1].n_finalized, ==, 2);
}

/* The revived object's count is what it was at the confirmation, since its owner has gone
 * meanwhile. */
static void
test_revived_by_owner (GType type)
{
  TestFate fates[3] = { { .on_dispose = revive_next } };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, &fates[0]);
  gpointer child = node_take_next (owner, node_new (type, &fates[1]));

  node_take_next (child, node_new (TEST_TYPE_RESIDENT, &fates[2]));
  connect_poked (owner, owner);
  g_object_unref (owner);
  collect_full ();
  assert_dead (&fates[0]);
  assert_all_alive (&fates[1], 2);

  g_clear_object (&revived);
  collect_full ();
  assert_all_dead (fates, 3);
}

static void
make_garbage_and_collect (gpointer object, gpointer fate)
{
  gpointer node = node_new (TEST_TYPE_FOREIGN, fate);

  connect_poked (node, node);
  g_object_unref (node);
  collect_full ();
}

static void
test_collect_in_dispose (GType type)
{
  TestFate inner = { 0 };
  TestFate fates[3] = { [1] = { .on_dispose = make_garbage_and_collect, .user_data = &inner } };
  gpointer first = node_new (TEST_TYPE_FOREIGN, &fates[0]);
  gpointer second = node_take_next (first, node_new (type, &fates[1]));

  connect_poked (node_take_next (second, node_new (TEST_TYPE_FOREIGN, &fates[2])), first);
  g_object_unref (first);
  collect_full ();
  assert_all_dead (fates, 3);
  assert_dead (&inner);
}

static void
link_both_ways (gpointer previous, gpointer node)
{
  node_set_next (previous, node);
  node_set_other (node, previous);
}

static void
link_by_handler (gpointer previous, gpointer node)
{
  connect_poked (previous, node);
}

static void
link_with_own_cycle (gpointer previous, gpointer node)
{
  node_set_next (previous, node);
  node_set_other (node, node);
}

static void
link_through_managed (gpointer previous, gpointer node)
{
  node_set_next (node_take_next (previous, node_new (TEST_TYPE_NODE, NULL)), node);
}

static gpointer
new_long_chain (LinkFunc link, gsize length, TestFate *fate)
{
  gpointer first = node_new (TEST_TYPE_FOREIGN, fate);
  gpointer last = first;

  for (gsize i = 1; i < length; i++)
    {
      g_autoptr (GObject) node = node_new (TEST_TYPE_FOREIGN, fate);

      link (last, node);
      last = node;
    }
  return first;
}

static gpointer
collect_on_this_thread (gpointer unused)
{
  g_autoptr (GMainContext) context = g_main_context_new ();

  gc_heap_attach (gc_heap_get_default (), context);
  collect_once ();
  return NULL;
}

static void
run_on_small_stack (GThreadFunc func, gpointer data)
{
  pthread_attr_t attributes;
  pthread_t thread;

  pthread_attr_init (&attributes);
  pthread_attr_setstacksize (&attributes, SMALL_STACK);
  g_assert_cmpint (pthread_create (&thread, &attributes, func, data), ==, 0);
  pthread_join (thread, NULL);
  pthread_attr_destroy (&attributes);
}

static void
test_deep (gconstpointer link)
{
  gsize length = scaled (100000, 200);
  TestFate fate = { 0 };
  gpointer first = new_long_chain (link, length, &fate);

  connect_poked (first, first);
  g_object_unref (first);
  run_on_small_stack (collect_on_this_thread, NULL);
  g_assert_cmpuint (fate.n_finalized, ==, length);
}

static gpointer
unref (gpointer object)
{
  g_object_unref (object);
  return NULL;
}

static void
test_deep_last_unref (void)
{
  gsize length = scaled (100000, 200);
  TestFate fate = { 0 };

  run_on_small_stack (unref, new_long_chain (link_by_handler, length, &fate));
  g_assert_cmpuint (fate.n_finalized, ==, length);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  g_test_add_func ("/teardown/cuts-only-cycles", test_cuts_only_cycles);
  add_gobject_test ("/teardown/referrers-first", test_referrers_first);
  g_test_add_func ("/teardown/forces-one", test_forces_one);
  g_test_add_data_func ("/teardown/dies-inside-owner/cut", link_by_handler, test_dies_inside_owner);
  g_test_add_data_func ("/teardown/dies-inside-owner/forced", node_set_next,
                        test_dies_inside_owner);
  add_managed_test ("/teardown/dies-inside-owner/in-field", test_dies_inside_owner_in_field);
  add_gobject_test ("/teardown/revived-peer", test_revived_peer);
  add_gobject_test ("/teardown/revived-by-owner", test_revived_by_owner);
  add_gobject_test ("/teardown/collect-in-dispose", test_collect_in_dispose);
  g_test_add_data_func ("/teardown/deep/chain", node_set_next, test_deep);
  g_test_add_data_func ("/teardown/deep/both-ways", link_both_ways, test_deep);
  g_test_add_data_func ("/teardown/deep/handlers", link_by_handler, test_deep);
  g_test_add_data_func ("/teardown/deep/cycles", link_with_own_cycle, test_deep);
  g_test_add_data_func ("/teardown/deep/alternating", link_through_managed, test_deep);
  g_test_add_func ("/teardown/deep/last-unref", test_deep_last_unref);
  return g_test_run ();
}
