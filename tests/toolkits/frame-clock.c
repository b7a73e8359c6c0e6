/* The deadlines that gc_gtk_init() takes from real frame clocks. */
#include "toolkit.h"

#if GTK_MAJOR_VERSION == 4
#include <gdk/x11/gdkx.h>
#define get_xid(window) gdk_x11_surface_get_xid (gtk_native_get_surface (GTK_NATIVE (window)))
#else
#include <gdk/gdkx.h>
#define get_xid(window) gdk_x11_window_get_xid (gtk_widget_get_window (window))
#endif

#include "toolkits/frame-forecast.h"
#include "heap/base/events.h"
#include "idle/idle.h"
#include "support.h"

typedef struct
{
  GtkWidget *window;
  guint tick_id;
  int n_frames;
  gint64 ticked_at;
  void (*in_frame) (void);
} Animation;

static Animation early;

static gboolean
on_tick (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  Animation *animation = data;

  animation->ticked_at = g_get_monotonic_time ();
  g_assert_cmpint (gc_idle_get_frame_deadline (animation->ticked_at), ==, GC_INSIDE_FRAME);
  if (animation->in_frame != NULL)
    animation->in_frame ();
  animation->n_frames++;

  return G_SOURCE_CONTINUE;
}

static void
run_frames (Animation *animation, int n_frames)
{
  iterate_until (NULL, &animation->n_frames, animation->n_frames + n_frames);
}

static void
start_animation (Animation *animation)
{
  *animation = (Animation){ .window = gtk_window_new () };
  animation->tick_id = gtk_widget_add_tick_callback (animation->window, on_tick, animation, NULL);
  gtk_window_present (GTK_WINDOW (animation->window));
}

/* Right after a frame. A busy machine can move the deadline on by whole intervals, no further. */
static void
assert_deadline_follows (Animation *animation, gint64 interval)
{
  gint64 next_frame = gc_idle_get_frame_deadline (animation->ticked_at) + GC_FRAME_MARGIN;

  g_assert_cmpint (next_frame, >=, animation->ticked_at);
  g_assert_cmpint (next_frame, <=, g_get_monotonic_time () + interval);
}

static void
check_idle_work_goes_on (void)
{
  TestFate fate = { 0 };

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, &fate));
  iterate_until (NULL, &fate.n_finalized, 1);
}

static void
wait_for_no_deadline (void)
{
  while (gc_idle_get_frame_deadline (g_get_monotonic_time ()) != G_MAXINT64)
    if (!g_main_context_iteration (NULL, FALSE))
      g_usleep (1000);
}

static void
test_window_from_before_init (void)
{
  run_frames (&early, 2);
  assert_deadline_follows (&early, 16667);
  gtk_window_destroy (GTK_WINDOW (early.window));
  wait_for_no_deadline ();
}

/* What a compositor sends after a frame. With none, GDK's frames all have the serial 0. */
static void
report_refresh_interval (GtkWidget *window, long interval)
{
  GdkDisplay *display = gtk_widget_get_display (window);
  XEvent event = { .xclient = {
                       .type = ClientMessage,
                       .window = get_xid (window),
                       .message_type =
                           gdk_x11_get_xatom_by_name_for_display (display, "_NET_WM_FRAME_TIMINGS"),
                       .format = 32,
                       .data.l[3] = interval,
                   } };

  XSendEvent (gdk_x11_display_get_xdisplay (display), event.xclient.window, False, 0, &event);
  gdk_display_sync (display);
}

static void
test_rates (void)
{
  static const int rates[] = { 30, 60, 144, 240 };

  for (guint i = 0; i < G_N_ELEMENTS (rates); i++)
    {
      gint64 interval = G_TIME_SPAN_SECOND / rates[i];
      Animation animation;
      gint64 next_frame;

      start_animation (&animation);
      run_frames (&animation, 2);
      report_refresh_interval (animation.window, interval);
      run_frames (&animation, 2);
      assert_deadline_follows (&animation, interval);

      /* A frame that is one interval overdue is given up on. */
      next_frame = gc_idle_get_frame_deadline (animation.ticked_at) + GC_FRAME_MARGIN;
      g_assert_cmpint (gc_idle_get_frame_deadline (next_frame + interval - 1), <, next_frame);
      g_assert_cmpint (gc_idle_get_frame_deadline (next_frame + interval), ==, G_MAXINT64);

      gtk_window_destroy (GTK_WINDOW (animation.window));
      wait_for_no_deadline ();
    }
}

static void
test_two_windows (void)
{
  Animation first, second;

  start_animation (&first);
  start_animation (&second);
  run_frames (&first, 2);
  run_frames (&second, 2);
  check_idle_work_goes_on ();

  gtk_window_destroy (GTK_WINDOW (first.window));
  run_frames (&second, 5);
  assert_deadline_follows (&second, 16667);
  gtk_window_destroy (GTK_WINDOW (second.window));
}

static void
test_hidden_and_unrealized (void)
{
  Animation animation;

  start_animation (&animation);
  run_frames (&animation, 2);
  gtk_widget_set_visible (animation.window, FALSE);
  wait_for_no_deadline ();
  gtk_widget_unrealize (animation.window);
  check_idle_work_goes_on ();

  gtk_window_present (GTK_WINDOW (animation.window));
  run_frames (&animation, 2);
  assert_deadline_follows (&animation, 16667);
  gtk_window_destroy (GTK_WINDOW (animation.window));
}

static void
test_keeps_nothing_going (void)
{
  Animation animation;
  GdkFrameClock *clock;

  start_animation (&animation);
  run_frames (&animation, 2);
  clock = gtk_widget_get_frame_clock (animation.window);

  /* This would not return while the clock ticks. */
  gtk_widget_remove_tick_callback (animation.window, animation.tick_id);
  wait_for_no_deadline ();

  g_object_add_weak_pointer (G_OBJECT (clock), (gpointer *) &clock);
  g_object_add_weak_pointer (G_OBJECT (animation.window), (gpointer *) &animation.window);
  gtk_window_destroy (GTK_WINDOW (animation.window));
  while (clock != NULL || animation.window != NULL)
    g_main_context_iteration (NULL, TRUE);
}

static Animation doomed;

static void
destroy_doomed (void)
{
  gtk_window_destroy (GTK_WINDOW (doomed.window));
}

static void
test_destroyed_inside_frame (void)
{
  start_animation (&doomed);
  run_frames (&doomed, 2);
  doomed.in_frame = destroy_doomed;
  run_frames (&doomed, 1);

  check_idle_work_goes_on ();
}

static TestFate waiting;

static void
count (gpointer counter)
{
  ++*(int *) counter;
}

static void
fail_on_work (const GcEvent *event, gpointer data)
{
  g_error ("%s inside a frame", gc_work_name (event->work));
}

/* Long enough for a collection to fall due, and for the source to count as starved. */
static void
loop_inside_frame (void)
{
  int done = 0;

  g_object_unref (node_new_ring (TEST_TYPE_RESIDENT, 1, &waiting));
  gc_events_listen (fail_on_work, NULL);
  g_timeout_add_once (1300, count, &done);
  iterate_until (NULL, &done, 1);
  gc_events_unlisten (fail_on_work, NULL);
}

static void
test_no_slice_inside_frame (void)
{
  Animation animation;

  start_animation (&animation);
  run_frames (&animation, 2);
  animation.in_frame = loop_inside_frame;
  run_frames (&animation, 1);
  animation.in_frame = NULL;

  iterate_until (NULL, &waiting.n_finalized, 1);
  gtk_window_destroy (GTK_WINDOW (animation.window));
}

int
main (int argc, char **argv)
{
  gtk_test_init (&argc, &argv, NULL);

  start_animation (&early);
  gc_gtk_init ();

  g_test_add_func ("/frame-clock/window-from-before-init", test_window_from_before_init);
  g_test_add_func ("/frame-clock/rates", test_rates);
  g_test_add_func ("/frame-clock/two-windows", test_two_windows);
  g_test_add_func ("/frame-clock/hidden-and-unrealized", test_hidden_and_unrealized);
  g_test_add_func ("/frame-clock/keeps-nothing-going", test_keeps_nothing_going);
  g_test_add_func ("/frame-clock/destroyed-inside-frame", test_destroyed_inside_frame);
  g_test_add_func ("/frame-clock/no-slice-inside-frame", test_no_slice_inside_frame);

  return g_test_run ();
}
