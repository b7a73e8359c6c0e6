/* What object groups cost for each foreign object: to survey it while it lives, and to confirm and
 * free it once it is dead. The peer is plain GObject dropping the same tree without its cycles.
 *
 * The tree is made of stores with ten items each. Its leaves are actions, and one in ten has a
 * handler that captures the root.
 */
#include <gcobj.h>

#include "bench.h"
#include "heap/base/events.h"

#define FAN_OUT 10
#define N_SURVEYS 5

static gsize n_finalized;
static gint64 marked_ns;
static gint64 confirmed_ns;

static void
count_finalized (gpointer unused)
{
  n_finalized++;
}

static void
do_nothing (void)
{
}

/* Object i is an item of object (i - 1) / FAN_OUT. */
static GObject *
build_tree (gsize n_objects, gboolean with_cycles)
{
  gpointer *objects = g_new0 (gpointer, n_objects);
  GObject *root = objects[0] = g_list_store_new (G_TYPE_OBJECT);

  for (gsize i = 1; i < n_objects; i++)
    {
      gboolean is_leaf = i * FAN_OUT + 1 >= n_objects;

      objects[i] = is_leaf ? (gpointer) g_simple_action_new ("leaf", NULL)
                           : (gpointer) g_list_store_new (G_TYPE_OBJECT);
      if (is_leaf && i % 10 == 0 && with_cycles)
        gc_signal_connect (objects[i], "activate", do_nothing, root, G_CONNECT_DEFAULT);
      else if (is_leaf && i % 10 == 0)
        g_signal_connect (objects[i], "activate", do_nothing, root);

      g_object_set_data_full (objects[i], "count", root, count_finalized);
      g_list_store_append (objects[(i - 1) / FAN_OUT], objects[i]);
      g_object_unref (objects[i]);
    }
  g_free (objects);
  return root;
}

static void
note_end_of_marking (const GcEvent *event, gpointer unused)
{
  if (event->work == GC_WORK_FINISH && confirmed_ns == 0)
    marked_ns = event->start_ns + event->duration_ns;
}

static void
note_first_cut (GObject *owner)
{
  confirmed_ns = bench_now_ns ();
}

static void
run_gcobj (gconstpointer size)
{
  gsize n_objects = MAX (bench_scaled (GPOINTER_TO_SIZE (size)), 100);
  GcHeap *heap = gc_heap_get_default ();
  GObject *root = build_tree (n_objects, TRUE);
  gint64 start_ns;
  double survey_ns;

  g_object_set_data_full (root, "self", gc_edge_new (root, NULL, root, note_first_cut),
                          gc_edge_free);
  gc_heap_collect (heap, GC_COLLECT_FULL);

  start_ns = bench_now_ns ();
  for (int i = 0; i < N_SURVEYS; i++)
    gc_heap_collect (heap, GC_COLLECT_FULL);
  survey_ns = (double) (bench_now_ns () - start_ns) / N_SURVEYS / (double) n_objects;
  bench_check (n_finalized == 0);

  gc_events_listen (note_end_of_marking, NULL);
  bench_start ();
  g_object_unref (root);
  gc_heap_collect (heap, GC_COLLECT_FULL);
  bench_stop (n_objects);
  bench_check (n_finalized == n_objects - 1 && marked_ns > 0 && confirmed_ns > marked_ns);

  bench_report ("survey_ns", survey_ns);
  bench_report ("confirm_ns", (double) (confirmed_ns - marked_ns) / (double) n_objects);
  bench_report ("both_ns", survey_ns + (double) (confirmed_ns - marked_ns) / (double) n_objects);
}

static void
run_gobject (gconstpointer size)
{
  gsize n_objects = MAX (bench_scaled (GPOINTER_TO_SIZE (size)), 100);
  GObject *root = build_tree (n_objects, FALSE);

  bench_start ();
  g_object_unref (root);
  bench_stop (n_objects);
  bench_check (n_finalized == n_objects - 1);
}

static const BenchRun runs[] = {
  { "10k/gcobj", run_gcobj, GSIZE_TO_POINTER (10000) },
  { "10k/gobject", run_gobject, GSIZE_TO_POINTER (10000) },
  { "100k/gcobj", run_gcobj, GSIZE_TO_POINTER (100000) },
  { "100k/gobject", run_gobject, GSIZE_TO_POINTER (100000) },
  { 0 },
};

static const BenchTarget targets[] = {
  { "survey and confirmation, ns an object at 10,000", "10k/gcobj:both_ns", NULL, BENCH_AT_MOST,
    1000 },
  { "survey and confirmation, ns an object at 100,000", "100k/gcobj:both_ns", NULL, BENCH_AT_MOST,
    1000 },
  { "time an object at ten times the size", "100k/gcobj:both_ns", "10k/gcobj:both_ns",
    BENCH_AT_MOST, 1.5 },
  { "collecting against dropping the tree without cycles", "100k/gcobj:time_ms",
    "100k/gobject:time_ms", BENCH_REPORT },
  { 0 },
};

int
main (int argc, char **argv)
{
  return bench_main (argc, argv, runs, targets);
}
