#include "toolkits/frame-forecast.h"

#include "idle/idle.h"

/* The latest frame of one clock. */
typedef struct
{
  gconstpointer clock;
  gint64 next_start;
  gint64 interval;
  gboolean under_way;
  int depth;
} Frame;

static guint
count_frames (const GcFrameForecast *forecast)
{
  return forecast->frames != NULL ? forecast->frames->len : 0;
}

static Frame *
find_frame (GcFrameForecast *forecast, gconstpointer clock)
{
  for (guint i = 0; i < count_frames (forecast); i++)
    if (g_array_index (forecast->frames, Frame, i).clock == clock)
      return &g_array_index (forecast->frames, Frame, i);

  return NULL;
}

void
gc_frame_forecast_begin (GcFrameForecast *forecast,
                         gconstpointer clock,
                         gint64 now,
                         gint64 frame_time,
                         gint64 interval,
                         int depth)
{
  Frame *known;
  Frame frame = {
    .clock = clock, .interval = MAX (interval, 1), .under_way = TRUE, .depth = depth
  };

  /* After a late frame the clock returns to its grid, but a grid that lies ahead is no promise. */
  frame.next_start = CLAMP (frame_time, now - frame.interval / 2, now) + frame.interval;

  /* Forgets the clocks that have stopped, even if nobody ever asks for a deadline. */
  gc_frame_forecast_get_deadline (forecast, now, depth);

  if (forecast->frames == NULL)
    forecast->frames = g_array_new (FALSE, FALSE, sizeof (Frame));

  known = find_frame (forecast, clock);
  if (known != NULL)
    *known = frame;
  else
    g_array_append_val (forecast->frames, frame);
}

static void
end_frame (Frame *frame, gint64 now)
{
  frame->under_way = FALSE;

  /* One that overran is followed at the next refresh. */
  if (frame->next_start < now)
    frame->next_start += ((now - frame->next_start) / frame->interval + 1) * frame->interval;
}

void
gc_frame_forecast_end (GcFrameForecast *forecast, gconstpointer clock, gint64 now)
{
  Frame *frame = find_frame (forecast, clock);

  if (frame != NULL)
    end_frame (frame, now);
}

gint64
gc_frame_forecast_get_deadline (GcFrameForecast *forecast, gint64 now, int depth)
{
  gint64 deadline = G_MAXINT64;

  for (guint i = count_frames (forecast); i-- > 0;)
    {
      Frame *frame = &g_array_index (forecast->frames, Frame, i);

      /* A clock that is frozen or destroyed in the middle of a frame never reports its end. */
      if (frame->under_way && depth < frame->depth)
        end_frame (frame, now);

      if (frame->under_way)
        deadline = GC_INSIDE_FRAME;
      else if (now < frame->next_start + frame->interval)
        deadline = MIN (deadline, frame->next_start - GC_FRAME_MARGIN);
      else
        g_array_remove_index_fast (forecast->frames, i);
    }

  return deadline;
}
