/* Short-lived trees beside a long-lived one, in the shapes of GCBench and of binary-trees. */
#include "targets.h"
#include "tree.h"

#define MIN_DEPTH 4

static gsize
size_at (guint depth, gsize factor)
{
  return (factor << (depth + 1)) - 1;
}

/* Parents first, so that old objects come to point to young ones. */
static void
populate (Node *node, gsize size)
{
  if (size > 1)
    peer_take (node, left, node_new ());
  if (size > 2)
    peer_take (node, right, node_new ());
  if (size > 3)
    {
      populate (node->left, size / 2);
      populate (node->right, (size - 1) / 2);
    }
}

static Node *
tree_new_top_down (gsize size)
{
  Node *tree = node_new ();

  populate (tree, size);
  return tree;
}

/* GCBench does not walk its trees, so only the last of a phase is checked. */
static guint64
run_phase (Node *(*make) (gsize), gsize size, gsize n_trees)
{
  for (gsize i = 1; i < n_trees; i++)
    peer_unref (make (size));
  return n_trees * tree_consume (make (size), size);
}

static void
gcbench (gconstpointer data)
{
  gsize factor = GPOINTER_TO_SIZE (data);
  guint max_depth = bench_scaled_depth (16, MIN_DEPTH);
  guint64 n_nodes;
  Node *long_lived;

  peer_start ();
  n_nodes = run_phase (tree_new, size_at (max_depth + 2, factor), 1);
  long_lived = tree_new_top_down (size_at (max_depth, factor));
  for (guint depth = MIN_DEPTH; depth <= max_depth; depth += 2)
    {
      gsize n_trees = 2 * size_at (max_depth + 2, 1) / size_at (depth, 1);

      n_nodes += run_phase (tree_new_top_down, size_at (depth, factor), n_trees);
      n_nodes += run_phase (tree_new, size_at (depth, factor), n_trees);
    }
  n_nodes += tree_consume (long_lived, size_at (max_depth, factor));
  peer_finish (n_nodes);
}

static void
binary_trees (gconstpointer data)
{
  gsize factor = GPOINTER_TO_SIZE (data);
  guint max_depth = bench_scaled_depth (18, MIN_DEPTH);
  guint64 n_nodes;
  Node *long_lived;

  peer_start ();
  n_nodes = run_phase (tree_new, size_at (max_depth + 1, factor), 1);
  long_lived = tree_new (size_at (max_depth, factor));
  for (guint depth = MIN_DEPTH; depth <= max_depth; depth += 2)
    for (gsize i = 0; i < (gsize) 1 << (max_depth - depth + MIN_DEPTH); i++)
      n_nodes += tree_consume (tree_new (size_at (depth, factor)), size_at (depth, factor));
  n_nodes += tree_consume (long_lived, size_at (max_depth, factor));
  peer_finish (n_nodes);
}

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    PEER_RUNS ("gcbench", gcbench, ONCE, .trace_memory = TRUE),
#ifdef PEER_GOBJECT
    PEER_RUNS ("binary-trees", binary_trees, ONCE, .max_rounds = 1),
#else
    PEER_RUNS ("binary-trees", binary_trees, ONCE),
#endif
#ifdef PEER_BOEHM
    { "gcbench/boehm-incremental", gcbench, ONCE },
#endif
#ifdef PEER_GCOBJ
    PEER_RUNS ("gcbench-x10", gcbench, TENFOLD, .max_rounds = 1),
    PEER_RUNS ("binary-trees-x10", binary_trees, TENFOLD, .max_rounds = 1),
#endif
    {},
  };
  static const BenchTarget targets[] = { THROUGHPUT ("gcbench"), THROUGHPUT ("binary-trees"), {} };

  return peer_main (argc, argv, runs, targets);
}
