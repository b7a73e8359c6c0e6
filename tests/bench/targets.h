/* The targets that several workloads share. */
#pragma once

#include "bench.h"

/* @workload's figure for variant @a over that for variant @b. */
#define RATIO(label, workload, a, b, metric, ...)                                                  \
  {                                                                                                \
    workload ": " label, workload "/" a ":" metric, workload "/" b ":" metric, __VA_ARGS__         \
  }

#define SPEED(workload, peer, ...)                                                                 \
  RATIO ("speed against " peer, workload, peer, "gcobj", "time_ms", __VA_ARGS__)

#define SCALING(workload)                                                                          \
  {                                                                                                \
    workload ": time per object at ten times the size", workload "-x10/gcobj:ns_each",             \
        workload "/gcobj:ns_each", BENCH_AT_MOST, 1.5                                              \
  }

#define THROUGHPUT(workload)                                                                       \
  SPEED (workload, "gobject", BENCH_AT_LEAST, 15),                                                 \
      SPEED (workload, "boehm*", BENCH_AT_LEAST, 1.25), SPEED (workload, "node", BENCH_REPORT),    \
      RATIO ("peak memory against gobject", workload, "gcobj", "gobject", "peak_mib",              \
             BENCH_AT_MOST, 2),                                                                    \
      SCALING (workload)

#define MARKING(workload)                                                                          \
  RATIO ("main-thread marking against stop-the-world", workload, "gcobj", "gcobj-serial",          \
         "marking_ms", BENCH_AT_MOST, 0.2),                                                        \
      { workload ": peak memory over live size", workload "/gcobj:peak_mib",                       \
        workload "/gcobj:live_mib", BENCH_AT_MOST, 2.2 },                                          \
      RATIO ("worst step against boehm*", workload, "gcobj", "boehm*", "step_max_ms",              \
             BENCH_REPORT)

#define PAUSES(workload)                                                                           \
  { workload ": pause at the 99th percentile", workload "/gcobj:pause_p99_ms", NULL,               \
    BENCH_AT_MOST, 1 },                                                                            \
  {                                                                                                \
    workload ": worst pause", workload "/gcobj:pause_max_ms", NULL, BENCH_AT_MOST, 4               \
  }
