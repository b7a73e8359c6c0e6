/* A large live tree whose twigs are replaced at random, amid short-lived garbage. Every peer's
 * steps are timed from outside, since Boehm's incremental work shows nowhere else. */
#include "targets.h"
#include "tree.h"

#define N_LIVE 1000000
#define TWIG_SIZE 62
#define TWIGS_PER_STEP 16
#define TEMPORARIES_PER_TWIG 2
#define TURNOVERS 4
#define N_COLLECTIONS 5

typedef struct
{
  Node *root;
  Node **buds; /* borrowed: the nodes whose left child is a twig */
  gsize n_buds;
  gsize size;
} Model;

/* A fork, a bud and its twig make 64 nodes. */
static Node *
grow (Model *model, gsize n_twigs)
{
  Node *node = node_new ();

  if (n_twigs == 1)
    {
      model->buds[model->n_buds++] = node;
      peer_take (node, left, tree_new (TWIG_SIZE));
    }
  else
    {
      peer_take (node, left, grow (model, n_twigs / 2));
      peer_take (node, right, grow (model, n_twigs - n_twigs / 2));
    }
  return node;
}

static void
model_init (Model *model, gconstpointer factor)
{
  gsize n_twigs = bench_scaled (N_LIVE / (TWIG_SIZE + 2)) * GPOINTER_TO_SIZE (factor);

  *model = (Model){ .buds = g_new (Node *, n_twigs), .size = n_twigs * (TWIG_SIZE + 2) - 1 };
  model->root = grow (model, n_twigs);
  bench_report ("live_mib", (double) (model->size * sizeof (Node)) / (1 << 20));
}

static gsize
model_consume (Model *model)
{
  g_free (model->buds);
  return tree_consume (g_steal_pointer (&model->root), model->size);
}

static void
churn (gconstpointer data)
{
  guint64 n_nodes = 0;
  Model model;
  gint64 lap;

  peer_start ();
  model_init (&model, data);

  peer_watch ();
  lap = bench_now_ns ();
  for (gsize done = 0; done < TURNOVERS * model.n_buds; done += TWIGS_PER_STEP)
    {
      for (guint i = 0; i < TWIGS_PER_STEP; i++)
        {
          Node *bud = model.buds[bench_random () % model.n_buds];

          peer_take (bud, left, tree_new (TWIG_SIZE));
          for (guint j = 0; j < TEMPORARIES_PER_TWIG; j++)
            peer_unref (tree_new (TWIG_SIZE));
          n_nodes += (1 + TEMPORARIES_PER_TWIG) * (gsize) TWIG_SIZE;
        }
      lap = bench_lap ("step", lap);
    }
  peer_unwatch ();

  peer_finish (n_nodes + model_consume (&model));
}

#ifndef PEER_GOBJECT
static void
collect (gconstpointer data)
{
  Model model;
  gint64 lap;

  peer_start ();
  model_init (&model, data);
  peer_collect ();

  lap = bench_now_ns ();
  for (guint i = 0; i < N_COLLECTIONS; i++)
    {
      peer_collect ();
      lap = bench_lap ("collect", lap);
    }
  peer_finish (model_consume (&model));
}
#endif

#define PARALLEL(workload)                                                                         \
  RATIO ("parallel speed against serial", workload, "gcobj-serial", "gcobj", "collect_p50_ms",     \
         BENCH_AT_LEAST, 1.5),                                                                     \
      RATIO ("speed against boehm*", workload, "boehm*", "gcobj", "collect_p50_ms", BENCH_REPORT)

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = {
    PEER_RUNS ("churn", churn, ONCE),
#ifndef PEER_GOBJECT
    PEER_RUNS ("churn-x10", churn, TENFOLD, .max_rounds = 1),
    PEER_RUNS ("full-collection", collect, ONCE),
    PEER_RUNS ("full-collection-x10", collect, TENFOLD, .max_rounds = 1),
#endif
#ifdef PEER_BOEHM
    /* At ten times the size it aborts: its mprotect() calls pass the kernel's limit on mappings. */
    { "churn/boehm-incremental", churn, ONCE },
#endif
#ifdef PEER_GCOBJ
    { "churn/gcobj-serial", churn, ONCE },
    { "churn-x10/gcobj-serial", churn, TENFOLD, .max_rounds = 1 },
    { "full-collection/gcobj-serial", collect, ONCE },
    { "full-collection-x10/gcobj-serial", collect, TENFOLD, .max_rounds = 1 },
#endif
    {},
  };
  static const BenchTarget targets[] = {
    MARKING ("churn"),
    PAUSES ("churn"),
    SCALING ("churn"),
    MARKING ("churn-x10"),
    { "churn-x10: worst pause", "churn-x10/gcobj:pause_max_ms", NULL, BENCH_AT_MOST, 4 },
    { "churn-x10: worst young collection", "churn-x10/gcobj:scavenge_max_ms" },
    { "churn-x10: worst promotion without tracing", "churn-x10/gcobj:tenure_max_ms" },
    { "churn-x10: worst start of marking", "churn-x10/gcobj:start_max_ms" },
    { "churn-x10: worst marking step", "churn-x10/gcobj:mark_max_ms" },
    { "churn-x10: worst final pause", "churn-x10/gcobj:finish_max_ms" },
    { "churn-x10: worst sweeping step", "churn-x10/gcobj:sweep_max_ms" },
    PARALLEL ("full-collection"),
    PARALLEL ("full-collection-x10"),
    {},
  };

  return peer_main (argc, argv, runs, targets);
}
