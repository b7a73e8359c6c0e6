/* The forecast of frames against a made-up clock. */
#include "toolkits/frame-forecast.h"

#include "idle/idle.h"

#define T0 (1000 * G_TIME_SPAN_SECOND)
#define AT_60_HZ 16667

static const char clocks[2];

static void
tear_down (GcFrameForecast *forecast, gconstpointer data)
{
  g_clear_pointer (&forecast->frames, g_array_unref);
}

static void
paint (GcFrameForecast *forecast, int clock, gint64 start, gint64 duration, gint64 interval)
{
  gc_frame_forecast_begin (forecast, &clocks[clock], start, start, interval, 1);
  gc_frame_forecast_end (forecast, &clocks[clock], start + duration);
}

#define assert_next_frame(forecast, now, time)                                                     \
  g_assert_cmpint (gc_frame_forecast_get_deadline (forecast, now, 0), ==, (time) -GC_FRAME_MARGIN)

static void
test_rates (GcFrameForecast *forecast, gconstpointer data)
{
  gint64 now = T0;

  for (int rate = 30; rate <= 240; rate++)
    {
      gint64 interval = G_TIME_SPAN_SECOND / rate;

      paint (forecast, 0, now, interval / 4, interval);
      assert_next_frame (forecast, now + interval / 4, now + interval);
      now += interval;
    }
  g_assert_cmpuint (forecast->frames->len, ==, 1);
}

static void
test_earliest (GcFrameForecast *forecast, gconstpointer data)
{
  paint (forecast, 0, T0, 1000, AT_60_HZ);
  paint (forecast, 1, T0 + 2000, 1000, 7000);
  assert_next_frame (forecast, T0 + 3000, T0 + 9000);

  paint (forecast, 1, T0 + 10000, 1000, 7000);
  assert_next_frame (forecast, T0 + 11000, T0 + AT_60_HZ);
}

static void
test_clock_stops (GcFrameForecast *forecast, gconstpointer data)
{
  g_assert_cmpint (gc_frame_forecast_get_deadline (forecast, T0, 0), ==, G_MAXINT64);

  paint (forecast, 0, T0, 1000, AT_60_HZ);
  assert_next_frame (forecast, T0 + AT_60_HZ + 5000, T0 + AT_60_HZ);

  g_assert_cmpint (gc_frame_forecast_get_deadline (forecast, T0 + AT_60_HZ + AT_60_HZ, 0), ==,
                   G_MAXINT64);
  g_assert_cmpuint (forecast->frames->len, ==, 0);
}

static void
test_off_the_grid (GcFrameForecast *forecast, gconstpointer data)
{
  gc_frame_forecast_begin (forecast, &clocks[0], T0 + 3000, T0, AT_60_HZ, 1);
  assert_next_frame (forecast, T0 + 4000, T0 + AT_60_HZ);

  gc_frame_forecast_begin (forecast, &clocks[0], T0 + 14000, T0 + AT_60_HZ, AT_60_HZ, 1);
  assert_next_frame (forecast, T0 + 15000, T0 + 14000 + AT_60_HZ);
}

static void
test_overrun (GcFrameForecast *forecast, gconstpointer data)
{
  paint (forecast, 0, T0, 25000, 10000);
  assert_next_frame (forecast, T0 + 25000, T0 + 30000);
}

static void
test_inside (GcFrameForecast *forecast, gconstpointer data)
{
  gc_frame_forecast_begin (forecast, &clocks[0], T0, T0, AT_60_HZ, 1);

  /* A loop nested in that frame paints another window. */
  gc_frame_forecast_begin (forecast, &clocks[1], T0 + 1000, T0 + 1000, AT_60_HZ, 2);
  gc_frame_forecast_end (forecast, &clocks[1], T0 + 2000);
  g_assert_cmpint (gc_frame_forecast_get_deadline (forecast, T0 + 3000, 1), ==, GC_INSIDE_FRAME);

  /* Its dispatch returns with no word of its end. */
  assert_next_frame (forecast, T0 + 4000, T0 + AT_60_HZ);
}

static void
add (const char *path, void (*func) (GcFrameForecast *, gconstpointer))
{
  g_test_add (path, GcFrameForecast, NULL, NULL, func, tear_down);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  add ("/frame-forecast/rates", test_rates);
  add ("/frame-forecast/earliest", test_earliest);
  add ("/frame-forecast/clock-stops", test_clock_stops);
  add ("/frame-forecast/off-the-grid", test_off_the_grid);
  add ("/frame-forecast/overrun", test_overrun);
  add ("/frame-forecast/inside", test_inside);

  return g_test_run ();
}
