/* The collector's work on backing stores: the parallel scavenger, and compaction. */
#include "heap/store.h"
#include "heap/walk.h"
#include "tree.h"
#include "targets.h"

#define FAN_OUT 8
#define MAX_LENGTH 64

/* Arrays of arrays, with nodes for leaves: instances to mark and stores to copy. */
static gpointer
bush_new (gsize n_leaves)
{
  GcArray *array;

  if (n_leaves == 1)
    return node_new ();

  array = gc_array_new (GC_TYPE_OBJECT);
  for (gsize n_parts = MIN (FAN_OUT, n_leaves); n_parts > 0; n_parts--)
    {
      gsize share = n_leaves / n_parts;

      gc_array_append_take (array, bush_new (share));
      n_leaves -= share;
    }
  return array;
}

static gsize
bush_count (gpointer bush)
{
  gsize n_leaves = 0;

  if (!GC_IS_ARRAY (bush))
    return 1;
  for (guint i = 0; i < gc_array_get_length (bush); i++)
    n_leaves += bush_count (gc_array_get (bush, i));
  return n_leaves;
}

/* Each young collection finds a full nursery, of which @data says what percentage is alive. */
static void
scavenge (gconstpointer data)
{
  const gsize n_bushes = 100;
  const gsize n_leaves = 1024;
  gsize n_fills = bench_scaled (60);

  peer_start ();
  gc_collector_set_incremental (FALSE);
  gc_collector_fix_nursery_size (64 << 20);
  for (gsize fill = 0; fill < n_fills; fill++)
    {
      g_autoptr (GcArray) survivors = gc_array_new (GC_TYPE_ARRAY);
      gint64 lap;

      for (gsize i = 0; i < n_bushes; i++)
        {
          g_autoptr (GcArray) bush = bush_new (n_leaves);

          if (i < GPOINTER_TO_SIZE (data))
            gc_array_append (survivors, bush);
        }

      lap = bench_now_ns ();
      gc_heap_collect (gc_heap_get_default (), GC_COLLECT_YOUNG);
      bench_lap ("young", lap);
      bench_check (bush_count (survivors) == GPOINTER_TO_SIZE (data) * n_leaves);
    }
  peer_finish (n_fills * n_bushes * n_leaves);
}

static double
to_mib (gsize bytes)
{
  return (double) bytes / (1 << 20);
}

static void
compact (gconstpointer data)
{
  g_autoptr (GPtrArray) arrays = g_ptr_array_new_with_free_func (g_object_unref);
  gpointer items[MAX_LENGTH];
  gsize n_arrays = bench_scaled (400000);
  gsize live_size = 0;

  peer_start ();
  for (guint i = 0; i < MAX_LENGTH; i++)
    items[i] = node_new ();
  for (gsize i = 0; i < n_arrays; i++)
    {
      g_ptr_array_add (arrays, gc_array_new (GC_TYPE_OBJECT));
      gc_array_splice (arrays->pdata[i], 0, 0, items, 4 + bench_random () % (MAX_LENGTH - 3));
    }
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  bench_report ("before_mib", to_mib (gc_space_size (GC_SPACE_STORES)));

  while (arrays->len > n_arrays / 10)
    g_ptr_array_remove_index_fast (arrays, bench_random () % arrays->len);
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  bench_report ("after_mib", to_mib (gc_space_size (GC_SPACE_STORES)));

  for (guint i = 0; i < arrays->len; i++)
    {
      guint length = gc_array_get_length (arrays->pdata[i]);

      for (guint j = 0; j < length; j++)
        bench_check (gc_array_get (arrays->pdata[i], j) == items[j]);
      live_size += sizeof (GcStore) + length * sizeof (GcWord);
    }
  bench_report ("live_mib", to_mib (live_size));

  g_ptr_array_set_size (arrays, 0);
  for (guint i = 0; i < MAX_LENGTH; i++)
    g_object_unref (items[i]);
  peer_finish (n_arrays);
}

#define SCAVENGES(workload, percent)                                                               \
  { workload "/gcobj", scavenge, GSIZE_TO_POINTER (percent) },                                     \
  {                                                                                                \
    workload "/gcobj-serial", scavenge, GSIZE_TO_POINTER (percent)                                 \
  }
#define PARALLEL(workload, bound)                                                                  \
  RATIO ("time of a parallel young collection against serial", workload, "gcobj", "gcobj-serial",  \
         "young_p50_ms", BENCH_AT_MOST, bound)

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    SCAVENGES ("live-nursery", 90),
    SCAVENGES ("dead-nursery", 1),
    { "compaction/gcobj", compact },
    {},
  };
  static const BenchTarget targets[] = {
    PARALLEL ("live-nursery", 0.75),
    PARALLEL ("dead-nursery", 1.05),
    { "compaction: store space over its live size", "compaction/gcobj:after_mib",
      "compaction/gcobj:live_mib", BENCH_AT_MOST, 1.25 },
    {},
  };

  return bench_main (argc, argv, runs, targets);
}
