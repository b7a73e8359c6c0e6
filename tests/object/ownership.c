/* The first three promises: GObject's rules hold, never early, never worse than GObject. */
#include "support.h"

static void
test_child_outlives_parent (GType type)
{
  TestFate fates[2] = { 0 };

  g_object_unref (node_new_chain (type, 2, fates));
  g_assert_cmpint (fates[0].n_disposed, ==, 1);
  assert_alive (&fates[1]);
  collect_full ();
  assert_dead (&fates[0]);
  assert_dead (&fates[1]);
}

static void
test_borrowed_pointers (GType type)
{
  g_autoptr (GObject) root = node_new_chain (type, 3, NULL);
  gpointer borrowed = node_get_next (node_get_next (root));
  const char *name;

  node_set_name (borrowed, "stays put");
  name = node_get_name (borrowed);
  make_old ();
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  g_assert_true (node_get_next (node_get_next (root)) == borrowed);
  g_assert_true (node_get_name (borrowed) == name);
  g_assert_cmpstr (name, ==, "stays put");
}

static void
test_any_reference_is_a_root (GType type)
{
  TestFate fates[5] = { 0 };
  GObject *root = node_new_ring (type, 5, fates);

  for (int i = 0; i < 12; i++)
    {
      GObject *next = g_object_ref (node_get_next (root));

      g_object_unref (root);
      root = next;
      gc_heap_collect (gc_heap_get_default (), i % 3);
      assert_all_alive (fates, 5);
    }
  g_object_unref (root);
  collect_full ();
  assert_all_dead (fates, 5);
}

/* No tracer knows TestForeign, so this cycle cannot be explained. In doubt, leak. */
static void
test_unexplained_cycle_stays (GType type)
{
  TestFate fate = { 0 }, foreign_fate = { 0 };
  GObject *node = node_new (type, &fate);
  GObject *foreign = node_take_next (node, node_new (TEST_TYPE_FOREIGN, &foreign_fate));

  node_take_next (foreign, node);
  collect_full ();
  assert_alive (&fate);
  assert_alive (&foreign_fate);

  node_set_next (foreign, NULL);
  collect_full ();
  assert_dead (&fate);
  assert_dead (&foreign_fate);
}

/* Each foreign link frees the next managed one only once it has been torn down itself. */
static void
test_alternating_chain (GType type)
{
  TestFate fates[40] = { 0 };
  GObject *first = node_new_ring (type, 1, &fates[0]);
  gpointer last = first;

  node_set_other (first, first);
  for (gsize i = 1; i < G_N_ELEMENTS (fates); i++)
    {
      last = node_take_next (last, node_new (i % 2 ? TEST_TYPE_FOREIGN : type, &fates[i]));
      if (i % 2 == 0)
        node_set_other (last, last);
    }
  g_object_unref (first);
  collect_full ();
  assert_all_dead (fates, G_N_ELEMENTS (fates));
}

static void
test_young_collection_frees_young_cycles (GType type)
{
  TestFate fate = { 0 };

  g_object_unref (node_new_ring (type, 1, &fate));
  collect_young ();
  assert_dead (&fate);
}

static void
test_hold_is_given_up (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) owner = node_new (type, NULL);
  GObject *value = node_new (type, &fate);

  for (int round = 0; round < 3; round++)
    {
      node_set_next (owner, value);
      collect_full ();
      g_assert_cmpuint (value->ref_count, ==, 2);
      node_set_next (owner, NULL);
      collect_full ();
      g_assert_cmpuint (value->ref_count, ==, 1);
    }
  g_object_unref (value);
  g_assert_cmpint (fate.n_disposed, ==, 1);
  collect_full ();
  assert_dead (&fate);
}

static void
note_toggle (gpointer is_last_location, GObject *object, gboolean is_last)
{
  *(gboolean *) is_last_location = is_last;
}

/* How a binding learns that only its wrapper is left. */
static void
test_toggle_fires_after_owner_dies (GType type)
{
  TestFate fate = { 0 };
  GObject *owner = node_new_ring (type, 2, NULL);
  GObject *value = node_new (type, &fate);
  gboolean is_last = FALSE;

  g_object_add_toggle_ref (value, note_toggle, &is_last);
  node_set_other (owner, value);
  g_object_unref (value);
  collect_full ();
  g_assert_false (is_last);

  g_object_unref (owner);
  collect_full ();
  g_assert_true (is_last);
  assert_alive (&fate);
  g_object_remove_toggle_ref (value, note_toggle, &is_last);
  collect_full ();
  assert_dead (&fate);
}

static void
drop_wrapper (gpointer unused, GObject *object, gboolean is_last)
{
  if (is_last)
    g_object_remove_toggle_ref (object, drop_wrapper, NULL);
}

static void
test_toggle_drops_last_reference (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) owner = node_new (type, NULL);
  GObject *value = node_new (type, &fate);

  g_object_add_toggle_ref (value, drop_wrapper, NULL);
  node_take_next (owner, value);
  collect_full ();
  assert_alive (&fate);
  node_set_next (owner, NULL);
  collect_full ();
  assert_dead (&fate);
}

static void
wrap_once (gpointer object, gpointer n_wrappers)
{
  if ((*(int *) n_wrappers)++ == 0)
    g_object_add_toggle_ref (object, drop_wrapper, NULL);
}

/* A binding makes a wrapper for an object that emits a signal from its last dispose. */
static void
test_toggle_from_dispose (GType type)
{
  for (int is_stored = 0; is_stored <= (type != TEST_TYPE_FOREIGN); is_stored++)
    {
      int n_wrappers = 0;
      TestFate fate = { .on_dispose = wrap_once, .user_data = &n_wrappers };

      g_object_unref (is_stored ? node_new_ring (type, 1, &fate) : node_new (type, &fate));
      collect_full ();
      g_assert_cmpint (fate.n_finalized, ==, 1);
    }
}

typedef GTypeInterface RingerInterface;
typedef TestNode Bell;
typedef TestNodeClass BellClass;

GType ringer_get_type (void);
GType bell_get_type (void);

G_DEFINE_INTERFACE (Ringer, ringer, G_TYPE_OBJECT)
GC_DEFINE_TYPE_WITH_CODE (Bell,
                          bell,
                          TEST_TYPE_NODE,
                          G_IMPLEMENT_INTERFACE (ringer_get_type (), NULL))

static void
ringer_default_init (RingerInterface *iface)
{
  g_signal_new ("rung", ringer_get_type (), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
bell_class_init (BellClass *klass)
{
}

static void
bell_init (Bell *self)
{
}

/* GLib leaves no trace in the object of a handler for an interface's signal. */
static void
test_plain_type_with_interface_handler (void)
{
  for (int round = 0; round < 4; round++)
    {
      GObject *bell =
          round % 2 ? node_new_ring (bell_get_type (), 1, NULL) : node_new (bell_get_type (), NULL);
      int n_destroyed = 0;

      g_signal_emit_by_name (bell, "rung");
      g_signal_connect_data (bell, "rung", abort, &n_destroyed,
                             (GClosureNotify) (GCallback) count_call, 0);
      g_object_unref (bell);
      gc_heap_collect (gc_heap_get_default (), round < 2 ? GC_COLLECT_YOUNG : GC_COLLECT_FULL);
      g_assert_cmpint (n_destroyed, ==, 1);
    }
}

/* TestNode is swept without running code, unless an instance has become observable. */
static void
test_plain_type_with_observers (void)
{
  TestFate foreign_fate = { 0 };
  GObject *nodes[6] = { node_new_ring (TEST_TYPE_NODE, G_N_ELEMENTS (nodes), NULL) };
  gpointer pointer;
  GWeakRef ref;
  int n_destroyed = 0;

  for (gsize i = 1; i < G_N_ELEMENTS (nodes); i++)
    nodes[i] = node_get_next (nodes[i - 1]);
  make_old ();

  pointer = nodes[1];
  g_object_add_weak_pointer (nodes[1], &pointer);
  g_weak_ref_init (&ref, nodes[2]);
  g_object_set_data_full (nodes[3], "key", &n_destroyed, (GDestroyNotify) count_call);
  g_signal_connect_data (nodes[4], "poked", abort, &n_destroyed,
                         (GClosureNotify) (GCallback) count_call, 0);
  gc_take_field (nodes[5], &((TestNode *) nodes[5])->other,
                 node_new (TEST_TYPE_FOREIGN, &foreign_fate));

  g_object_unref (nodes[0]);
  collect_full ();
  g_assert_null (pointer);
  g_assert_null (g_weak_ref_get (&ref));
  g_assert_cmpint (n_destroyed, ==, 2);
  assert_dead (&foreign_fate);
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/ownership/plain-type-with-observers", test_plain_type_with_observers);
  g_test_add_func ("/ownership/plain-type-with-interface-handler",
                   test_plain_type_with_interface_handler);
  add_gobject_test ("/ownership/toggle-from-dispose", test_toggle_from_dispose);
  add_managed_test ("/ownership/child-outlives-parent", test_child_outlives_parent);
  add_gobject_test ("/ownership/borrowed-pointers", test_borrowed_pointers);
  add_managed_test ("/ownership/any-reference-is-a-root", test_any_reference_is_a_root);
  add_managed_test ("/ownership/unexplained-cycle-stays", test_unexplained_cycle_stays);
  add_managed_test ("/ownership/alternating-chain", test_alternating_chain);
  add_managed_test ("/ownership/young-cycles", test_young_collection_frees_young_cycles);
  add_managed_test ("/ownership/hold-is-given-up", test_hold_is_given_up);
  add_managed_test ("/ownership/toggle-after-owner-dies", test_toggle_fires_after_owner_dies);
  add_gobject_test ("/ownership/toggle-drops-last-reference", test_toggle_drops_last_reference);
  return g_test_run ();
}
