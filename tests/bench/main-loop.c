/* How long a main loop without GTK goes between polls, while a 60 Hz timeout replaces 2,000 of a
 * million live objects. The timeout's own work counts. */
#include "forest.h"
#include "peer.h"

#define N_TICKS 600

static gint64 polled_ns;
static guint n_ticks;

static int
timed_poll (GPollFD *fds, guint n_fds, int timeout)
{
  int n_ready;

  if (polled_ns != 0)
    bench_sample ("stall", (double) (bench_now_ns () - polled_ns) / 1e6);
  n_ready = g_poll (fds, n_fds, timeout);
  polled_ns = bench_now_ns ();

  return n_ready;
}

static gboolean
tick (gpointer data)
{
  forest_replace (bench_scaled (2000));
  n_ticks++;

  return G_SOURCE_CONTINUE;
}

static void
run_loop (gconstpointer data)
{
  guint n_wanted = forest_count_ticks (N_TICKS);

  forest_plant (bench_scaled (1000000));
  g_timeout_add (16, tick, NULL);
  g_main_context_set_poll_func (NULL, timed_poll);

  peer_watch ();
  while (n_ticks < n_wanted)
    g_main_context_iteration (NULL, TRUE);
  peer_unwatch ();

  forest_clear ();
}

static const BenchRun runs[] = {
  PEER_RUNS ("loop", run_loop, .max_rounds = 1),
#ifdef PEER_GCOBJ
  { "loop/gcobj-no-idle", run_loop, .max_rounds = 1 },
#endif
  {},
};

static const BenchTarget targets[] = {
  { "loop: between polls, 99th percentile (ms)", "loop/gcobj:stall_p99_ms", NULL, BENCH_AT_MOST,
    1.5 },
  { "loop: between polls, worst (ms)", "loop/gcobj:stall_max_ms", NULL, BENCH_AT_MOST, 5 },
  { "loop: worst, Boehm against gcobj", "loop/boehm:stall_max_ms", "loop/gcobj:stall_max_ms" },
  {},
};

int
main (int argc, char **argv)
{
  return peer_main (argc, argv, runs, targets);
}
