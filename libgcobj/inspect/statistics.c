#include "inspect/statistics.h"

/* There is one writer, so it needs no read-modify-write. */
#define LOAD(member) __atomic_load_n (&(member), __ATOMIC_RELAXED)
#define STORE(member, value) __atomic_store_n (&(member), value, __ATOMIC_RELAXED)
#define ADD(member, amount) STORE (member, (member) + (amount))

static guint
bucket_of (guint64 ns)
{
  guint n_bits = 64 - __builtin_clzll (ns | 1);
  guint shift = MAX (n_bits, GC_PAUSE_BUCKET_BITS + 1) - (GC_PAUSE_BUCKET_BITS + 1);

  return (shift << GC_PAUSE_BUCKET_BITS) + (guint) (ns >> shift);
}

static guint64
top_of_bucket (guint bucket)
{
  guint shift = MAX (bucket >> GC_PAUSE_BUCKET_BITS, 1) - 1;

  return ((guint64) (bucket - (shift << GC_PAUSE_BUCKET_BITS) + 1) << shift) - 1;
}

static void
record_pause (GcStatistics *statistics, const GcEvent *event)
{
  gint64 duration;

  if (gc_event_continues_pause (event, statistics->pause_end_ns))
    ADD (statistics->pauses[bucket_of (statistics->pause_end_ns - statistics->pause_start_ns)], -1);
  else
    statistics->pause_start_ns = event->start_ns;

  statistics->pause_end_ns = event->start_ns + event->duration_ns;
  duration = statistics->pause_end_ns - statistics->pause_start_ns;
  ADD (statistics->pauses[bucket_of (duration)], 1);
  STORE (statistics->longest_pause_ns, MAX (statistics->longest_pause_ns, duration));
}

void
gc_statistics_record (GcStatistics *statistics, const GcEvent *event)
{
  if (event->work == GC_WORK_SCAVENGE)
    ADD (statistics->n_young_collections, 1);
  else if (event->work == GC_WORK_FINISH)
    ADD (statistics->n_full_collections, 1);

  /* Its time is part of the event that encloses it. */
  if (event->is_nested)
    return;

  ADD (statistics->work_ns, event->duration_ns);
  if (event->cause == GC_CAUSE_IDLE)
    ADD (statistics->idle_ns, event->duration_ns);
  record_pause (statistics, event);
}

static double
percentile_ms (const GcStatistics *statistics, guint percent)
{
  guint64 longest = LOAD (statistics->longest_pause_ns);
  guint64 n_pauses = 0;
  guint64 n_seen = 0;

  for (guint bucket = 0; bucket < GC_N_PAUSE_BUCKETS; bucket++)
    n_pauses += LOAD (statistics->pauses[bucket]);

  for (guint bucket = 0; bucket < GC_N_PAUSE_BUCKETS; bucket++)
    {
      n_seen += LOAD (statistics->pauses[bucket]);
      if (n_seen * 100 >= n_pauses * percent)
        return (double) MIN (top_of_bucket (bucket), longest) / 1e6;
    }
  return (double) longest / 1e6;
}

GcSummary
gc_statistics_summarize (const GcStatistics *statistics)
{
  double idle_ns = (double) LOAD (statistics->idle_ns);
  double work_ns = (double) LOAD (statistics->work_ns);

  return (GcSummary){
    .n_young_collections = LOAD (statistics->n_young_collections),
    .n_full_collections = LOAD (statistics->n_full_collections),
    .work_ms = work_ns / 1e6,
    .idle_share = work_ns > 0 ? MIN (idle_ns / work_ns, 1) : 0,
    .median_pause_ms = percentile_ms (statistics, 50),
    .p99_pause_ms = percentile_ms (statistics, 99),
    .longest_pause_ms = (double) LOAD (statistics->longest_pause_ns) / 1e6,
  };
}
