/* Turns the collector's events into samples. */
#include "bench.h"

#include "heap/base/events.h"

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
  bench_sample (gc_work_name (event->work), (double) event->duration_ns / 1e6);
  if (event->cause == GC_CAUSE_IDLE && !event->is_nested)
    idle_ns += event->duration_ns;
  if (event->work >= GC_WORK_START && event->work <= GC_WORK_FINISH)
    marking_ns += event->duration_ns;

  if (!gc_event_continues_pause (event, pause_end_ns))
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
  for (GcWork work = 0; work < GC_N_WORK_KINDS; work++)
    bench_declare_series (gc_work_name (work));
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
