/* What a process can be given from outside: a largest heap, debug flags, and processors. */
#include <sched.h>

#include "support.h"

#define MAX_SIZE (8 << 20)

static GObject *
new_named_ring (GType type)
{
  static char text[4000];
  GObject *node = node_new_ring (type, 1, NULL);

  node_set_name (node, memset (text, 'a', sizeof text - 1));
  return node;
}

/* More than half of it lives, and garbage of all ages goes through the rest. */
static void
test_garbage_fits (GType type)
{
  g_autoptr (GPtrArray) live = g_ptr_array_new_with_free_func (g_object_unref);

  g_object_set (gc_heap_get_default (), "max-size", (guint64) MAX_SIZE, NULL);
  while (live->len < MAX_SIZE / 4096 * 5 / 8)
    g_ptr_array_add (live, new_named_ring (type));
  for (gsize i = 0; i < scaled (20, 1) * live->len; i++)
    {
      g_object_unref (live->pdata[i % live->len]);
      live->pdata[i % live->len] = new_named_ring (type);
    }
  g_assert_cmpuint (count_instances (type), <=, 2 * MAX_SIZE / 4096);
  g_clear_pointer (&live, g_ptr_array_unref);
  collect_full ();
  g_object_set (gc_heap_get_default (), "max-size", (guint64) 0, NULL);
}

static gpointer
outgrow (gpointer unused)
{
  for (int i = 0; i < 3 * MAX_SIZE / 4096; i++)
    new_named_ring (TEST_TYPE_NODE);
  return NULL;
}

static void
test_past_max_size (gconstpointer on_thread)
{
  if (in_subprocess (NULL))
    {
      g_object_set (gc_heap_get_default (), "max-size", (guint64) MAX_SIZE, NULL);
      if (on_thread)
        run_on_thread (outgrow, NULL);
      else
        outgrow (NULL);
      return;
    }
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr ("*heap is out of memory*GcHeap:max-size (8388608 bytes)*");
}

static void
assert_residence (gboolean expected)
{
  TestFate fates[2] = { 0 };
  GObject *ring = node_new_ring (TEST_TYPE_RESIDENT, 2, fates);

  g_assert_cmpint (gc_object_is_resident (ring), ==, expected);
  g_object_unref (ring);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
test_debug_help (void)
{
  if (in_subprocess ("help"))
    {
      g_object_unref (gc_object_new (TEST_TYPE_NODE));
      return;
    }
  g_test_trap_assert_passed ();
  g_test_trap_assert_stderr ("GCOBJ_DEBUG*verify*stress*guests*trace*help*");
}

static void
test_debug_unknown (void)
{
  if (in_subprocess ("verfy,guests"))
    {
      expect_critical ("GCOBJ_DEBUG: unknown flag 'verfy'*help*");
      assert_residence (FALSE);
      g_test_assert_expected_messages ();
      return;
    }
  g_test_trap_assert_passed ();
}

static void
test_debug_stress (gconstpointer flags)
{
  if (in_subprocess (flags))
    {
      TestFate fates[20] = { 0 };

      for (int i = 0; i < 20; i++)
        drop_chain (TEST_TYPE_RESIDENT, 1, &fates[i]);
      if (debug_has ("stress"))
        assert_all_dead (fates, 19);
      else
        assert_all_alive (fates, 20);
      collect_full ();
      return;
    }
  g_test_trap_assert_passed ();
}

/* GLib then keeps a record of each instance, which it would miss for a resident. */
static void
test_gobject_debug (gconstpointer flags)
{
  g_autofree char *saved = g_strdup (g_getenv ("GOBJECT_DEBUG"));

  g_setenv ("GOBJECT_DEBUG", flags, TRUE);
  if (in_subprocess (""))
    {
      assert_residence (FALSE);
      return;
    }
  g_setenv ("GOBJECT_DEBUG", saved != NULL ? saved : "", TRUE);
  g_test_trap_assert_passed ();
}

static void
test_helpers_follow_processors (gconstpointer use_all)
{
  if (in_subprocess (NULL))
    {
      cpu_set_t allowed;
      guint n_helpers;

      g_assert_no_errno (sched_getaffinity (0, sizeof allowed, &allowed));
      for (int cpu = 0; !use_all && CPU_COUNT (&allowed) > 1; cpu++)
        CPU_CLR (cpu, &allowed);
      g_assert_no_errno (sched_setaffinity (0, sizeof allowed, &allowed));
      g_object_get (gc_heap_get_default (), "helper-threads", &n_helpers, NULL);
      g_assert_cmpuint (n_helpers, ==, MIN (CPU_COUNT (&allowed) - 1, 7));
      return;
    }
  g_test_trap_assert_passed ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/max-size/garbage-fits", test_garbage_fits);
  g_test_add_data_func ("/max-size/past-it/heap-thread", NULL, test_past_max_size);
  g_test_add_data_func ("/max-size/past-it/worker", "", test_past_max_size);
  g_test_add_func ("/debug/help", test_debug_help);
  g_test_add_func ("/debug/unknown", test_debug_unknown);
  g_test_add_data_func ("/debug/none", "", test_debug_stress);
  g_test_add_data_func ("/debug/stress", "stress", test_debug_stress);
  g_test_add_data_func ("/debug/all", "verify:guests stress", test_debug_stress);
  g_test_add_data_func ("/debug/gobject/objects", "objects", test_gobject_debug);
  g_test_add_data_func ("/debug/gobject/instance-count", "instance-count", test_gobject_debug);
  g_test_add_data_func ("/processors/one", NULL, test_helpers_follow_processors);
  g_test_add_data_func ("/processors/all", "", test_helpers_follow_processors);
  return g_test_run ();
}
