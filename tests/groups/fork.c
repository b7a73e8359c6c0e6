/* A worker forks while the heap's thread is tearing down. */
#include <sys/wait.h>
#include <unistd.h>

#include "fixtures.h"
#include "groups/fork-gate.h"

typedef struct
{
  GThread *worker;
  TestGate is_about_to_fork;
  int is_disposing;
  gint64 waited;
  gboolean child_saw_dispose;
} Fork;

static gpointer
fork_and_ask (gpointer data)
{
  Fork *self = data;
  gint64 start = g_get_monotonic_time ();
  pid_t child;
  int status;

  gate_open (&self->is_about_to_fork);
  child = fork ();
  if (child == 0)
    _exit (g_atomic_int_get (&self->is_disposing));

  self->waited = g_get_monotonic_time () - start;
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  self->child_saw_dispose = status != 0;
  return NULL;
}

static void
start_worker (Fork *self)
{
  g_atomic_int_set (&self->is_disposing, TRUE);
  self->worker = g_thread_new ("forker", fork_and_ask, self);
  gate_wait (&self->is_about_to_fork);
}

static void
linger (gpointer object, gpointer data)
{
  Fork *self = data;

  start_worker (self);
  g_usleep (15 * G_TIME_SPAN_MILLISECOND);
  g_atomic_int_set (&self->is_disposing, FALSE);
}

static void
join_worker (gpointer object, gpointer data)
{
  Fork *self = data;

  start_worker (self);
  g_thread_join (self->worker);
}

/* On a busy machine its patience may run out first. */
static void
test_waits_for_teardown (void)
{
  Fork self = { 0 };
  TestFate fate = { .on_dispose = linger, .user_data = &self };

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, &fate));
  collect_full ();
  g_thread_join (self.worker);
  g_assert_true (!self.child_saw_dispose || self.waited >= 50 * G_TIME_SPAN_MILLISECOND);
}

static void
test_teardown_waits_for_it (void)
{
  Fork self = { 0 };
  TestFate fate = { .on_dispose = join_worker, .user_data = &self };

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, &fate));
  collect_full ();
  g_assert_true (self.child_saw_dispose);
  assert_dead (&fate);
}

static void
test_own_fork_holds_nothing_up (void)
{
  TestFate fate = { 0 };

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, &fate));
  gc_fork_gate_close (G_TIME_SPAN_HOUR);
  collect_full ();
  gc_fork_gate_open ();
  assert_dead (&fate);
}

static gpointer
keep_closed (gpointer data)
{
  TestGate *gates = data;

  gc_fork_gate_close (5 * G_TIME_SPAN_SECOND);
  gate_open (&gates[0]);
  gate_wait (&gates[1]);
  gc_fork_gate_open ();
  return NULL;
}

/* The fork is waiting for a lock that the heap's thread has. */
static void
test_optional_work_is_left (void)
{
  TestGate gates[2] = { 0 };
  GThread *worker = g_thread_new ("forker", keep_closed, gates);

  gate_wait (&gates[0]);
  g_assert_false (gc_fork_gate_try_enter ());
  gate_open (&gates[1]);
  g_thread_join (worker);

  g_assert_true (gc_fork_gate_try_enter ());
  gc_fork_gate_leave ();
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  g_test_add_func ("/fork/waits-for-teardown", test_waits_for_teardown);
  g_test_add_func ("/fork/teardown-waits-for-it", test_teardown_waits_for_it);
  g_test_add_func ("/fork/own-fork-holds-nothing-up", test_own_fork_holds_nothing_up);
  g_test_add_func ("/fork/optional-work-is-left", test_optional_work_is_left);
  return g_test_run ();
}
