/* Another thread at the worst moment of a g_object_unref(). The linker passes the library's calls
 * to GLib through the functions here, which is how a test gets between two of its instructions. */
#include "by-hand.h"
#include "heap/memory/instance.h"

void __real_g_object_unref (gpointer object);
void __wrap_g_object_unref (gpointer object);
void __real_g_object_add_toggle_ref (GObject *object, GToggleNotify notify, gpointer data);
void __wrap_g_object_add_toggle_ref (GObject *object, GToggleNotify notify, gpointer data);
void __real_g_object_remove_toggle_ref (GObject *object, GToggleNotify notify, gpointer data);
void __wrap_g_object_remove_toggle_ref (GObject *object, GToggleNotify notify, gpointer data);

/* Each runs once, on a thread of its own, around the unref by which the heap lends a hold. */
static GThreadFunc before_loan, after_loan;

static GWeakRef weak_ref;
static gpointer taken;

void
__wrap_g_object_unref (gpointer object)
{
  gboolean is_loan = before_loan != NULL && GC_IS_OBJECT (object) &&
                     gc_atomic_load (&((GcInstance *) object)->hold) == GC_HOLD_LENT;

  if (is_loan)
    run_on_thread (g_steal_pointer (&before_loan), object);
  __real_g_object_unref (object);
  if (is_loan && after_loan != NULL)
    run_on_thread (g_steal_pointer (&after_loan), object);
}

static gpointer
take_through_weak_ref (gpointer object)
{
  g_weak_ref_set (&weak_ref, object);
  taken = g_weak_ref_get (&weak_ref);
  return NULL;
}

static gpointer
take_through_pointer (gpointer object)
{
  taken = g_object_ref (object);
  return NULL;
}

static gpointer
drop_taken (gpointer unused)
{
  g_clear_object (&taken);
  return NULL;
}

/* Leaves one of a ring of two in @taken. */
static void
spoil_loan (GType type, TestFate *fates, GThreadFunc take)
{
  gpointer ring = node_new_ring (type, 2, fates);
  GWeakRef both[2];

  g_weak_ref_init (&both[0], take == take_through_weak_ref ? ring : NULL);
  g_weak_ref_init (&both[1], take == take_through_weak_ref ? node_get_next (ring) : NULL);
  g_object_unref (ring);

  before_loan = take;
  g_assert_true (gc_collector_start ());
  complete_cycle ();
  g_assert_null (before_loan);
  assert_all_alive (fates, 2);

  g_weak_ref_clear (&both[0]);
  g_weak_ref_clear (&both[1]);
}

static void
test_loan_keeps_weak_refs (GType type)
{
  TestFate fates[2] = { 0 };
  gpointer other;

  spoil_loan (type, fates, take_through_weak_ref);
  other = g_object_ref (node_get_next (taken));
  g_clear_object (&taken);

  taken = g_weak_ref_get (&weak_ref);
  g_assert_true (taken == node_get_next (other));
  g_clear_object (&taken);

  g_object_unref (other);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
join_group (GType type, GThreadFunc take)
{
  TestFate fates[2] = { 0 };

  spoil_loan (type, fates, take);
  gc_signal_connect (taken, "poked", G_CALLBACK (count_call), taken, G_CONNECT_DEFAULT);
  collect_full ();
  assert_all_alive (fates, 2);

  g_clear_object (&taken);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
test_loan_then_group (GType type)
{
  join_group (type, take_through_weak_ref);
  join_group (type, take_through_pointer);
}

static void
test_loan_dropped_at_once (GType type)
{
  TestFate fates[2] = { 0 };

  after_loan = drop_taken;
  spoil_loan (type, fates, take_through_weak_ref);
  collect_full ();
  assert_all_dead (fates, 2);
}

/* Guards */

typedef struct
{
  TestGate has_come;
  TestGate may_go_on;
  gpointer object; /* what the guard is told of */
} Delay;

static GToggleNotify guard;
static Delay *next_delay;

static void
notify_guard (gpointer data, GObject *object, gboolean is_last)
{
  Delay *delay = is_last ? g_atomic_pointer_exchange (&next_delay, NULL) : NULL;

  if (delay != NULL)
    {
      gate_open (&delay->has_come);
      gate_wait (&delay->may_go_on);
      object = delay->object;
    }
  guard (data, object, is_last);
}

void
__wrap_g_object_add_toggle_ref (GObject *object, GToggleNotify notify, gpointer data)
{
  if (gc_region_contains (object))
    {
      guard = notify;
      notify = notify_guard;
    }
  __real_g_object_add_toggle_ref (object, notify, data);
}

void
__wrap_g_object_remove_toggle_ref (GObject *object, GToggleNotify notify, gpointer data)
{
  __real_g_object_remove_toggle_ref (object, gc_region_contains (object) ? notify_guard : notify,
                                     data);
}

static void
revive (gpointer object, gpointer fate)
{
  ((TestFate *) fate)->on_dispose = NULL;
  taken = g_object_ref (object);
}

/* Returns a worker that has dropped the last reference to a revived object but its guard's, and has
 * yet to tell the guard. */
static GThread *
start_last_unref (TestFate *fate, Delay *delay)
{
  GThread *worker;

  *fate = (TestFate){ .on_dispose = revive, .user_data = fate };
  g_object_unref (node_new (TEST_TYPE_RESIDENT, fate));
  g_weak_ref_set (&weak_ref, taken);

  delay->object = taken;
  next_delay = delay;
  worker = g_thread_new ("worker", drop_taken, NULL);
  gate_wait (&delay->has_come);
  return worker;
}

static void
test_guard_awaits_notification (void)
{
  Delay delay = { 0 };
  TestFate fate;
  GThread *worker = start_last_unref (&fate, &delay);

  collect_full ();
  assert_fate (&fate, 1, 0);

  gate_open (&delay.may_go_on);
  g_thread_join (worker);
  collect_full ();
  assert_fate (&fate, 2, 1);
}

/* A weak reference hides from the heap that a notification is on its way. */
static void
test_guard_ignores_late_notification (void)
{
  GcInstance reused_slot = { .hold = GC_HOLD_GUARDED };
  Delay delay = { 0 };
  TestFate fate;
  GThread *worker = start_last_unref (&fate, &delay);
  gpointer object = g_weak_ref_get (&weak_ref);

  collect_full ();
  g_object_unref (object);
  collect_full ();
  assert_fate (&fate, 2, 1);

  delay.object = &reused_slot;
  gate_open (&delay.may_go_on);
  g_thread_join (worker);
  g_assert_cmpint (reused_slot.hold, ==, GC_HOLD_GUARDED);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);

  add_managed_test ("/unrefs/loan/keeps-weak-refs", test_loan_keeps_weak_refs);
  add_managed_test ("/unrefs/loan/then-group", test_loan_then_group);
  add_managed_test ("/unrefs/loan/dropped-at-once", test_loan_dropped_at_once);
  if (residence_is_on ())
    {
      g_test_add_func ("/unrefs/guard/awaits-notification", test_guard_awaits_notification);
      g_test_add_func ("/unrefs/guard/late-notification", test_guard_ignores_late_notification);
    }
  return g_test_run ();
}
