/* Lazy and concurrent sweeping, and memory going back to the system. */
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include "by-hand.h"
#include "collections/gc-array-private.h"
#include "heap/base/helpers.h"
#include "heap/memory/page.h"

#define N_NODES 200000

static void
compact (void)
{
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
}

/* Sweeping clears the marks, and here every page has some. */
static guint
count_unswept_pages (void)
{
  g_autoptr (GPtrArray) pages = gc_pages_list ();
  guint count = 0;

  for (guint i = 0; i < pages->len; i++)
    count += gc_atomic_load (&((GcPage *) pages->pdata[i])->bits[0].linked) != 0;
  return count;
}

/* A chain in which every other node has just become garbage, in a cycle that has yet to sweep. */
static GObject *
mark_half_dead_chain (guint n_helpers)
{
  GObject *chain = node_new_chain (TEST_TYPE_NODE, N_NODES, NULL);

  compact ();
  for (gpointer node = chain; node != NULL; node = node_get_next (node))
    node_set_next (node, node_get_next (node_get_next (node)));
  gc_collector_set_n_helpers (n_helpers);
  g_assert_true (gc_collector_start ());
  g_assert_true (gc_collector_finish ());
  return chain;
}

static void
check_and_drop (GObject *chain)
{
  complete_cycle ();
  g_assert_cmpuint (node_count_chain (chain), ==, N_NODES / 2);
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, N_NODES / 2);
  g_object_unref (chain);
  gc_collector_set_n_helpers (0);
  compact ();
}

static void
test_lazy (void)
{
  GObject *chain = mark_half_dead_chain (0);
  guint n_unswept = count_unswept_pages ();

  g_assert_cmpuint (n_unswept, >, 8);
  g_assert_false (gc_collector_sweep (0));
  g_assert_cmpuint (count_unswept_pages (), <, n_unswept);
  g_assert_cmpuint (count_unswept_pages (), >, 0);
  check_and_drop (chain);
}

/* What is made during the sweep has no mark, and must not be swept. */
static void
test_allocate_while_sweeping (gconstpointer n_helpers)
{
  GObject *chain = mark_half_dead_chain (GPOINTER_TO_UINT (n_helpers));
  GObject *fresh = node_new_chain (TEST_TYPE_NODE, N_NODES / 10, NULL);

  complete_cycle ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, N_NODES / 2 + N_NODES / 10);
  g_assert_cmpuint (node_count_chain (fresh), ==, N_NODES / 10);
  g_object_unref (fresh);
  collect_full ();
  check_and_drop (chain);
}

static void
test_holes_are_reused (void)
{
  GObject *chain = mark_half_dead_chain (0);
  gsize size;

  complete_cycle ();
  collect_full ();
  size = gc_space_size (GC_SPACE_INSTANCES);
  g_object_unref (node_new_chain (TEST_TYPE_NODE, N_NODES / 3, NULL));
  g_assert_cmpuint (gc_space_size (GC_SPACE_INSTANCES), <=, size);
  collect_full ();
  check_and_drop (chain);
}

static void
test_concurrent (void)
{
  GObject *chain = mark_half_dead_chain (1);

  wait_until (!gc_helpers_are_on (GC_JOB_SWEEP));
  g_assert_cmpuint (count_unswept_pages (), ==, 0);
  check_and_drop (chain);
}

/* 1 if the memory at @address is in RAM, 0 if not, and -1 if it is not mapped. */
static int
residence_of (gconstpointer address)
{
  const char *start = (const char *) address - ((guintptr) address & (getpagesize () - 1));
  unsigned char is_resident;

  if (mincore ((void *) start, 1, &is_resident) == 0)
    return is_resident & 1;
  g_assert_cmpint (errno, ==, ENOMEM);
  return -1;
}

static void
test_pages_go_back (void)
{
  g_autoptr (GPtrArray) samples = g_ptr_array_new ();
  GObject *ring = node_new_ring (TEST_TYPE_NODE, N_NODES, NULL);
  gpointer node = ring;

  for (int i = 0; i < N_NODES; i++, node = node_get_next (node))
    {
      node_set_name (node, "a string in the data space");
      if (i % 1000 != 0)
        continue;
      g_ptr_array_add (samples, (gpointer) node_get_name (node));
      if (gc_object_is_resident (node))
        g_ptr_array_add (samples, node);
    }
  for (guint i = 0; i < samples->len; i++)
    g_assert_cmpint (residence_of (samples->pdata[i]), ==, 1);

  g_object_unref (ring);
  compact ();
  for (GcSpace space = 0; space < GC_N_SPACES; space++)
    g_assert_cmpuint (gc_space_size (space), ==, 0);
  g_assert_cmpuint (heap_status ().spare_size, ==, 0);
  for (guint i = 0; i < samples->len; i++)
    g_assert_cmpint (residence_of (samples->pdata[i]), <, 1);
}

static void
test_large_is_unmapped (void)
{
  g_autoptr (GObject) node = gc_object_new (TEST_TYPE_NODE);
  g_autofree char *text = g_strnfill (1 << 20, 'a');

  gc_collector_fix_nursery_size (G_MAXINT);
  for (int is_old = 0; is_old < 2; is_old++)
    {
      const char *copy;

      node_set_name (node, text);
      copy = node_get_name (node);
      g_assert_cmpuint (gc_space_size (GC_SPACE_LARGE), >, 1 << 20);
      if (is_old)
        make_old ();
      node_set_name (node, NULL);
      gc_heap_collect (gc_heap_get_default (), is_old ? GC_COLLECT_FULL : GC_COLLECT_YOUNG);
      g_assert_cmpuint (gc_space_size (GC_SPACE_LARGE), ==, 0);
      g_assert_cmpint (residence_of (copy + (1 << 19)), <, 1);
    }
  gc_collector_fix_nursery_size (0);
}

/* The array has one item, and room for many. */
static GcArray *
new_roomy_array (void)
{
  GcArray *array = gc_array_new (TEST_TYPE_NODE);

  gc_array_append_take (array, gc_object_new (TEST_TYPE_NODE));
  gc_world_enter ();
  gc_store_resize (array, &array->store, 50000);
  gc_world_leave ();
  return array;
}

static void
test_large_store_is_reused (void)
{
  GcArray *array = new_roomy_array ();
  const GcStore *store = array->store;

  while (gc_array_get_length (array) < store->capacity)
    gc_array_append (array, gc_array_get (array, 0));
  g_object_unref (array);
  collect_full ();
  g_assert_cmpuint (gc_space_size (GC_SPACE_LARGE), ==, 0);
  g_assert_cmpint (residence_of (store), ==, 1);

  array = new_roomy_array ();
  g_assert_true (array->store == store);
  for (gsize i = 1; i < store->capacity; i++)
    g_assert_cmpuint (store->words[i], ==, 0);

  g_object_unref (array);
  compact ();
  g_assert_cmpint (residence_of (store), <, 1);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/sweep/lazy", test_lazy);
  g_test_add_func ("/sweep/concurrent", test_concurrent);
  g_test_add_func ("/sweep/holes-are-reused", test_holes_are_reused);
  g_test_add_func ("/sweep/pages-go-back", test_pages_go_back);
  g_test_add_func ("/sweep/large-is-unmapped", test_large_is_unmapped);
  g_test_add_data_func ("/sweep/allocate/lazy", GUINT_TO_POINTER (0), test_allocate_while_sweeping);
  g_test_add_data_func ("/sweep/allocate/concurrent", GUINT_TO_POINTER (2),
                        test_allocate_while_sweeping);
  g_test_add_func ("/sweep/large-store-is-reused", test_large_store_is_reused);
  return g_test_run ();
}
