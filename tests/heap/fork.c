/* A child of fork() has a whole heap and no other thread, whatever the parent was at. */
#include <sys/wait.h>
#include <unistd.h>

#include "by-hand.h"

#define DEPTH 14
#define N_NODES (((gsize) 1 << DEPTH) - 1)

static GObject *tree;
static TestFate fates[3];

static void
check_heap (void)
{
  g_object_unref (tree_new (DEPTH));
  collect_full ();
  g_assert_cmpuint (tree_count (tree), ==, N_NODES);
  assert_all_dead (fates, 3);
}

static gpointer
fork_and_check (gpointer unused)
{
  pid_t child = fork ();
  int status;

  g_assert_cmpint (child, >=, 0);
  if (child == 0)
    {
      alarm (60);
      check_heap ();
      g_assert_cmpint (gc_object_is_resident (gc_object_new (TEST_TYPE_NODE)), ==,
                       residence_is_on ());
      _exit (0);
    }

  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
  return NULL;
}

static void
leave_garbage (void)
{
  memset (fates, 0, sizeof fates);
  drop_chain (TEST_TYPE_RESIDENT, 3, fates);
}

static void
test_in_every_phase (void)
{
  gboolean (*const steps[]) (void) = { gc_collector_scavenge, gc_collector_start,
                                       gc_collector_finish };

  for (int round = 0; round < 3; round++)
    for (gsize n_steps = 0; n_steps <= G_N_ELEMENTS (steps); n_steps++)
      {
        g_object_unref (tree_new (DEPTH));
        leave_garbage ();
        for (gsize i = 0; i < n_steps; i++)
          g_assert_true (steps[i]());
        fork_and_check (NULL);
        check_heap ();
      }
}

/* The thread that forks is the child's main thread, and so its heap's. */
static void
test_from_another_thread (void)
{
  leave_garbage ();
  g_assert_true (gc_collector_start ());
  run_on_thread (fork_and_check, NULL);
  check_heap ();
}

/* In the child that thread is gone, and will never leave. */
static void
test_with_an_entered_thread (void)
{
  TestGate gates[2] = { 0 };
  GThread *thread;

  leave_garbage ();
  thread = g_thread_new ("entered", stay_entered, gates);
  gate_wait (&gates[0]);
  fork_and_check (NULL);
  gate_open (&gates[1]);
  g_thread_join (thread);
  check_heap ();
}

static void
fork_here (gpointer object, gpointer child)
{
  *(pid_t *) child = fork ();
}

static void
test_in_dispose (void)
{
  pid_t child = -1;
  int status;

  leave_garbage ();
  fates[1] = (TestFate){ .on_dispose = fork_here, .user_data = &child };
  check_heap ();
  if (child == 0)
    _exit (0);
  g_assert_cmpint (child, >, 0);
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  gc_collector_set_n_helpers (2);
  tree = tree_new (DEPTH);
  g_test_add_func ("/fork/in-every-phase", test_in_every_phase);
  g_test_add_func ("/fork/from-another-thread", test_from_another_thread);
  g_test_add_func ("/fork/with-an-entered-thread", test_with_an_entered_thread);
  g_test_add_func ("/fork/in-dispose", test_in_dispose);
  return g_test_run ();
}
