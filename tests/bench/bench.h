/* What a benchmark program needs. bench.py and bench.js offer the same to Python and Node.
 *
 * A benchmark is one or more programs. Each lists its runs, named "workload/variant", and the
 * targets that compare them, and hands both to bench_main(). driver.py starts every run in a
 * process of its own, round after round so that the variants interleave, and prints the median of
 * each metric and each target as met or missed. A missed target fails nothing; a wrong result does.
 *
 *   static const BenchRun runs[] = { { "fill/gcobj", fill, &ours }, { "fill/gobject", ... }, {} };
 *   static const BenchTarget targets[] = {
 *     { "fill: speed against GObject", "fill/gobject:time_ms", "fill/gcobj:time_ms",
 *       BENCH_AT_LEAST, 3 },
 *     {}
 *   };
 *
 * A workload sizes itself with bench_scaled(), frees what it made before bench_stop(), and checks
 * its result with bench_check(). A metric's name ends in its unit. Every run gets "peak_mib".
 *
 * The programs link the shared library, as users do. One that needs hidden symbols takes
 * bench_internal_dep instead of bench_dep, and must not report throughput.
 */
#pragma once

#include <glib.h>

typedef struct
{
  const char *name;
  void (*func) (gconstpointer data);
  gconstpointer data;
  guint max_rounds;      /* for a long run; 0 leaves it to the driver */
  gboolean trace_memory; /* one more round, not timed, samples the resident size for a plot */
} BenchRun;

typedef enum
{
  BENCH_REPORT, /* a figure with no bound */
  BENCH_AT_LEAST,
  BENCH_AT_MOST,
} BenchRelation;

/* Bounds a median, or the ratio of two. Each is written "workload/variant:metric", and may come
 * from another program of the benchmark. A variant such as "boehm*" is whichever of those it
 * matches has the least of the metric. */
typedef struct
{
  const char *label;
  const char *numerator;
  const char *denominator; /* nullable */
  BenchRelation relation;
  double bound;
} BenchTarget;

/* Both arrays end with an empty element; @targets may be NULL. With no argument the program lists
 * them, and with the name of a run it performs that run. */
int bench_main (int argc, char **argv, const BenchRun *runs, const BenchTarget *targets);

/* Whether the name of this run ends in "/@variant". */
gboolean bench_is_variant (const char *variant);

/* @size times GCOBJ_BENCH_SCALE, and at least 1. */
gsize bench_scaled (gsize size);

/* @depth, less one for each halving in GCOBJ_BENCH_SCALE, and at least @least. */
guint bench_scaled_depth (guint depth, guint least);

gint64 bench_now_ns (void);
double bench_resident_mib (void);
double bench_stack_mib (void);

/* The same sequence in every run, and in bench.js. It is much cheaper than GRand. */
guint32 bench_random (void);

/* Bracket the timed part. bench_stop() reports "time_ms", and "ns_each" for @n_operations. */
void bench_start (void);
void bench_stop (guint64 n_operations);

void bench_report (const char *metric, double value);

/* Adds to a distribution. For a series "pause" the driver derives "pause_p50_ms", "pause_p99_ms",
 * "pause_max_ms", "pause_total_ms" and "pause_count". @series must outlive the run. */
void bench_sample (const char *series, double ms);

/* Samples the time since @since_ns, and returns the time now. */
gint64 bench_lap (const char *series, gint64 since_ns);

/* From here on, samples the collector's work on the heap's thread. Each stretch goes to the series
 * of its kind: "scavenge", "start", "survey", "mark", "finish", "sweep", "teardown", "compact",
 * "trim" or "tenure". Stretches that follow each other at once make one sample of "pause". */
void bench_watch_heap (void);

/* Ends that. Reports "idle_ms", the work that was done in idle time, and "marking_ms", the work of
 * full collections from their start to their final pause. */
void bench_unwatch_heap (void);

#define bench_check(condition)                                                                     \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if (!(condition))                                                                              \
      g_error ("%s: wrong result: %s", G_STRLOC, #condition);                                      \
  }                                                                                                \
  G_STMT_END

/* For the harness itself: makes a series known, so that its total is 0 rather than missing. */
void bench_declare_series (const char *series);
void bench_flush_samples (void);
