/* Sums up the collector's events. */
#pragma once

#include "heap/base/events.h"

/* A bucket is at most 1/32 wider than its lower bound, up to 2^63 ns. */
#define GC_PAUSE_BUCKET_BITS 5
#define GC_N_PAUSE_BUCKETS (60 << GC_PAUSE_BUCKET_BITS)

/* All zero at first. One thread records, and any other may read meanwhile. */
typedef struct
{
  guint64 n_young_collections;
  guint64 n_full_collections;
  gint64 work_ns;
  gint64 idle_ns;

  /* A pause is a run of events with no time for the program in between. The last one is counted
   * already, and is moved to another bucket if it grows. */
  gint64 pause_start_ns;
  gint64 pause_end_ns;
  gint64 longest_pause_ns;
  guint64 pauses[GC_N_PAUSE_BUCKETS];
} GcStatistics;

void gc_statistics_record (GcStatistics *statistics, const GcEvent *event);

typedef struct
{
  guint64 n_young_collections;
  guint64 n_full_collections;
  double work_ms;
  double idle_share;
  double median_pause_ms;
  double p99_pause_ms;
  double longest_pause_ms;
} GcSummary;

GcSummary gc_statistics_summarize (const GcStatistics *statistics);
