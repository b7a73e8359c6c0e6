#include "recorder.h"

/* Single slices are not in the public API, and an application has no need of them: Sysprof shows
 * the same events. */
#include "heap/collector.h"

static Frame *
get_current (Recorder *recorder)
{
  return &recorder->frames[recorder->n_begun % N_RECORDED];
}

static double
since_frame_start (const Recorder *recorder, gint64 time)
{
  return (double) (time - recorder->begun_at) / 1000;
}

static void
on_work (const GcEvent *event, gpointer data)
{
  Recorder *recorder = data;
  Frame *frame = get_current (recorder);
  Totals *totals = &recorder->totals;
  double start = since_frame_start (recorder, event->start_ns / 1000);
  double duration = (double) event->duration_ns / 1e6;
  gboolean is_idle = event->cause == GC_CAUSE_IDLE;

  if (event->is_nested)
    return;

  if (is_idle)
    totals->idle_ms += duration;
  else
    {
      totals->forced_ms += duration;
      totals->longest_forced_ms = MAX (totals->longest_forced_ms, duration);
    }

  if (frame->n_slices < MAX_SLICES)
    frame->slices[frame->n_slices++] = (Slice){ start, start + duration, is_idle };
}

static void
on_before_paint (GdkFrameClock *clock, Recorder *recorder)
{
  Frame *frame = get_current (recorder);
  gint64 now = g_get_monotonic_time ();
  gint64 interval, presentation_time;
  GcStatus status;

  gdk_frame_clock_get_refresh_info (clock, now, &interval, &presentation_time);
  recorder->refresh_ms = (double) interval / 1000;

  gc_collector_get_status (&status);
  frame->heap_mib = (double) (status.old_size + status.young_size) / (1024 * 1024);
  frame->next_frame = since_frame_start (recorder, now);
  if (recorder->n_begun > 0)
    {
      recorder->totals.n_frames++;
      recorder->totals.n_late += frame->next_frame > 1.5 * recorder->refresh_ms;
    }

  recorder->n_begun++;
  recorder->begun_at = now;
  *get_current (recorder) = (Frame){ 0 };
}

static void
on_after_paint (GdkFrameClock *clock, Recorder *recorder)
{
  get_current (recorder)->painted = since_frame_start (recorder, g_get_monotonic_time ());
}

void
recorder_start (Recorder *recorder, GdkFrameClock *clock)
{
  g_signal_connect (clock, "before-paint", G_CALLBACK (on_before_paint), recorder);
  g_signal_connect (clock, "after-paint", G_CALLBACK (on_after_paint), recorder);
  gc_events_listen (on_work, recorder);
}

const Frame *
recorder_get_frame (const Recorder *recorder, guint age)
{
  if (age + 1 >= MIN (recorder->n_begun, N_RECORDED))
    return NULL;

  return &recorder->frames[(recorder->n_begun - 1 - age) % N_RECORDED];
}

char *
recorder_describe (const Recorder *recorder)
{
  const Totals *totals = &recorder->totals;
  double all_ms = totals->idle_ms + totals->forced_ms;

  return g_strdup_printf ("%.0f%% of collection in idle time, longest forced pause %.1f ms, "
                          "%u of %u frames late",
                          all_ms > 0 ? 100 * totals->idle_ms / all_ms : 0,
                          totals->longest_forced_ms, totals->n_late, totals->n_frames);
}
