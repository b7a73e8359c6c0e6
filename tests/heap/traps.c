/* Other threads and user code, held at the very point where they could hurt the collector. */
#include "by-hand.h"
#include "heap/base/world.h"
#include "subtype.h"

typedef struct
{
  TestGate reached;
  TestGate released;
  GObject *object;
  TestFate child_fate;
} Stop;

static void
stop_here (Stop *stop)
{
  gate_open (&stop->reached);
  gate_wait (&stop->released);
}

static gpointer
unref_object (gpointer stop)
{
  g_object_unref (((Stop *) stop)->object);
  return NULL;
}

/* Drops the last reference on another thread, and collects while that thread is at the stop. */
static void
collect_during_last_unref (Stop *stop, TestFate *fate)
{
  GThread *thread = g_thread_new ("unref", unref_object, stop);

  gate_wait (&stop->reached);
  for (int i = 0; i < 2; i++)
    {
      collect_young ();
      collect_full ();
    }
  g_assert_cmpint (g_atomic_int_get (&fate->n_finalized), ==, 0);
  assert_alive (&stop->child_fate);
  gate_open (&stop->released);
  g_thread_join (thread);

  collect_full ();
  assert_dead (fate);
  assert_dead (&stop->child_fate);
}

static void
read_fields_later (gpointer object, gpointer data)
{
  Stop *stop = data;

  node_take_next (object, node_new (TEST_TYPE_RESIDENT, &stop->child_fate));
  node_set_name (object, "still here");
  stop_here (stop);
  g_assert_true (((TestResident *) node_get_next (object))->fate == &stop->child_fate);
  g_assert_cmpstr (node_get_name (object), ==, "still here");
}

static void
test_in_dispose (GType type)
{
  Stop stop = { 0 };
  TestFate fate = { .on_dispose = read_fields_later, .user_data = &stop };

  stop.object = node_new (type, &fate);
  collect_during_last_unref (&stop, &fate);
}

/* It runs at a count of 0. */
static void
test_guest_in_finalize (void)
{
  Stop stop = { 0 };
  TestFate fate = { .on_finalize = read_fields_later, .user_data = &stop };

  stop.object = node_new (TEST_TYPE_GUEST, &fate);
  collect_during_last_unref (&stop, &fate);
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Thawed, thawed, TestResident, TEST_TYPE_RESIDENT) {}

static void
queue_notify (gpointer object, gpointer unused)
{
  g_object_notify (object, "value");
}

static void
stop_in_thaw (GObject *object, guint n_pspecs, GParamSpec **pspecs)
{
  read_fields_later (object, ((TestResident *) object)->fate->user_data);
}

/* GLib thaws the notify queue of a resident after dispose has returned, and in 2.74 after the count
 * has dropped to 1. A signal would take a reference, so the stop is in the class's function, which
 * is put there too late to make its instance a guest. */
static void
test_after_dispose (void)
{
  Stop stop = { 0 };
  TestFate fate = { .on_dispose = queue_notify, .user_data = &stop };

  stop.object = node_new (thawed_get_type (), &fate);
  g_signal_connect (stop.object, "notify", abort, NULL);
  G_OBJECT_GET_CLASS (stop.object)->dispatch_properties_changed = stop_in_thaw;
  if (!gc_object_is_resident (stop.object))
    fate.on_finalize = read_fields_later;
  collect_during_last_unref (&stop, &fate);
}

static gpointer
enter_and_leave (gpointer unused)
{
  gc_heap_enter (gc_heap_get_default ());
  gc_heap_leave (gc_heap_get_default ());
  return NULL;
}

/* Like a binding's toggle, which waits for a lock that a thread on its way into the heap holds. */
static void
check_toggle (gpointer n_toggles, GObject *object, gboolean is_last)
{
  g_assert_cmpuint (gc_thread.entered, ==, 0);
  run_on_thread (enter_and_leave, NULL);
  count_call (n_toggles);
}

static gpointer
store_other (gpointer owner)
{
  node_set_next (owner, g_object_get_data (owner, "value"));
  return NULL;
}

static void
test_toggles_run_outside (GType type)
{
  g_autoptr (GObject) owner = gc_object_new (TEST_TYPE_NODE);
  GObject *value = node_new (type, NULL);
  int n_toggles = 0;

  g_object_set_data (owner, "value", value);
  g_object_add_toggle_ref (value, check_toggle, &n_toggles);
  g_object_unref (value);
  for (int on_thread = 0; on_thread < 2; on_thread++)
    {
      n_toggles = 0;
      if (on_thread)
        run_on_thread (store_other, owner);
      else
        store_other (owner);
      g_assert_cmpint (n_toggles, ==, 1);
      node_set_next (owner, NULL);
      collect_full ();
      g_assert_cmpint (n_toggles, ==, 2);
    }
  g_object_remove_toggle_ref (value, check_toggle, &n_toggles);
}

static gpointer
stay_entered_until_told (gpointer stop)
{
  gc_heap_enter (gc_heap_get_default ());
  stop_here (stop);
  gc_heap_leave (gc_heap_get_default ());
  return NULL;
}

static void
assert_postponed (gboolean (*pause) (void))
{
  Stop stop = { 0 };
  GThread *thread = g_thread_new ("entered", stay_entered_until_told, &stop);
  GcStatus before = heap_status ();

  gate_wait (&stop.reached);
  g_assert_false (pause ());
  g_assert_false (gc_world_is_stopped ());
  g_assert_cmpint (heap_status ().phase, ==, before.phase);
  g_assert_cmpuint (heap_status ().backlog, ==, before.backlog);
  run_on_thread (enter_and_leave, NULL);

  gate_open (&stop.released);
  g_thread_join (thread);
  g_assert_true (pause ());
}

static gboolean
tear_down (void)
{
  return gc_collector_tear_down (GC_NO_DEADLINE);
}

static void
test_pauses_postpone (GType type)
{
  TestFate fates[2] = { 0 };

  collect_full ();
  drop_chain (type, 1, &fates[0]);
  assert_postponed (gc_collector_scavenge);
  assert_postponed (tear_down);
  assert_dead (&fates[0]);

  drop_chain (type, 1, &fates[1]);
  assert_postponed (gc_collector_start);
  assert_postponed (gc_collector_finish);
  complete_cycle ();
  assert_dead (&fates[1]);
}

static void
run_a_cycle (gpointer object, gpointer unused)
{
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());
  g_assert_true (gc_collector_sweep (GC_NO_DEADLINE));
  g_assert_true (gc_collector_scavenge ());
  g_assert_cmpstr (node_get_name (node_get_next (object)), ==, "plain");
}

/* What waits for teardown is a root for the collections that come meanwhile. */
static void
test_backlog_is_a_root (GType type)
{
  TestFate fate = { .on_dispose = run_a_cycle };
  GObject *node = node_new (type, &fate);

  node_set_name (node_take_next (node, gc_object_new (TEST_TYPE_NODE)), "plain");
  gc_take_field (node, &((TestNode *) node)->other, node);
  g_assert_true (gc_collector_scavenge ());
  run_a_cycle (node, NULL);
  run_a_cycle (node, NULL);
  assert_alive (&fate);
  g_assert_true (tear_down ());
  assert_dead (&fate);
}

static gboolean
drop_ring (gpointer ring)
{
  g_object_unref (ring);
  return G_SOURCE_REMOVE;
}

static void
test_garbage_without_allocation (void)
{
  TestFate fates[2] = { 0 };
  GObject *ring = node_new_ring (TEST_TYPE_RESIDENT, 2, fates);

  collect_full ();
  g_timeout_add (20, drop_ring, ring);
  iterate_until (NULL, &fates[0].n_finalized, 1);
  iterate_until (NULL, &fates[1].n_finalized, 1);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  add_managed_test ("/traps/in-dispose", test_in_dispose);
  g_test_add_func ("/traps/guest-in-finalize", test_guest_in_finalize);
  g_test_add_func ("/traps/after-dispose", test_after_dispose);
  add_gobject_test ("/traps/toggles-run-outside", test_toggles_run_outside);
  add_managed_test ("/traps/pauses-postpone", test_pauses_postpone);
  add_managed_test ("/traps/backlog-is-a-root", test_backlog_is_a_root);
  g_test_add_func ("/traps/garbage-without-allocation", test_garbage_without_allocation);
  return g_test_run ();
}
