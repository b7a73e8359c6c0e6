/* The helper threads, as the system sees them, and the work that they do alone. */
#include "heap/base/helpers.h"

#include <signal.h>

#include "by-hand.h"

#define DEPTH 17
#define N_NODES (((gsize) 1 << DEPTH) - 1)

#define HELPER "Name:\tgcobj-helper\n"

static guint n_other_threads;

/* The contents of /proc/self/task/N/status for each thread where it starts with @prefix. */
static GPtrArray *
list_threads (const char *prefix)
{
  GPtrArray *found = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GDir) tasks = g_dir_open ("/proc/self/task", 0, NULL);
  const char *task;

  while ((task = g_dir_read_name (tasks)) != NULL)
    {
      g_autofree char *path = g_build_filename ("/proc/self/task", task, "status", NULL);
      g_autofree char *status = NULL;

      if (g_file_get_contents (path, &status, NULL, NULL) && g_str_has_prefix (status, prefix))
        g_ptr_array_add (found, g_steal_pointer (&status));
    }
  return found;
}

static guint
count_helpers (const char *status_line)
{
  g_autoptr (GPtrArray) helpers = list_threads (HELPER);
  guint count = 0;

  for (guint i = 0; i < helpers->len; i++)
    count += strstr (helpers->pdata[i], status_line) != NULL;
  return count;
}

/* Not by name, which a helper that has just started does not have yet. */
static guint
count_new_threads (void)
{
  g_autoptr (GPtrArray) threads = list_threads ("");

  return threads->len - n_other_threads;
}

static void
use_helpers (guint n_helpers)
{
  gc_collector_set_n_helpers (0);
  wait_until (count_new_threads () == 0);
  gc_collector_set_n_helpers (n_helpers);
}

static void
test_life (void)
{
  static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGCHLD, SIGALRM, SIGPIPE };
  g_autoptr (GPtrArray) helpers = NULL;
  g_autoptr (GObject) tree = NULL;
  sigset_t own_mask;

  use_helpers (3);
  g_object_unref (gc_object_new (TEST_TYPE_NODE));
  collect_young ();
  g_assert_cmpuint (count_new_threads (), ==, 0);

  tree = tree_new (DEPTH);
  collect_full ();
  wait_until (count_helpers ("State:\tS") == 3);
  helpers = list_threads (HELPER);
  g_assert_cmpuint (helpers->len, ==, 3);
  g_assert_cmpuint (tree_count (tree), ==, N_NODES);

  pthread_sigmask (SIG_SETMASK, NULL, &own_mask);
  for (guint i = 0; i < helpers->len; i++)
    {
      guint64 blocked = g_ascii_strtoull (strstr (helpers->pdata[i], "SigBlk:\t") + 8, NULL, 16);

      for (gsize j = 0; j < G_N_ELEMENTS (signals); j++)
        {
          g_assert_true (blocked >> (signals[j] - 1) & 1);
          g_assert_false (sigismember (&own_mask, signals[j]));
        }
    }

  gc_collector_set_n_helpers (1);
  wait_until (count_new_threads () == 1);
}

static void
test_count (gconstpointer n_helpers)
{
  GObject *tree, *chain;

  use_helpers (GPOINTER_TO_UINT (n_helpers));
  tree = tree_new (DEPTH);
  chain = node_new_chain (TEST_TYPE_NODE, N_NODES, NULL);
  for (int round = 0; round < 3; round++)
    {
      g_object_unref (tree_new (DEPTH - 3));
      collect_full ();
      g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 2 * N_NODES);
    }
  g_assert_cmpuint (tree_count (tree), ==, N_NODES);
  g_assert_cmpuint (node_count_chain (chain), ==, N_NODES);
  g_assert_cmpuint (count_new_threads (), <=, GPOINTER_TO_UINT (n_helpers));

  g_object_unref (tree);
  g_object_unref (chain);
  collect_full ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

/* Helpers mark every resident while the heap's thread does nothing, and leave guests to it. */
static void
test_concurrent_marking (void)
{
  TestFate fates[2] = { 0 };
  GObject *chain;
  gpointer last, guest, behind_guest;

  use_helpers (0);
  last = chain = node_new_chain (TEST_TYPE_NODE, N_NODES, NULL);
  while (node_get_next (last) != NULL)
    last = node_get_next (last);
  guest = node_take_next (last, node_new (TEST_TYPE_GUEST, &fates[0]));
  behind_guest = node_take_next (guest, node_new (TEST_TYPE_RESIDENT, &fates[1]));
  collect_full ();

  use_helpers (2);
  g_assert_true (gc_collector_start ());
  wait_until (!gc_helpers_are_on (GC_JOB_MARK));
  g_assert_cmpint (is_marked (last), ==, gc_object_is_resident (last));
  g_assert_false (is_marked (behind_guest));
  g_assert_true (heap_status ().marking_has_work);

  complete_cycle ();
  assert_all_alive (fates, 2);
  g_object_unref (chain);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
note_threads (const GcEvent *event, gpointer n_threads)
{
  if (event->work == GC_WORK_SCAVENGE)
    *(guint *) n_threads = event->n_threads;
}

static void
test_only_large_scavenges_share (void)
{
  g_autoptr (GObject) tree = NULL;
  guint n_threads = 0;

  /* The size of one young collection is the forecast for the next. */
  use_helpers (0);
  make_old ();
  use_helpers (2);
  tree = tree_new (5);
  gc_events_listen (note_threads, &n_threads);
  collect_young ();
  gc_events_unlisten (note_threads, &n_threads);
  g_assert_cmpuint (n_threads, ==, 1);
  g_assert_cmpuint (count_new_threads (), ==, 0);

  gc_collector_fix_nursery_size (G_MAXINT);
  node_take_next (tree, tree_new (DEPTH));
  collect_young ();
  gc_collector_fix_nursery_size (0);
  g_assert_cmpuint (count_new_threads (), ==, 2);
  g_assert_cmpuint (tree_count (node_get_next (tree)), ==, N_NODES);
}

int
main (int argc, char **argv)
{
  static TestGate never;

  by_hand_init (&argc, &argv);

  /* ThreadSanitizer starts a thread of its own along with the program's first. */
  g_thread_unref (g_thread_new ("bystander", (GThreadFunc) (GCallback) gate_wait, &never));
  n_other_threads = count_new_threads ();

  g_test_add_func ("/helpers/life", test_life);
  g_test_add_func ("/helpers/concurrent-marking", test_concurrent_marking);
  g_test_add_func ("/helpers/only-large-scavenges-share", test_only_large_scavenges_share);
  g_test_add_data_func ("/helpers/count/0", GUINT_TO_POINTER (0), test_count);
  g_test_add_data_func ("/helpers/count/1", GUINT_TO_POINTER (1), test_count);
  g_test_add_data_func ("/helpers/count/5", GUINT_TO_POINTER (5), test_count);
  return g_test_run ();
}
