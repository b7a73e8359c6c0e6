/* The idle source on the default context. */
#include <fcntl.h>
#include <glib-unix.h>
#include <sys/wait.h>
#include <unistd.h>

#include "heap/memory/usage.h"
#include "idle/idle.h"
#include "idle/scheduler.h"
#include "loop.h"

static gboolean
keep_going (gpointer data)
{
  return G_SOURCE_CONTINUE;
}

static void
unref_data (gpointer object, gpointer data)
{
  g_object_unref (data);
}

static void
note_source (gpointer object, gpointer data)
{
  *(GSource **) data = g_main_current_source ();
}

static gboolean
drop (gpointer object)
{
  g_object_unref (object);
  return G_SOURCE_REMOVE;
}

static gpointer
clear_next (gpointer node)
{
  node_set_next (node, NULL);
  return NULL;
}

static void
test_garbage_without_allocation (void)
{
  GSource *source = NULL;
  TestFate fate = { .on_dispose = note_source, .user_data = &source };
  TestFate on_thread = { 0 };
  g_autoptr (TestNode) owner = node_new (TEST_TYPE_NODE, NULL);
  gpointer cycle = new_old_cycle (&fate);

  node_take_next (owner, new_old_cycle (&on_thread));
  iterate_until_asleep ();
  assert_alive (&fate);

  run_on_thread (clear_next, owner);
  iterate_until_asleep ();
  assert_dead (&on_thread);

  g_idle_add (drop, cycle);
  iterate_until_asleep ();
  assert_dead (&fate);
  g_assert_cmpint (g_source_get_priority (source), >, G_PRIORITY_LOW);
}

/* No collection can see the second cycle die before the first one's dispose has run. */
static void
test_follow_up (void)
{
  TestFate fates[3] = { 0 };
  gpointer cycle = new_old_cycle (&fates[0]);

  for (guint i = 1; i < G_N_ELEMENTS (fates); i++)
    {
      fates[i] = (TestFate){ .on_dispose = unref_data, .user_data = cycle };
      cycle = new_old_cycle (&fates[i]);
    }
  g_object_unref (cycle);

  iterate_until_asleep ();
  for (guint i = 0; i < G_N_ELEMENTS (fates); i++)
    assert_dead (&fates[i]);
}

static void
check_collects_though_starved (guint hog)
{
  TestFate fate = { 0 };

  g_object_unref (new_old_cycle (&fate));
  iterate_until (NULL, &fate.n_finalized, 1);
  g_source_remove (hog);
}

static void
test_starved_by_idle (void)
{
  check_collects_though_starved (g_idle_add_full (G_PRIORITY_HIGH, keep_going, NULL, NULL));
}

static gboolean
leave_unread (int fd, GIOCondition condition, gpointer data)
{
  return G_SOURCE_CONTINUE;
}

static void
test_starved_by_descriptor (void)
{
  int fd = open ("/dev/zero", O_RDONLY | O_CLOEXEC);

  check_collects_though_starved (g_unix_fd_add (fd, G_IO_IN, leave_unread, NULL));
  close (fd);
}

static gint64
always_late (gint64 now)
{
  return now - 1;
}

static void
test_starved_by_frames (void)
{
  gc_idle_set_frame_deadline_func (always_late);
  check_collects_though_starved (g_timeout_add_seconds (1000, keep_going, NULL));
  gc_idle_set_frame_deadline_func (NULL);
}

/* Returns the priority of the source that tears down, once @growth has come since the collection.
 */
static int
tear_down_after (gssize growth)
{
  GSource *source = NULL;
  TestFate fate = { .on_dispose = note_source, .user_data = &source };
  gpointer cycle = new_old_cycle (&fate);
  gint64 start = g_get_monotonic_time ();

  iterate_until_asleep ();
  g_object_unref (cycle);
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());

  for (int i = 0; i < 3; i++)
    {
      gc_usage_count_external (growth / 3);
      gc_scheduler_update_debt (start + i * G_TIME_SPAN_MINUTE);
    }
  gc_usage_reset_young (); /* or a young collection would come first */
  while (fate.n_disposed == 0)
    {
      g_usleep (10 * G_TIME_SPAN_MILLISECOND); /* forced slices are some way apart */
      g_main_context_iteration (NULL, FALSE);
    }
  iterate_until (NULL, &fate.n_finalized, 1);
  gc_usage_count_external (-growth / 3 * 3);
  return g_source_get_priority (source);
}

static void
test_behind (void)
{
  g_assert_cmpint (tear_down_after (1024 * 1024), >, G_PRIORITY_LOW);
  g_assert_cmpint (tear_down_after (8 * 1024 * 1024), <, G_PRIORITY_HIGH);
}

static void
collect_in_nested_loop (gpointer object, gpointer data)
{
  TestFate *inner = data;

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, inner));
  iterate_until (NULL, &inner->n_finalized, 1);
}

static void
test_loop_in_dispose (void)
{
  TestFate inner = { 0 };
  TestFate outer = { .on_dispose = collect_in_nested_loop, .user_data = &inner };

  g_object_unref (new_old_cycle (&outer));
  iterate_until (NULL, &outer.n_finalized, 1);
  assert_dead (&inner);
  assert_dead (&outer);
}

static gpointer
uninhibit (gpointer data)
{
  gc_heap_uninhibit (gc_heap_get_default ());
  return NULL;
}

static void
test_inhibited (void)
{
  TestFate fate = { 0 };

  g_object_unref (new_old_cycle (&fate));
  gc_heap_inhibit (gc_heap_get_default ());
  iterate_until_asleep ();
  assert_alive (&fate);

  run_on_thread (uninhibit, NULL);
  iterate_until (NULL, &fate.n_finalized, 1);
}

static void
test_postponed (void)
{
  TestFate fate = { 0 };
  TestGate gates[2] = { 0 };
  GThread *thread;

  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());
  thread = g_thread_new ("entered", stay_entered, gates);
  gate_wait (&gates[0]);

  iterate_until_dozing (50);
  assert_alive (&fate);

  gate_open (&gates[1]);
  iterate_until (NULL, &fate.n_finalized, 1);
  g_thread_join (thread);
}

static void
test_disabled (void)
{
  TestFate fate = { 0 };
  gpointer cycle = new_old_cycle (&fate);

  gc_idle_set_enabled (FALSE);
  g_object_unref (cycle);
  iterate_until_asleep ();
  assert_alive (&fate);

  /* Though a loop owns the context, it is up to allocation now. */
  g_assert_true (g_main_context_acquire (NULL));
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());
  for (gsize i = 0; i < 1000000 && fate.n_finalized == 0; i++)
    g_object_unref (node_new_ring (TEST_TYPE_NODE, 1, NULL));
  g_main_context_release (NULL);
  assert_dead (&fate);

  gc_idle_set_enabled (TRUE);
}

static void
test_fork (void)
{
  TestFate fate = { 0 };
  int status;
  pid_t child;

  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());

  child = fork ();
  g_assert_cmpint (child, >=, 0);
  iterate_until (NULL, &fate.n_finalized, 1);
  if (child == 0)
    _exit (0);

  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
}

static void
test_notify_idle (void)
{
  GcHeap *heap = gc_heap_get_default ();
  TestFate fate = { 0 };

  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());

  g_assert_true (gc_heap_notify_idle (heap, 0));
  assert_alive (&fate);
  while (gc_heap_notify_idle (heap, G_MAXINT64))
    g_thread_yield ();
  assert_dead (&fate);

  /* It starts collections by itself too. */
  fate = (TestFate){ 0 };
  g_object_unref (new_old_cycle (&fate));
  while (fate.n_finalized == 0)
    {
      gc_heap_notify_idle (heap, g_get_monotonic_time () + 5000);
      g_usleep (5000);
    }
}

static void
test_notify_idle_while_inhibited (void)
{
  GcHeap *heap = gc_heap_get_default ();
  g_autoptr (GObject) watched = g_object_new (G_TYPE_OBJECT, NULL);

  gc_watch (watched);
  collect_full ();
  g_assert_true (gc_collector_start ());

  gc_heap_inhibit (heap);
  g_assert_false (gc_heap_notify_idle (heap, G_MAXINT64));
  gc_heap_uninhibit (heap);
  g_assert_true (gc_heap_notify_idle (heap, 0));
  collect_full ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_test_add_func ("/source/fork", test_fork);
  g_test_add_func ("/source/garbage-without-allocation", test_garbage_without_allocation);
  g_test_add_func ("/source/follow-up", test_follow_up);
  g_test_add_func ("/source/starved/idle", test_starved_by_idle);
  g_test_add_func ("/source/starved/descriptor", test_starved_by_descriptor);
  g_test_add_func ("/source/starved/frames", test_starved_by_frames);
  g_test_add_func ("/source/loop-in-dispose", test_loop_in_dispose);
  g_test_add_func ("/source/inhibited", test_inhibited);
  g_test_add_func ("/source/postponed", test_postponed);
  g_test_add_func ("/source/notify-idle", test_notify_idle);
  g_test_add_func ("/source/notify-idle-while-inhibited", test_notify_idle_while_inhibited);
  g_test_add_func ("/source/disabled", test_disabled);
  g_test_add_func ("/source/behind", test_behind);

  return g_test_run ();
}
