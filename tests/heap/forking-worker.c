/* A worker forks while the heap's thread is at work. The program is linked so that it can hold that
 * thread where it has swept or scavenged a page. */
#include <sys/wait.h>
#include <unistd.h>

#include "by-hand.h"
#include "heap/base/world.h"
#include "heap/growth/limits.h"
#include "heap/memory/page.h"
#include "heap/memory/usage.h"
#include "heap/teardown/teardown.h"

/* Opens when the fork has happened, or is waiting for the heap's thread. */
static TestGate *forked;
static GThread *worker;
static __thread gboolean is_forking;
static gboolean forks_in_sweep, forks_in_pause;

static gpointer
fork_and_check (gpointer unused)
{
  TestFate fates[3] = { 0 };
  pid_t child;
  int status;

  is_forking = TRUE;
  child = fork ();
  is_forking = FALSE;
  g_assert_cmpint (child, >=, 0);
  if (child == 0)
    {
      alarm (60);
      g_assert_false (gc_teardown_is_running ());
      drop_chain (TEST_TYPE_RESIDENT, 3, fates);
      collect_full ();
      assert_all_dead (fates, 3);
      _exit (0);
    }

  gate_open (forked);
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
  return NULL;
}

static void
have_worker_fork (void)
{
  forked = g_new0 (TestGate, 1);
  worker = g_thread_new ("forker", fork_and_check, NULL);
  gate_wait (forked);
}

static void
join_worker (void)
{
  g_assert_nonnull (worker);
  g_thread_join (g_steal_pointer (&worker));
  g_clear_pointer (&forked, g_free);
  collect_full ();
}

void real_place_page (GcPage *page) __asm__("__real_gc_pool_place_page");
void place_page (GcPage *page) __asm__("__wrap_gc_pool_place_page");
int real_yield (void) __asm__("__real_sched_yield");
int yield (void) __asm__("__wrap_sched_yield");

static gboolean
is_a_worker_waiting (void)
{
  for (GcWorker *record = gc_world_list_workers (); record != NULL; record = record->next)
    if (gc_atomic_load (&record->is_waiting))
      return TRUE;
  return FALSE;
}

void
place_page (GcPage *page)
{
  if (forks_in_pause)
    {
      forks_in_pause = FALSE;
      forked = g_new0 (TestGate, 1);
      worker = g_thread_new ("forker", fork_and_check, NULL);
      wait_until (is_a_worker_waiting ());
    }
  if (forks_in_sweep)
    {
      forks_in_sweep = FALSE;
      have_worker_fork ();
    }
  real_place_page (page);
}

int
yield (void)
{
  if (is_forking)
    gate_open (forked);
  return real_yield ();
}

static void
test_in_sweep (void)
{
  drop_chain (TEST_TYPE_NODE, 10, NULL);
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());
  forks_in_sweep = TRUE;
  g_assert_true (gc_collector_sweep (GC_NO_DEADLINE));
  join_worker ();
}

/* The fork has taken some of the library's locks by the time that it waits for the pause. */
static void
test_in_pause (void)
{
  while (gc_usage_young_size () < gc_limits_nursery_limit () / 4 * 3)
    g_object_unref (gc_object_new (TEST_TYPE_NODE));
  forks_in_pause = TRUE;
  g_assert_true (gc_collector_scavenge ());
  join_worker ();
}

static void
fork_in_dispose (gpointer object, gpointer unused)
{
  have_worker_fork ();
}

static void
test_in_teardown (void)
{
  TestFate fate = { .on_dispose = fork_in_dispose };

  drop_chain (TEST_TYPE_RESIDENT, 1, &fate);
  collect_young ();
  join_worker ();
  assert_dead (&fate);
}

static const GcGroupHooks *real_hooks;

/* Where Python's bridge would wait for the forking thread's lock. */
static void
fork_before_lock (void)
{
  gc_set_group_hooks (real_hooks);
  have_worker_fork ();
  real_hooks->lock ();
}

static void
test_in_survey (void)
{
  g_autoptr (GObject) owner = gc_object_new (TEST_TYPE_NODE);
  GcGroupHooks hooks = *gc_group_hooks;

  node_take_next (owner, node_new (TEST_TYPE_FOREIGN, NULL));
  g_assert_true (gc_collector_start ());
  g_assert_cmpint (heap_status ().phase, ==, GC_PHASE_SURVEY);

  real_hooks = gc_group_hooks;
  hooks.lock = fork_before_lock;
  gc_set_group_hooks (&hooks);
  complete_cycle ();
  join_worker ();
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/forking-worker/in-sweep", test_in_sweep);
  g_test_add_func ("/forking-worker/in-pause", test_in_pause);
  g_test_add_func ("/forking-worker/in-teardown", test_in_teardown);
  g_test_add_func ("/forking-worker/in-survey", test_in_survey);
  return g_test_run ();
}
