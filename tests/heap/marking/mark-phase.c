/* How much work marking is, and how much of it is left to the final pause. All in bytes. */
#include "by-hand.h"
#include "heap/marking/mark-phase.h"

#define MIB ((gsize) 1 << 20)

static void
mark_until_converged (void)
{
  g_assert_true (gc_collector_start ());
  while (!gc_collector_step (GC_NO_DEADLINE, G_MAXSIZE))
    g_thread_yield ();
}

static void
test_shaded_tree_puts_final_pause_off (void)
{
  g_autoptr (GObject) root = gc_object_new (TEST_TYPE_NODE);
  TestNode *holder = gc_object_new (TEST_TYPE_NODE);
  GObject *tree = tree_new (15);

  /* Hidden from the scan for roots, as a reference that has hopped ahead of it would be. */
  gc_take_field (holder, &holder->next, tree);
  gc_take_field (holder, &holder->other, holder);
  mark_until_converged ();
  g_assert_false (is_marked (tree));

  node_set_next (root, tree);
  g_assert_true (heap_status ().marking_converged);
  g_assert_false (gc_collector_try_to_finish ());
  g_assert_cmpint (heap_status ().phase, ==, GC_PHASE_MARK);

  while (!gc_collector_try_to_finish ())
    continue;
  complete_cycle ();
  g_assert_cmpuint (tree_count (tree), ==, (1 << 15) - 1);
  g_clear_object (&root);
  collect_full ();
}

static gsize
measure_marking (void)
{
  gsize work;

  mark_until_converged ();
  work = gc_mark_phase_work_done ();
  complete_cycle ();
  return work;
}

/* The head is made last, so the first scan reads all of the list before it. */
static void
test_roots_are_found_sooner_the_second_time (void)
{
  GObject *list = NULL;
  gsize first;

  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  gc_collector_fix_nursery_size (64 * MIB);
  for (guint i = 0; i < 50000; i++)
    {
      TestNode *node = gc_object_new (TEST_TYPE_NODE);

      gc_take_field (node, &node->next, list);
      list = G_OBJECT (node);
    }
  gc_collector_fix_nursery_size (0);

  first = measure_marking ();
  g_assert_cmpuint (measure_marking (), <, first / 4 * 3);
  g_object_unref (list);
  collect_full ();
}

static GObject *
list_of_size (gsize size)
{
  static char text[1024];
  GObject *list = NULL;

  memset (text, 'a', sizeof text - 1);
  for (gsize i = 0; i < size / sizeof text; i++)
    {
      TestNode *node = gc_object_new (TEST_TYPE_NODE);

      node_set_name (node, text);
      gc_take_field (node, &node->next, list);
      list = G_OBJECT (node);
    }
  return list;
}

static gsize
size_left_to_final_pause (gsize live_size, guint n_helpers)
{
  g_autoptr (GObject) live = list_of_size (live_size);
  TestNode *garbage = (TestNode *) list_of_size (10 * MIB);
  gsize size;

  collect_full ();
  gc_take_field (garbage, &garbage->other, garbage);
  gc_collector_set_n_helpers (n_helpers);
  mark_until_converged ();
  size = heap_status ().unmarked_size;
  complete_cycle ();
  gc_collector_set_n_helpers (0);

  g_clear_object (&live);
  collect_full ();
  return size;
}

static void
test_pieces_are_cut_where_that_is_cheap (void)
{
  g_assert_cmpuint (size_left_to_final_pause (28 * MIB, 1), <, 2 * MIB);
  g_assert_cmpuint (size_left_to_final_pause (28 * MIB, 0), >, 10 * MIB);
  g_assert_cmpuint (size_left_to_final_pause (MIB, 1), >, 10 * MIB);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/mark-phase/roots-are-found-sooner-the-second-time",
                   test_roots_are_found_sooner_the_second_time);
  g_test_add_func ("/mark-phase/shaded-tree-puts-final-pause-off",
                   test_shaded_tree_puts_final_pause_off);
  g_test_add_func ("/mark-phase/pieces-are-cut-where-that-is-cheap",
                   test_pieces_are_cut_where_that_is_cheap);
  return g_test_run ();
}
