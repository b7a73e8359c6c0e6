/* A survey goes stale. Each test changes the graph after the first step of a collection, then after
 * the second of another, and so on through every boundary up to the confirmation. */
#include "fixtures.h"
#include "heap/collector.h"
#include "stepper.h"

enum
{
  LENGTH = 4
};

/* A ring of the type under test and foreign objects by turns, closed by a handler. */
typedef struct
{
  TestFate fates[LENGTH];
  gpointer nodes[LENGTH];
  GcWeakRef *weak;
  gpointer holder; /* watched, and always alive */
  gpointer outside;
} Ring;

typedef struct
{
  void (*prepare) (Ring *ring);
  /* Afterwards the ring is reachable. Returns FALSE if the confirmation has come first. */
  gboolean (*change) (Ring *ring);
} Race;

static void
ring_init (Ring *ring, GType type)
{
  *ring = (Ring){ .holder = node_new (TEST_TYPE_FOREIGN, NULL) };
  gc_watch (ring->holder);

  ring->outside = ring->nodes[0] = node_new (type, &ring->fates[0]);
  for (int i = 1; i < LENGTH; i++)
    ring->nodes[i] = node_take_next (
        ring->nodes[i - 1], node_new (i % 2 == 0 ? type : TEST_TYPE_FOREIGN, &ring->fates[i]));
  connect_poked (ring->nodes[LENGTH - 1], ring->nodes[0]);
  ring->weak = gc_weak_ref_new (ring->nodes[1]);
}

static void
assert_works (Ring *ring)
{
  int before;

  assert_all_alive (ring->fates, LENGTH);
  before = get_value (ring->nodes[0]);
  g_signal_emit_by_name (ring->nodes[LENGTH - 1], "poked", 1);
  g_assert_cmpint (get_value (ring->nodes[0]), ==, before + 1);
}

static void
run_race (GType type, const Race *race)
{
  gboolean in_time = TRUE;
  guint boundary;

  for (boundary = 1; in_time; boundary++)
    {
      gboolean is_running = TRUE;
      Ring ring;

      ring_init (&ring, type);
      collect_full ();
      race->prepare (&ring);

      for (guint i = 0; i < boundary && is_running; i++)
        is_running = step_collection (0);
      in_time = race->change (&ring);
      while (step_collection (0))
        ;

      if (in_time)
        assert_works (&ring);
      in_time &= is_running;

      g_clear_object (&ring.outside);
      g_object_unref (ring.holder);
      g_object_unref (ring.weak);
      collect_full ();
      assert_all_dead (ring.fates, LENGTH);
    }

  /* The survey alone has a step for each node. */
  g_assert_cmpuint (boundary, >, 2 * LENGTH);
}

static void
keep_outside (Ring *ring)
{
}

static void
drop_outside (Ring *ring)
{
  g_clear_object (&ring->outside);
}

static void
move_to_holder (Ring *ring)
{
  node_set_next (ring->holder, ring->outside);
  drop_outside (ring);
}

static void
move_to_last (Ring *ring)
{
  g_set_object (&ring->outside, ring->nodes[LENGTH - 1]);
}

/* What gets revived is no node of the graph, and leads to the ring through a managed field. */
static void
drop_behind_field (Ring *ring)
{
  g_autoptr (GObject) porch = node_new_ring (TEST_TYPE_NODE, 2, NULL);

  node_set_other (node_get_next (porch), ring->outside);
  g_object_unref (ring->weak);
  ring->weak = gc_weak_ref_new (porch);
  make_old ();
  drop_outside (ring);
}

static gboolean
take_from_weak (Ring *ring)
{
  ring->outside = gc_weak_ref_get (ring->weak);
  return ring->outside != NULL;
}

static gboolean
store_from_weak (Ring *ring)
{
  g_autoptr (GObject) keeper = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GObject) member = gc_weak_ref_get (ring->weak);

  if (member == NULL)
    return FALSE;

  node_set_next (ring->holder, keeper);
  node_set_next (keeper, node_get_next (member));
  return TRUE;
}

static gboolean
hop_forward (Ring *ring)
{
  g_set_object (&ring->outside, ring->nodes[LENGTH - 1]);
  return TRUE;
}

static gboolean
hop_back (Ring *ring)
{
  g_set_object (&ring->outside, ring->nodes[1]);
  return TRUE;
}

/* The count stays the same, and the edge that explained it is gone. */
static gboolean
steal_edge (Ring *ring)
{
  ring->outside = g_steal_pointer (&((TestForeign *) ring->holder)->next);
  return TRUE;
}

static gboolean
replace_holder (Ring *ring)
{
  steal_edge (ring);
  g_object_unref (ring->holder);

  /* It is likely to get the same address. */
  ring->holder = node_new (TEST_TYPE_FOREIGN, NULL);
  move_to_holder (ring);
  return TRUE;
}

#define DEFINE_RACE(name, prepare, change)                                                         \
  static void name (GType type) { run_race (type, &(Race){ prepare, change }); }

DEFINE_RACE (test_take_from_weak, drop_outside, take_from_weak)
DEFINE_RACE (test_take_behind_field, drop_behind_field, take_from_weak)
DEFINE_RACE (test_store_from_weak, drop_outside, store_from_weak)
DEFINE_RACE (test_hop_forward, keep_outside, hop_forward)
DEFINE_RACE (test_hop_back, move_to_last, hop_back)
DEFINE_RACE (test_steal_edge, move_to_holder, steal_edge)
DEFINE_RACE (test_replace_holder, move_to_holder, replace_holder)

/* An object owns another through a tracer, which owns a third as a key of a weak map. The third
 * owns a menu, which owns a submenu. */
static void
test_last_unref_is_not_delayed (void)
{
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  gboolean is_running = TRUE;

  for (guint boundary = 1; is_running; boundary++)
    {
      TestFate fates[5] = { 0 };
      gpointer chain = node_new_chain (TEST_TYPE_FOREIGN, 2, fates);
      gpointer value = node_new (TEST_TYPE_FOREIGN, &fates[2]);
      GMenu *menu = node_take_next (value, follow (g_menu_new (), &fates[3]));
      GMenuModel *submenu = follow (g_menu_new (), &fates[4]);

      g_menu_append_submenu (menu, NULL, submenu);
      g_object_unref (submenu);
      gc_weak_map_insert (map, node_get_next (chain), value);
      g_object_unref (value);
      gc_watch (chain);
      collect_full ();
      for (guint i = 0; i < boundary && is_running; i++)
        is_running = step_collection (0);

      g_object_unref (chain);
      assert_all_dead (fates, G_N_ELEMENTS (fates));
    }
}

static void
test_abandoned_survey (void)
{
  gboolean is_running = TRUE;

  for (guint boundary = 1; is_running; boundary++)
    {
      Ring ring;

      ring_init (&ring, TEST_TYPE_RESIDENT);
      collect_full ();
      for (guint i = 0; i < boundary && is_running; i++)
        is_running = step_collection (0);

      drop_outside (&ring);
      g_object_unref (ring.holder);
      g_object_unref (ring.weak);
      collect_full ();
      assert_all_dead (ring.fates, LENGTH);
    }
}

static guint n_traced;

static void
count_trace (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  n_traced++;
}

static void
test_idle_confirmations_are_bounded (void)
{
  gsize n_groups = scaled (20000, 8000);
  guint id = gc_register_tracer (TEST_TYPE_FOREIGN, count_trace, NULL, NULL);
  TestFate fate = { 0 };
  guint most_traced = 0;
  gboolean is_running;

  collect_full ();
  gc_heap_inhibit (gc_heap_get_default ());
  for (gsize i = 0; i < n_groups; i++)
    {
      g_autoptr (GObject) node = node_new (TEST_TYPE_FOREIGN, &fate);

      connect_poked (node, node);
    }
  gc_heap_uninhibit (gc_heap_get_default ());

  /* Allocation may have started a collection, which could not survey them. */
  for (int i = 0; i < 2; i++)
    do
      {
        n_traced = 0;
        is_running = step_collection (0);
        most_traced = MAX (most_traced, n_traced);
      }
    while (is_running);

  g_assert_cmpuint (fate.n_finalized, ==, n_groups);
  g_assert_cmpuint (most_traced, <, n_groups / 3);
  gc_unregister_tracer (id);
}

/* Each could be a whole page of widgets. */
static void
test_one_group_in_a_late_slice (void)
{
  TestFate fates[20] = { 0 };
  int n_dead = 0;

  gc_heap_inhibit (gc_heap_get_default ());
  for (gsize i = 0; i < G_N_ELEMENTS (fates); i++)
    {
      g_autoptr (GObject) node = node_new (TEST_TYPE_FOREIGN, &fates[i]);

      connect_poked (node, node);
    }
  gc_heap_uninhibit (gc_heap_get_default ());

  while (n_dead < (int) G_N_ELEMENTS (fates))
    {
      int before = n_dead;

      step_collection (0);
      n_dead = 0;
      for (gsize i = 0; i < G_N_ELEMENTS (fates); i++)
        n_dead += fates[i].n_finalized;
      g_assert_cmpint (n_dead - before, <=, 1);
    }
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  /* With helpers, the number of steps would depend on their speed. */
  gc_collector_set_n_helpers (0);

  add_gobject_test ("/races/take-from-weak", test_take_from_weak);
  add_gobject_test ("/races/take-behind-field", test_take_behind_field);
  add_gobject_test ("/races/store-from-weak", test_store_from_weak);
  add_gobject_test ("/races/hop-forward", test_hop_forward);
  add_gobject_test ("/races/hop-back", test_hop_back);
  add_gobject_test ("/races/steal-edge", test_steal_edge);
  add_gobject_test ("/races/replace-holder", test_replace_holder);
  g_test_add_func ("/slices/last-unref-is-not-delayed", test_last_unref_is_not_delayed);
  g_test_add_func ("/slices/abandoned", test_abandoned_survey);
  g_test_add_func ("/slices/idle-confirmations-are-bounded", test_idle_confirmations_are_bounded);
  g_test_add_func ("/races/one-group-in-a-late-slice", test_one_group_in_a_late_slice);
  return g_test_run ();
}
