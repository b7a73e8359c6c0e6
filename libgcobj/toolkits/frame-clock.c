/* An emission hook hears every frame clock, present and future. It needs no reference to a clock or
 * a window, and it requests no frame: a clock that stops is simply heard of no more. */
#include "toolkits/frame-clock.h"

#include <gtk/gtk.h>

#include "idle/idle.h"
#include "toolkits/frame-forecast.h"

static GcFrameForecast forecast;
static GThread *gtk_thread;

static void
on_after_paint (GdkFrameClock *clock, gpointer user_data)
{
  gc_frame_forecast_end (&forecast, clock, g_get_monotonic_time ());
}

static gboolean
on_before_paint (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer data)
{
  GdkFrameClock *clock = g_value_get_object (&values[0]);
  gint64 frame_time = gdk_frame_clock_get_frame_time (clock);
  gint64 interval, presentation_time;

  /* Another hook would run before the clock's handlers, which are still part of the frame. */
  if (g_signal_handler_find (clock, G_SIGNAL_MATCH_FUNC, 0, 0, NULL, on_after_paint, NULL) == 0)
    g_signal_connect_after (clock, "after-paint", G_CALLBACK (on_after_paint), NULL);

  /* GDK ignores the interval of a presented frame unless both values are asked for. */
  gdk_frame_clock_get_refresh_info (clock, frame_time, &interval, &presentation_time);
  gc_frame_forecast_begin (&forecast, clock, g_get_monotonic_time (), frame_time, interval,
                           g_main_depth ());

  return TRUE;
}

static gint64
get_deadline (gint64 now)
{
  /* A heap on another thread is in no frame's way. */
  if (g_thread_self () != gtk_thread)
    return G_MAXINT64;

  return gc_frame_forecast_get_deadline (&forecast, now, g_main_depth ());
}

void
gc_frame_clock_init (void)
{
  GTypeClass *klass = g_type_class_ref (GDK_TYPE_FRAME_CLOCK);

  gtk_thread = g_thread_self ();
  g_signal_add_emission_hook (g_signal_lookup ("before-paint", GDK_TYPE_FRAME_CLOCK), 0,
                              on_before_paint, klass, g_type_class_unref);
  gc_idle_set_frame_deadline_func (get_deadline);
}
