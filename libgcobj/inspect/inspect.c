#include "inspect/inspect.h"

#include "heap/collector.h"
#include "inspect/announcer.h"
#include "inspect/snapshot-signal.h"
#include "inspect/trace.h"

static GcStatistics statistics;

static void
on_event (const GcEvent *event, gpointer user_data)
{
  gc_statistics_record (&statistics, event);
  gc_announcer_note (event);
}

void
gc_inspect_init (void)
{
  gc_events_listen (on_event, NULL);
  gc_collector_set_safe_point_hook (gc_announcer_deliver);
  gc_trace_init ();
  gc_snapshot_signal_init ();
}

void
gc_inspect_attach (GMainContext *context)
{
  if (context == NULL)
    return;

  gc_announcer_attach (context);
  gc_snapshot_signal_attach (context);
}

GcSummary
gc_inspect_summarize (void)
{
  return gc_statistics_summarize (&statistics);
}
