/* Turns the collector's events into samples. */
#include "bench.h"

#include "heap/events.h"

/* A shorter gap between two stretches of work lets the program do nothing useful. */
#define MIN_GAP_NS 10000

static const char *const series_of[GC_N_WORK_KINDS] = {
  [GC_WORK_SCAVENGE] = "scavenge", [GC_WORK_START] = "start",     [GC_WORK_SURVEY] = "survey",
  [GC_WORK_MARK] = "mark",         [GC_WORK_FINISH] = "finish",   [GC_WORK_SWEEP] = "sweep",
  [GC_WORK_TEARDOWN] = "teardown", [GC_WORK_COMPACT] = "compact", [GC_WORK_TRIM] = "trim",
  [GC_WORK_TENURE] = "tenure",
};

static gint64 pause_start_ns;
static gint64 pause_end_ns;
static gint64 idle_ns;
static gint64 marking_ns;

static void
end_pause (void)
{
  if (pause_end_ns != 0)
    bench_sample ("pause", (double) (pause_end_ns - pause_start_ns) / 1e6);
  pause_end_ns = 0;
}

static void
on_event (const GcEvent *event, gpointer user_data)
{
  bench_sample (series_of[event->work], (double) event->duration_ns / 1e6);
  if (event->cause == GC_CAUSE_IDLE && !event->is_nested)
    idle_ns += event->duration_ns;
  if (event->work >= GC_WORK_START && event->work <= GC_WORK_FINISH)
    marking_ns += event->duration_ns;

  if (event->start_ns > pause_end_ns + MIN_GAP_NS)
    {
      end_pause ();
      pause_start_ns = event->start_ns;
    }
  /* Work that encloses other work is reported after it. */
  pause_start_ns = MIN (pause_start_ns, event->start_ns);
  pause_end_ns = event->start_ns + event->duration_ns;
}

void
bench_watch_heap (void)
{
  bench_declare_series ("pause");
  for (guint i = 0; i < G_N_ELEMENTS (series_of); i++)
    bench_declare_series (series_of[i]);
  idle_ns = marking_ns = 0;
  gc_events_listen (on_event, NULL);
}

void
bench_unwatch_heap (void)
{
  gc_events_unlisten (on_event, NULL);
  end_pause ();
  bench_report ("idle_ms", (double) idle_ns / 1e6);
  bench_report ("marking_ms", (double) marking_ns / 1e6);
}
