/* A failure at each page allocation and thread start: a clean retry, or a clear error. */
#include "by-hand.h"
#include "heap/base/debug.h"

#define DEPTH 13
#define N_ITEMS 40000

static gpointer
build_on_thread (gpointer owner)
{
  g_autofree char *text = g_strnfill (300000, 't');
  gpointer chain = node_take_next (owner, node_new_chain (TEST_TYPE_NODE, 100, NULL));

  node_set_name (chain, text);
  node_set_name (node_get_next (chain), "small");
  return NULL;
}

/* Takes pages of every kind: in allocation, on another thread, and inside the collector's pauses,
 * which copy stores. Then checks all of it. */
static void
use_the_heap (void)
{
  g_autofree char *text = g_strnfill (300000, 'h');
  TestFate fates[2][3] = { 0 };
  GObject *owner = node_new (TEST_TYPE_GUEST, NULL);
  GObject *tree = tree_new (DEPTH);
  GcArray *small = gc_array_new (G_TYPE_OBJECT);
  GcArray *large = gc_array_new (G_TYPE_OBJECT);
  g_autoptr (GObject) last = NULL;

  drop_chain (TEST_TYPE_RESIDENT, 3, fates[0]);
  drop_chain (TEST_TYPE_GUEST, 3, fates[1]);
  node_set_name (owner, text);
  node_set_name (tree, "tree");
  gc_array_append (small, owner);
  for (int i = 0; i < N_ITEMS; i++)
    gc_array_append (large, tree);
  run_on_thread (build_on_thread, owner);
  g_object_unref (owner);
  g_object_unref (tree);
  make_old ();
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);

  last = g_list_model_get_item (G_LIST_MODEL (large), N_ITEMS - 1);
  g_assert_true (last == tree);
  g_assert_cmpuint (tree_count (tree), ==, (1 << DEPTH) - 1);
  g_assert_cmpstr (node_get_name (tree), ==, "tree");
  g_assert_true (g_str_equal (node_get_name (owner), text));
  g_assert_cmpuint (node_count_chain (owner), ==, 101);
  g_assert_cmpuint (strlen (node_get_name (node_get_next (owner))), ==, 300000);
  assert_all_dead (fates[0], 3);
  assert_all_dead (fates[1], 3);

  g_clear_object (&last);
  g_object_unref (small);
  g_object_unref (large);
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
}

/* Whether the failure that was injected after @skip attempts has come. Disarms it. */
static gboolean
has_fired (GcFault fault, guint skip)
{
  for (guint i = 0; i <= skip; i++)
    if (gc_debug_should_fail (fault))
      return FALSE;
  return TRUE;
}

static void
test_each_page (void)
{
  guint skip = 0;

  do
    {
      gc_debug_inject (GC_FAULT_PAGE, skip, 1);
      use_the_heap ();
    }
  while (has_fired (GC_FAULT_PAGE, skip++));
  g_test_message ("%u allocations failed in turn", skip - 1);
  g_assert_cmpuint (skip, >, 10);
}

static void
test_no_more_pages (gconstpointer skip)
{
  if (in_subprocess (NULL))
    {
      gc_debug_inject (GC_FAULT_PAGE, GPOINTER_TO_UINT (skip), G_MAXUINT);
      use_the_heap ();
      return;
    }
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr ("*managed heap is out of memory*the system refused*");
}

/* In a new process, since helpers that have started stay. */
static void
test_thread (gconstpointer skip)
{
  if (in_subprocess (NULL))
    {
      g_autoptr (GObject) tree = tree_new (17);

      gc_collector_set_n_helpers (3);
      gc_debug_inject (GC_FAULT_THREAD, GPOINTER_TO_UINT (skip), 1);
      collect_full ();
      g_assert_true (has_fired (GC_FAULT_THREAD, GPOINTER_TO_UINT (skip)));
      collect_full ();
      g_assert_cmpuint (tree_count (tree), ==, (1 << 17) - 1);
      g_clear_object (&tree);
      use_the_heap ();
      return;
    }
  g_test_trap_assert_passed ();
}

/* The marking that was meant for the helpers falls to the heap's thread. */
static void
test_no_threads (void)
{
  GObject *tree = tree_new (17);

  /* Building it may have started a cycle. */
  collect_full ();
  gc_collector_set_n_helpers (3);
  gc_debug_inject (GC_FAULT_THREAD, 0, G_MAXUINT);
  g_assert_true (gc_collector_start ());
  g_assert_true (heap_status ().marking_has_work);
  complete_cycle ();
  g_assert_cmpuint (tree_count (tree), ==, (1 << 17) - 1);
  g_object_unref (tree);
  use_the_heap ();
  gc_collector_set_n_helpers (0);
}

/* The check runs with the first use of the library, which comes before any test. */
#define FAIL_SELF_CHECK "TEST_FAIL_SELF_CHECK"

/* A GLib that does not behave as residents need. */
static void
test_self_check (void)
{
  g_setenv (FAIL_SELF_CHECK, "1", TRUE);
  if (in_subprocess (""))
    {
      g_autoptr (GObject) node = NULL;

      node = gc_object_new (TEST_TYPE_NODE);
      g_assert_false (gc_object_is_resident (node));
      g_clear_object (&node);
      use_the_heap ();
      return;
    }
  g_unsetenv (FAIL_SELF_CHECK);
  g_test_trap_assert_passed ();
}

static void
add_numbered (const char *prefix, guint count, GTestDataFunc func)
{
  for (guint i = 0; i < count; i++)
    {
      g_autofree char *path = g_strdup_printf ("%s/%u", prefix, i);

      g_test_add_data_func (path, GUINT_TO_POINTER (i), func);
    }
}

int
main (int argc, char **argv)
{
  if (g_getenv (FAIL_SELF_CHECK) != NULL)
    gc_debug_inject (GC_FAULT_SELF_CHECK, 0, 1);

  by_hand_init (&argc, &argv);
  g_test_add_func ("/faults/each-page", test_each_page);
  g_test_add_func ("/faults/no-threads", test_no_threads);
  g_test_add_func ("/faults/self-check", test_self_check);
  add_numbered ("/faults/no-more-pages", 10, test_no_more_pages);
  add_numbered ("/faults/thread", 3, test_thread);
  return g_test_run ();
}
