/* A ring of ten million objects: as deep as a graph can be, and one cycle. */
#include "tree.h"

static void
ring (gconstpointer data)
{
  GcHeap *heap = gc_heap_get_default ();
  gsize length = bench_scaled (10000000);
  double stack_before = bench_stack_mib ();
  gsize n_seen = 1;
  Node *first, *last;

  bench_start ();
  first = last = node_new ();
  for (gsize i = 1; i < length; i++, last = last->left)
    gc_take_field (last, &last->left, node_new ());
  gc_set_field (last, &last->left, first);

  gc_heap_collect (heap, GC_COLLECT_FULL);
  for (Node *node = first->left; node != first; node = node->left)
    n_seen++;
  bench_check (n_seen == length);

  g_object_unref (first);
  gc_heap_collect (heap, GC_COLLECT_COMPACT);
  bench_stop (length);

  bench_check (gc_heap_count_instances (heap, GC_TYPE_OBJECT) == 0);
  bench_report ("after_mib", bench_resident_mib ());
  bench_report ("stack_growth_mib", bench_stack_mib () - stack_before);
}

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = { { "ring/gcobj", ring }, {} };
  static const BenchTarget targets[] = {
    { "ring: peak memory", "ring/gcobj:peak_mib", NULL, BENCH_AT_MOST, 700 },
    { "ring: resident once it is collected", "ring/gcobj:after_mib", NULL, BENCH_AT_MOST, 40 },
    { "ring: growth of the stack", "ring/gcobj:stack_growth_mib", NULL, BENCH_AT_MOST, 0 },
    {},
  };

  return bench_main (argc, argv, runs, targets);
}
