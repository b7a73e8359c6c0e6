/* When the next frame of any clock is due. It knows nothing of GTK, and is told the time. */
#pragma once

#include <glib.h>

/* Covers a slice's overshoot, and GDK's rounding of its timeouts to milliseconds. */
#define GC_FRAME_MARGIN 1200

/* Zeroed, it expects no frame. */
typedef struct
{
  GArray *frames;
} GcFrameForecast;

/* @clock is only a key. @frame_time is the frame's place on the clock's grid, and @depth the
 * g_main_depth() of its dispatch. */
void gc_frame_forecast_begin (GcFrameForecast *forecast,
                              gconstpointer clock,
                              gint64 now,
                              gint64 frame_time,
                              gint64 interval,
                              int depth);
void gc_frame_forecast_end (GcFrameForecast *forecast, gconstpointer clock, gint64 now);

/* What a GcFrameDeadlineFunc returns, for a caller at @depth. */
gint64 gc_frame_forecast_get_deadline (GcFrameForecast *forecast, gint64 now, int depth);
