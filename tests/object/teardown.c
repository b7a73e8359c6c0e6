/* The fourth promise: the order of teardown, and what a dispose may do. */
#include "subtype.h"
#include "support.h"

/* A random acyclic graph, so that neither addresses nor age give the order away. */
static void
test_order (GType type)
{
  enum
  {
    N = 60
  };
  TestFate fates[N] = { 0 };
  GObject *nodes[N] = { NULL };
  GType types[] = { type, TEST_TYPE_RESIDENT, type };
  int targets[N][2];

  for (int made = 0; made < N;)
    {
      int i = g_test_rand_int_range (0, N);

      if (nodes[i] == NULL)
        nodes[i] = node_new (types[made++ % 3], &fates[i]);
    }
  for (int i = 0; i < N - 1; i++)
    {
      targets[i][0] = g_test_rand_int_range (i + 1, N);
      targets[i][1] = g_test_rand_int_range (i + 1, N);
      node_set_next (nodes[i], nodes[i]); /* for the hold */
      node_set_next (nodes[i], nodes[targets[i][0]]);
      node_set_other (nodes[i], nodes[targets[i][1]]);
    }
  for (int i = 0; i < N; i++)
    g_object_unref (nodes[i]);
  collect_full ();

  assert_all_dead (fates, N);
  for (int i = 0; i < N - 1; i++)
    {
      g_assert_cmpuint (fates[i].disposed_at, <, fates[targets[i][0]].disposed_at);
      g_assert_cmpuint (fates[i].disposed_at, <, fates[targets[i][1]].disposed_at);
      g_assert_true (fates[i].disposed_on == g_thread_self ());
      g_assert_true (fates[i].finalized_on == g_thread_self ());
      for (int j = 0; j < N; j++)
        g_assert_cmpuint (fates[j].disposed_at, <, fates[i].finalized_at);
    }
}

/* A cycle has no order within, but all of it comes before what it points to, through plain objects
 * too. */
static void
test_cycle_before_its_referents (GType type)
{
  TestFate ring_fates[4] = { 0 }, leaf_fates[4] = { 0 };
  GObject *leaves[4];
  GObject *ring, *node;

  for (int i = 0; i < 4; i++)
    leaves[i] = node_new (type, &leaf_fates[i]);
  node = ring = node_new_ring (type, 4, ring_fates);
  for (int i = 0; i < 4; i++, node = node_get_next (node))
    {
      g_autoptr (GObject) plain = gc_object_new (TEST_TYPE_NODE);

      node_take_next (plain, leaves[i]);
      node_set_other (node, plain);
    }
  g_object_unref (ring);
  collect_full ();

  assert_all_dead (ring_fates, 4);
  assert_all_dead (leaf_fates, 4);
  for (int i = 0; i < 4; i++)
    g_assert_cmpuint (ring_fates[i].disposed_at, <, leaf_fates[i].disposed_at);
}

static void
check_fields (gpointer object, gpointer unused)
{
  gpointer plain = node_get_next (object);

  g_assert_cmpstr (node_get_name (object), ==, "owner");
  g_assert_cmpstr (node_get_name (plain), ==, "plain");
  g_assert_cmpstr (node_get_name (node_get_next (plain)), ==, "deeper");
  g_assert_cmpstr (node_get_name (node_get_other (object)), ==, "foreign");
}

static void
check_name (gpointer object, gpointer unused)
{
  collect_full ();
  g_assert_cmpstr (node_get_name (object), ==, "owner");
}

static void
test_fields_are_intact (GType type)
{
  TestFate fate = { .on_dispose = check_fields, .on_finalize = check_name };
  GObject *owner = node_new_ring (type, 1, &fate);
  gpointer plain = node_take_next (owner, node_new_chain (TEST_TYPE_NODE, 2, NULL));

  node_set_name (owner, "owner");
  node_set_name (plain, "plain");
  node_set_name (node_get_next (plain), "deeper");
  gc_take_field (owner, &((TestNode *) owner)->other, node_new (TEST_TYPE_FOREIGN, NULL));
  node_set_name (node_get_other (owner), "foreign");
  g_object_unref (owner);
  collect_full ();
  assert_dead (&fate);
}

static void
make_more_garbage (gpointer object, gpointer fates)
{
  node_take_next (object, node_new_ring (G_OBJECT_TYPE (object), 2, fates));
  node_set_name (object, "dying");
}

static void
test_dispose_allocates (GType type)
{
  TestFate later[2] = { 0 };
  TestFate fate = { .on_dispose = make_more_garbage, .user_data = later };

  drop_chain (type, 1, &fate);
  collect_full ();
  collect_full ();
  assert_dead (&fate);
  assert_all_dead (later, 2);
}

static void
collect_again (gpointer object, gpointer unused)
{
  gpointer next = node_get_next (object);

  collect_young ();
  collect_full ();
  if (next != NULL)
    g_assert_true (G_OBJECT_TYPE (next) == G_OBJECT_TYPE (object));
}

static gboolean
mark_done (gpointer done)
{
  *(int *) done = 1;
  return G_SOURCE_REMOVE;
}

static void
run_nested_loop (gpointer object, gpointer unused)
{
  int done = 0;

  g_object_unref (node_new_ring (G_OBJECT_TYPE (object), 2, NULL));
  g_idle_add_full (G_PRIORITY_LOW + 1000, mark_done, &done, NULL);
  iterate_until (NULL, &done, 1);
}

static void
check_reentry (GType type, TestHook hook)
{
  TestFate fates[5];

  for (int i = 0; i < 5; i++)
    fates[i] = (TestFate){ .on_dispose = hook, .on_finalize = hook };
  drop_chain (type, 5, fates);
  collect_full ();
  assert_all_dead (fates, 5);
  for (int i = 1; i < 5; i++)
    g_assert_cmpuint (fates[i - 1].disposed_at, <, fates[i].disposed_at);

  /* And from a last unref. */
  fates[0] = (TestFate){ .on_dispose = hook, .on_finalize = hook };
  g_object_unref (node_new (type, &fates[0]));
  collect_full ();
  assert_dead (&fates[0]);
}

static void
test_dispose_collects (GType type)
{
  check_reentry (type, collect_again);
}

static void
test_dispose_runs_a_loop (GType type)
{
  check_reentry (type, run_nested_loop);
}

static gpointer
store_from_thread (gpointer live)
{
  node_take_next (live, gc_object_new (TEST_TYPE_NODE));
  return NULL;
}

static void
wait_for_a_thread (gpointer object, gpointer live)
{
  run_on_thread (store_from_thread, live);
}

/* It would hang if dispose ran in a pause, or under a lock of the heap. */
static void
test_dispose_waits_for_a_thread (GType type)
{
  g_autoptr (GObject) live = node_new (type, NULL);
  TestFate fate = { .on_dispose = wait_for_a_thread,
                    .on_finalize = wait_for_a_thread,
                    .user_data = live };

  drop_chain (type, 1, &fate);
  collect_full ();
  assert_dead (&fate);
  g_assert_nonnull (node_get_next (live));
}

static void
check_weak_ref_is_clear (gpointer object, gpointer ref)
{
  g_assert_null (g_weak_ref_get (ref));
}

static void
test_weak_ref_clears_first (GType type)
{
  GWeakRef ref;
  TestFate fate = { .on_dispose = check_weak_ref_is_clear, .user_data = &ref };
  GObject *ring = node_new_ring (type, 1, &fate);

  g_weak_ref_init (&ref, ring);
  g_object_unref (ring);
  collect_full ();
  assert_dead (&fate);
}

static void
dispose_next (gpointer object, gpointer unused)
{
  g_object_run_dispose (node_get_next (object));
}

/* As a container does to its children. */
static void
test_dispose_runs_dispose (GType type)
{
  TestFate fates[3] = { { .on_dispose = dispose_next } };

  drop_chain (type, 3, fates);
  collect_full ();
  assert_dead (&fates[0]);
  g_assert_cmpint (fates[1].n_finalized, ==, 1);
  assert_dead (&fates[2]);
}

static void
dispose_again_once (gpointer object, gpointer fate)
{
  if (((TestFate *) fate)->n_disposed == 1)
    g_object_run_dispose (object);
}

static void
test_dispose_within_dispose (GType type)
{
  for (int is_stored = 0; is_stored <= (type != TEST_TYPE_FOREIGN); is_stored++)
    {
      TestFate fate = { .on_dispose = dispose_again_once, .user_data = &fate };

      g_object_unref (is_stored ? node_new_ring (type, 1, &fate) : node_new (type, &fate));
      collect_full ();
      assert_fate (&fate, 2, 1);
    }
}

static GString *chain_log;

#define DEFINE_LEVEL(Name, name, parent_type)                                                      \
  static void name##_dispose (GObject *object)                                                     \
  {                                                                                                \
    g_string_append (chain_log, #name " ");                                                        \
    PARENT_CLASS (parent_type)->dispose (object);                                                  \
  }                                                                                                \
  DEFINE_SUBTYPE (GC_DEFINE_TYPE, Name, name, TestResident, parent_type)                           \
  {                                                                                                \
    object_class->dispose = name##_dispose;                                                        \
  }

/* clang-format off */
DEFINE_LEVEL (Top, top, TEST_TYPE_RESIDENT)
DEFINE_SUBTYPE (GC_DEFINE_TYPE, Silent, silent, TestResident, top_get_type ()) {}
DEFINE_LEVEL (Early, early, silent_get_type ())
DEFINE_LEVEL (Late, late, early_get_type ())
/* clang-format on */

static void
assert_chain (GType type, const char *expected)
{
  TestFate fate = { 0 };

  chain_log = g_string_new (NULL);
  drop_chain (type, 1, &fate);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpstr (chain_log->str, ==, expected);
  g_string_free (chain_log, TRUE);
}

/* A class may be initialized before its parent's first instance, or after. */
static void
test_each_level_runs_once (void)
{
  G_GNUC_UNUSED g_autoptr (GcObjectClass) early_class = g_type_class_ref (early_get_type ());

  assert_chain (top_get_type (), "top ");
  assert_chain (early_get_type (), "early top ");
  assert_chain (late_get_type (), "late early top ");
  assert_chain (silent_get_type (), "top ");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/teardown/order", test_order);
  add_managed_test ("/teardown/cycle-before-its-referents", test_cycle_before_its_referents);
  add_managed_test ("/teardown/fields-are-intact", test_fields_are_intact);
  add_managed_test ("/teardown/weak-ref-clears-first", test_weak_ref_clears_first);
  add_managed_test ("/teardown/dispose/allocates", test_dispose_allocates);
  add_managed_test ("/teardown/dispose/collects", test_dispose_collects);
  add_managed_test ("/teardown/dispose/runs-a-loop", test_dispose_runs_a_loop);
  add_managed_test ("/teardown/dispose/runs-dispose", test_dispose_runs_dispose);
  add_managed_test ("/teardown/dispose/waits-for-a-thread", test_dispose_waits_for_a_thread);
  add_gobject_test ("/teardown/dispose/within-dispose", test_dispose_within_dispose);
  g_test_add_func ("/teardown/each-level-runs-once", test_each_level_runs_once);
  return g_test_run ();
}
