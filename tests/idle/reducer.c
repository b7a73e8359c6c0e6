/* Memory goes back at rest, and on a warning. */
#include <gio/gio.h>

#include "heap/walk.h"
#include "idle/memory-monitor.h"
#include "loop.h"

static int n_trims;

static void
count_trims (const GcEvent *event, gpointer data)
{
  n_trims += event->work == GC_WORK_TRIM && event->cause == GC_CAUSE_IDLE;
}

/* Few objects, so that it is quick when each allocation collects. */
static gpointer
new_ballast (GType type, gsize bytes)
{
  g_autofree char *text = g_strnfill (8000, 'x');
  gsize length = bytes / 8000;
  gpointer node = node_new_ring (type, length, NULL);

  for (gsize i = 0; i < length; i++, node = node_get_next (node))
    node_set_name (node, text);

  return node;
}

static gsize
get_footprint (void)
{
  return gc_space_size (GC_SPACE_DATA) + gc_space_size (GC_SPACE_LARGE) + get_status ().spare_size;
}

static void
check_rest (GType type, gboolean is_old)
{
  gpointer ballast = new_ballast (type, GC_MONITORED_HEAP_SIZE / 2);
  gsize peak = get_footprint ();

  if (is_old)
    make_old ();
  g_object_unref (ballast);
  iterate_until_asleep ();

  g_assert_cmpuint (get_footprint (), <, peak / 4);
  g_assert_cmpuint (get_status ().spare_size, ==, 0);
}

static void
test_rest_after_young_garbage (void)
{
  check_rest (TEST_TYPE_NODE, FALSE);
}

static void
test_rest_after_teardown (void)
{
  check_rest (TEST_TYPE_RESIDENT, TRUE);
}

/* Allocation never stops, so that there is no rest. */
static gboolean
keep_busy (gpointer data)
{
  g_autofree char *text = g_strnfill (100000, 'x');
  g_autoptr (TestNode) node = node_new (TEST_TYPE_NODE, NULL);

  node_set_name (node, text);

  return G_SOURCE_CONTINUE;
}

static void
test_warning (void)
{
  G_GNUC_UNUSED g_autoptr (TestNode) ballast =
      new_ballast (TEST_TYPE_NODE, GC_MONITORED_HEAP_SIZE / 4 * 5);
  g_autoptr (GMemoryMonitor) monitor = g_memory_monitor_dup_default ();
  guint warning = g_signal_lookup ("low-memory-warning", G_TYPE_MEMORY_MONITOR);
  guint64 n_collections;
  guint busy;

  iterate_until_asleep ();
  busy = g_timeout_add (10, keep_busy, NULL);
  n_collections = get_status ().n_full_collections;
  gc_events_listen (count_trims, NULL);
  g_signal_emit (monitor, warning, 0, G_MEMORY_MONITOR_WARNING_LEVEL_LOW);
  iterate_until (NULL, &n_trims, 1);
  g_assert_cmpuint (get_status ().n_full_collections, >, n_collections);

  gc_events_unlisten (count_trims, NULL);
  g_source_remove (busy);
}

int
main (int argc, char **argv)
{
  /* The test gives the warning itself, and must not get the machine's. */
  g_setenv ("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", TRUE);
  g_test_init (&argc, &argv, NULL);

  g_test_add_func ("/reducer/rest/young", test_rest_after_young_garbage);
  g_test_add_func ("/reducer/rest/teardown", test_rest_after_teardown);
  g_test_add_func ("/reducer/warning", test_warning);

  return g_test_run ();
}
