/* Frames of a real GTK window over a million live objects. Each frame replaces 2,000 of them and
 * adds to a model, which is dropped every two seconds with 200,000 objects. */
#include <gcobj-gtk.h>

#include "forest.h"
#include "peer.h"
#include "heap/base/events.h"

#define FRAME_NS 16666667
#define FRAMES_PER_MODEL 120
#define N_WARM_UP_FRAMES 30

static gboolean has_churn;
static guint n_begun;
static gint64 begun_ns;
static gint64 delay_ns; /* by which the collector has held up the next frame */
static gint64 collection_ns, idle_ns;
static guint n_missed, n_blamed;

static void
on_work (const GcEvent *event, gpointer data)
{
  gint64 overrun = event->start_ns + event->duration_ns - (begun_ns + FRAME_NS);

  if (event->is_nested)
    return;

  collection_ns += event->duration_ns;
  if (event->cause == GC_CAUSE_IDLE)
    {
      idle_ns += event->duration_ns;
      delay_ns += CLAMP (overrun, 0, event->duration_ns);
    }
  else
    delay_ns += event->duration_ns;
}

/* A frame is missed when the next one starts nearer to the refresh after its own. */
static guint
count_missed (gint64 interval_ns)
{
  return MAX ((interval_ns + FRAME_NS / 2) / FRAME_NS, 1) - 1;
}

static void
on_before_paint (GdkFrameClock *clock, gpointer data)
{
  gint64 now = bench_now_ns ();
  gint64 interval = now - begun_ns;

  if (n_begun > N_WARM_UP_FRAMES)
    {
      bench_sample ("frame", (double) interval / 1e6);
      n_missed += count_missed (interval);
      n_blamed += count_missed (interval) - count_missed (interval - delay_ns);
    }
  else if (n_begun == N_WARM_UP_FRAMES)
    {
      bench_watch_heap ();
      gc_events_listen (on_work, NULL);
    }

  n_begun++;
  begun_ns = now;
  delay_ns = 0;
}

static gboolean
on_tick (GtkWidget *bar, GdkFrameClock *clock, gpointer data)
{
  gsize model_size = bench_scaled (200000);
  gint64 start = bench_now_ns ();

  gtk_progress_bar_set_fraction (GTK_PROGRESS_BAR (bar), n_begun % 100 / 100.0);

  if (has_churn && n_begun > N_WARM_UP_FRAMES)
    {
      forest_replace (bench_scaled (2000));
      forest_grow_model (model_size / FRAMES_PER_MODEL + 1, model_size);
      bench_sample ("update", (double) (bench_now_ns () - start) / 1e6);
    }

  return G_SOURCE_CONTINUE;
}

static void
animate (gconstpointer data)
{
  GtkWidget *window, *bar;
  guint n_frames = forest_count_ticks (GPOINTER_TO_UINT (data));

  has_churn = !bench_is_variant ("no-churn");

  gtk_init ();
#ifdef PEER_GCOBJ
  if (has_churn)
    gc_gtk_init ();
#endif
  if (has_churn)
    forest_plant (bench_scaled (1000000));

  bar = g_object_new (GTK_TYPE_PROGRESS_BAR, "show-text", TRUE, NULL);
  window = g_object_new (GTK_TYPE_WINDOW, "child", bar, "default-width", 640, "default-height", 200,
                         NULL);
  gtk_widget_add_tick_callback (bar, on_tick, NULL, NULL);
  gtk_window_present (GTK_WINDOW (window));
  g_signal_connect (gtk_widget_get_frame_clock (window), "before-paint",
                    G_CALLBACK (on_before_paint), NULL);

  while (n_begun <= N_WARM_UP_FRAMES + n_frames)
    g_main_context_iteration (NULL, TRUE);

  bench_unwatch_heap ();
  bench_report ("frames", n_frames);
  bench_report ("missed_frames", n_missed);
  if (collection_ns > 0)
    {
      bench_report ("blamed_frames", n_blamed);
      bench_report ("idle_percent", 100.0 * (double) idle_ns / (double) collection_ns);
    }

  if (has_churn)
    forest_clear ();
}

static const BenchRun runs[] = {
#ifdef PEER_GCOBJ
  { "frames/gcobj", animate, GUINT_TO_POINTER (3600), 1 },
  { "frames/no-churn", animate, GUINT_TO_POINTER (3600), 1 },
  { "frames/gcobj-no-idle", animate, GUINT_TO_POINTER (1200), 1 },
#else
  PEER_RUNS ("frames", animate, GUINT_TO_POINTER (1200), 1),
#endif
  {},
};

static const BenchTarget targets[] = {
  { "frames: collection in idle time (%)", "frames/gcobj:idle_percent", NULL, BENCH_AT_LEAST, 90 },
  { "frames: missed because of the collector, of 3,600", "frames/gcobj:blamed_frames", NULL,
    BENCH_AT_MOST, 0 },
  { "frames: missed for any reason, of 3,600", "frames/gcobj:missed_frames" },
  { "frames: missed with no churn, of 3,600", "frames/no-churn:missed_frames" },
  { "frames: missed without idle scheduling, of 1,200", "frames/gcobj-no-idle:missed_frames" },
  { "frames: missed by GObject, of 1,200", "frames/gobject:missed_frames" },
  { "frames: missed by Boehm, of 1,200", "frames/boehm:missed_frames" },
  { "frames: worst update, GObject against gcobj", "frames/gobject:update_max_ms",
    "frames/gcobj:update_max_ms" },
  {},
};

int
main (int argc, char **argv)
{
  return peer_main (argc, argv, runs, targets);
}
