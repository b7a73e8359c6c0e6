/* Other threads are slowed down while teardown is behind. The program is linked so that it can
 * count their naps. */
#include "by-hand.h"

static int n_naps;

void count_nap (gulong microseconds) __asm__("__wrap_g_usleep");

void
count_nap (gulong microseconds)
{
  g_atomic_int_inc (&n_naps);
}

static gpointer
allocate (gpointer is_entered)
{
  if (is_entered != NULL)
    gc_heap_enter (gc_heap_get_default ());
  for (int i = 0; i < 10000; i++)
    g_object_unref (gc_object_new (TEST_TYPE_NODE));
  if (is_entered != NULL)
    gc_heap_leave (gc_heap_get_default ());
  return NULL;
}

static int
count_naps (gboolean is_entered)
{
  g_atomic_int_set (&n_naps, 0);
  run_on_thread (allocate, GINT_TO_POINTER (is_entered));
  return g_atomic_int_get (&n_naps);
}

static gpointer
drop_ring (gpointer unused)
{
  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 70000, NULL));
  return NULL;
}

static void
test_backlog (void)
{
  run_on_thread (drop_ring, NULL);
  g_assert_true (gc_collector_scavenge ());
  g_assert_cmpint (count_naps (FALSE), ==, 0);

  g_assert_false (gc_collector_tear_down (0));
  g_assert_cmpint (count_naps (TRUE), ==, 0);
  g_assert_cmpint (count_naps (FALSE), >, 0);

  /* The heap's thread has been waiting for them, and has got no further. */
  g_assert_cmpint (count_naps (FALSE), ==, 0);

  g_assert_false (gc_collector_tear_down (0));
  g_assert_true (gc_collector_tear_down (GC_NO_DEADLINE));
  g_assert_cmpint (count_naps (FALSE), ==, 0);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/throttle/backlog", test_backlog);
  return g_test_run ();
}
