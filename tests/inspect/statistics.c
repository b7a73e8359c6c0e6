/* The statistics of GcHeap, and GCOBJ_DEBUG=trace. */
#include "inspect/statistics.h"
#include "support.h"

#define MS 1000000

static void
record (GcStatistics *statistics, GcWork work, GcCause cause, gint64 start_ns, gint64 duration_ns)
{
  gc_statistics_record (statistics, &(GcEvent){ work, cause, start_ns, duration_ns });
}

static void
assert_just_above (double found, double exact)
{
  g_assert_cmpfloat (found, >=, exact);
  g_assert_cmpfloat (found, <=, exact * 33 / 32);
}

static void
test_nothing_yet (void)
{
  GcStatistics *statistics = &(GcStatistics){ 0 };
  GcSummary summary = gc_statistics_summarize (statistics);

  g_assert_cmpfloat (summary.idle_share, ==, 0);
  g_assert_cmpfloat (summary.p99_pause_ms, ==, 0);
}

static void
test_percentiles (void)
{
  /* From pauses of a few nanoseconds to pauses of hours. */
  for (gint64 unit = 1; unit < (gint64) 100000 * MS; unit *= 7)
    {
      GcStatistics *statistics = &(GcStatistics){ 0 };
      GcSummary summary;

      for (gint64 i = 1; i <= 200; i++)
        record (statistics, GC_WORK_SCAVENGE, GC_CAUSE_ALLOCATION, i * (200 * unit + MS), i * unit);
      summary = gc_statistics_summarize (statistics);

      g_assert_cmpuint (summary.n_young_collections, ==, 200);
      assert_just_above (summary.median_pause_ms, 100.0 * unit / MS);
      assert_just_above (summary.p99_pause_ms, 198.0 * unit / MS);
      g_assert_cmpfloat (summary.longest_pause_ms, ==, 200.0 * unit / MS);
    }
}

static void
test_adjacent_and_nested (void)
{
  GcStatistics *statistics = &(GcStatistics){ 0 };
  GcEvent nested = { GC_WORK_SCAVENGE, GC_CAUSE_ALLOCATION, 21 * MS, MS, .is_nested = TRUE };
  GcSummary summary;

  record (statistics, GC_WORK_START, GC_CAUSE_REQUEST, 1 * MS, MS);
  record (statistics, GC_WORK_MARK, GC_CAUSE_REQUEST, 2 * MS, MS);
  record (statistics, GC_WORK_FINISH, GC_CAUSE_REQUEST, 3 * MS, MS);
  gc_statistics_record (statistics, &nested);
  record (statistics, GC_WORK_TEARDOWN, GC_CAUSE_IDLE, 20 * MS, 9 * MS);
  summary = gc_statistics_summarize (statistics);

  g_assert_cmpuint (summary.n_young_collections, ==, 1);
  g_assert_cmpuint (summary.n_full_collections, ==, 1);
  g_assert_cmpfloat (summary.work_ms, ==, 12);
  g_assert_cmpfloat (summary.idle_share, ==, 0.75);
  assert_just_above (summary.median_pause_ms, 3);
  g_assert_cmpfloat (summary.longest_pause_ms, ==, 9);
}

static guint64
get_count (const char *name)
{
  guint64 value;

  g_object_get (gc_heap_get_default (), name, &value, NULL);
  return value;
}

static double
get_figure (const char *name)
{
  double value;

  g_object_get (gc_heap_get_default (), name, &value, NULL);
  return value;
}

static void
test_sizes (void)
{
  g_autoptr (GObject) node = NULL;
  g_autoptr (GcArray) array = NULL;
  g_autofree char *text = g_strnfill (1 << 20, 'x');

  if (!in_subprocess (""))
    {
      g_test_trap_assert_passed ();
      return;
    }

  g_assert_cmpuint (get_count ("instance-space-size"), ==, 0);
  node = node_new_ring (TEST_TYPE_NODE, 20000, NULL);
  g_assert_cmpuint (get_count ("instance-space-size"), >=,
                    20000 * (gc_object_is_resident (node) ? sizeof (TestNode) : sizeof (GcObject)));

  g_assert_cmpuint (get_count ("data-space-size"), ==, 0);
  node_set_name (node, "short");
  g_assert_cmpuint (get_count ("data-space-size"), >, 0);

  g_assert_cmpuint (get_count ("store-space-size"), ==, 0);
  array = gc_array_new (TEST_TYPE_NODE);
  gc_array_append (array, node);
  g_assert_cmpuint (get_count ("store-space-size"), >, 0);

  g_assert_cmpuint (get_count ("large-space-size"), ==, 0);
  node_set_name (node, text);
  g_assert_cmpuint (get_count ("large-space-size"), >, 1 << 20);
}

static void
test_collections (void)
{
  G_GNUC_UNUSED g_autoptr (GObject) ring = node_new_ring (TEST_TYPE_NODE, 10, NULL);
  guint64 n_young = get_count ("young-collections");
  guint64 n_full = get_count ("full-collections");
  double time = get_figure ("collection-time");

  collect_young ();
  g_assert_cmpuint (get_count ("young-collections"), ==, n_young + 1);
  g_assert_cmpuint (get_count ("full-collections"), ==, n_full);
  collect_full ();
  g_assert_cmpuint (get_count ("full-collections"), >, n_full);

  g_assert_cmpfloat (get_figure ("collection-time"), >, time);
  g_assert_cmpfloat (get_figure ("pause-median"), >, 0);
  g_assert_cmpfloat (get_figure ("pause-p99"), >=, get_figure ("pause-median"));
  g_assert_cmpfloat (get_figure ("pause-max"), >=, get_figure ("pause-p99"));
}

static void
test_idle_share (void)
{
  TestFate fates[2] = { 0 };

  g_assert_cmpfloat (get_figure ("idle-share"), ==, 0);
  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 2, fates));
  iterate_until (NULL, &fates[0].n_finalized, 1);
  iterate_until (NULL, &fates[1].n_finalized, 1);
  g_assert_cmpfloat (get_figure ("idle-share"), >, 0);
  g_assert_cmpfloat (get_figure ("idle-share"), <=, 1);
}

/* Under GOBJECT_DEBUG, GLib would add a list of its own to the child's standard error. */
static gboolean
in_quiet_subprocess (const char *debug)
{
  g_unsetenv ("GOBJECT_DEBUG");
  return in_subprocess (debug);
}

static void
test_trace (void)
{
  if (in_quiet_subprocess ("trace"))
    {
      G_GNUC_UNUSED g_autoptr (GObject) ring = node_new_ring (TEST_TYPE_NODE, 500, NULL);

      collect_young ();
      collect_full ();
      g_assert_cmpuint (get_count ("young-collections"), ==, 1);
      g_assert_cmpuint (get_count ("full-collections"), ==, 1);
      return;
    }
  g_test_trap_assert_passed ();
  g_test_trap_assert_stderr (
      "gcobj: at=*ms kind=young cause=request time=*us steps=1 longest=*us threads=1 "
      "survived=??KiB heap=*KiB\n"
      "gcobj: at=*ms kind=full cause=request time=*us steps=* survived=??KiB heap=*KiB\n");
  g_test_trap_assert_stderr_unmatched ("*\n*\n*\n*");
}

static void
test_no_trace (void)
{
  if (in_quiet_subprocess (""))
    {
      collect_full ();
      return;
    }
  g_test_trap_assert_passed ();
  g_test_trap_assert_stderr ("");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/statistics/nothing-yet", test_nothing_yet);
  g_test_add_func ("/statistics/percentiles", test_percentiles);
  g_test_add_func ("/statistics/adjacent-and-nested", test_adjacent_and_nested);
  g_test_add_func ("/statistics/sizes", test_sizes);
  g_test_add_func ("/statistics/collections", test_collections);
  g_test_add_func ("/statistics/idle-share", test_idle_share);
  g_test_add_func ("/statistics/trace", test_trace);
  g_test_add_func ("/statistics/no-trace", test_no_trace);
  return g_test_run ();
}
