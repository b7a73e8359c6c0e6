/* An animated graph of cyclic objects under heavy churn, and where its collection takes place. */
#include <gcobj-gtk.h>

#include "plots.h"
#include "sky.h"

#define MAX_CHURN 20000
#define FRAMES_PER_SUMMARY 15

static const char style[] = "window { background: #0b0e17; color: #e6e6f0; }"
                            ".caption { color: #9aa3b8; font-size: 12px; }"
                            ".headline { font-size: 15px; font-weight: bold; }";

static int n_live = 1000000;
static int initial_churn = 2000;
static int n_to_collect;
static gboolean idle_scheduling = TRUE;

static const GOptionEntry options[] = {
  { "live", 0, 0, G_OPTION_ARG_INT, &n_live, "Keep N objects alive", "N" },
  { "churn", 0, 0, G_OPTION_ARG_INT, &initial_churn, "Replace N of them in each frame", "N" },
  { "no-idle", 0, G_OPTION_FLAG_REVERSE, G_OPTION_ARG_NONE, &idle_scheduling,
    "Start with allocation-triggered collection alone", NULL },
  { "until", 0, 0, G_OPTION_ARG_INT, &n_to_collect, "Quit once N constellations are collected",
    "N" },
  { NULL },
};

typedef struct
{
  DemoScene *scene;
  Recorder recorder;
  gint64 started_at;
  GtkAdjustment *churn;
  GtkWidget *sky, *frame_plot, *heap_plot, *summary;
  guint n_collected;
  gboolean done;
} Demo;

static gboolean
on_tick (GtkWidget *window, GdkFrameClock *clock, gpointer data)
{
  Demo *demo = data;
  gint64 now = gdk_frame_clock_get_frame_time (clock);

  if (demo->started_at == 0)
    {
      demo->started_at = now;
      recorder_start (&demo->recorder, clock);
    }

  demo_scene_advance (demo->scene, (double) (now - demo->started_at) / G_USEC_PER_SEC,
                      (guint) gtk_adjustment_get_value (demo->churn));

  gtk_widget_queue_draw (demo->sky);
  gtk_widget_queue_draw (demo->frame_plot);
  gtk_widget_queue_draw (demo->heap_plot);
  if (demo->recorder.n_begun % FRAMES_PER_SUMMARY == 0)
    {
      g_autofree char *text = recorder_describe (&demo->recorder);

      gtk_label_set_text (GTK_LABEL (demo->summary), text);
    }

  demo->n_collected = sky_count_collected (demo->sky);
  if (n_to_collect > 0 && demo->n_collected >= (guint) n_to_collect)
    demo->done = TRUE;

  return G_SOURCE_CONTINUE;
}

static void
reset_totals (Demo *demo)
{
  demo->recorder.totals = (Totals){ 0 };
}

static gboolean
on_close_request (Demo *demo)
{
  demo->done = TRUE;

  return GDK_EVENT_STOP;
}

static GtkWidget *
add (GtkWidget *box, GtkWidget *child)
{
  gtk_box_append (GTK_BOX (box), child);

  return child;
}

static GtkWidget *
add_label (GtkWidget *box, const char *css_class, const char *markup)
{
  GtkWidget *label = g_object_new (GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "xalign",
                                   0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);

  gtk_widget_add_css_class (label, css_class);

  return add (box, label);
}

static GtkWidget *
create_controls (Demo *demo)
{
  GtkWidget *row = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 10);
  g_autofree char *title = g_strdup_printf ("%'d live objects, all in cycles", n_live);
  GtkWidget *scale, *toggle;

  gtk_widget_set_hexpand (add_label (row, "headline", title), TRUE);

  add_label (row, "caption", "New per frame");
  demo->churn = gtk_adjustment_new (initial_churn, 0, MAX_CHURN, 100, 1000, 0);
  scale = add (row, g_object_new (GTK_TYPE_SCALE, "adjustment", demo->churn, "digits", 0,
                                  "draw-value", TRUE, "value-pos", GTK_POS_RIGHT, NULL));
  gtk_widget_set_size_request (scale, 200, -1);

  add_label (row, "caption", "Collect between frames");
  toggle = add (row, g_object_new (GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL));
  g_object_bind_property (gc_heap_get_default (), "idle-scheduling", toggle, "active",
                          G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL);
  g_signal_connect_swapped (toggle, "notify::active", G_CALLBACK (reset_totals), demo);

  return row;
}

static GtkWindow *
create_window (Demo *demo)
{
  GtkWidget *box = g_object_new (GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing",
                                 6, "margin-start", 14, "margin-end", 14, "margin-top", 8,
                                 "margin-bottom", 12, NULL);
  GtkWidget *window = g_object_new (GTK_TYPE_WINDOW, "title", "libgcobj", "default-width", 900,
                                    "default-height", 620, "child", box, NULL);
  GtkWidget *row;

  add (box, create_controls (demo));
  add_label (
      box, "caption",
      "A few of the cycles. One that is dropped turns grey, and bursts when it is collected.");
  demo->sky = add (box, sky_new (demo->scene));
  gtk_widget_set_vexpand (demo->sky, TRUE);

  demo->summary = add_label (box, "headline", "");
  row = add (box, gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 10));
  gtk_widget_set_hexpand (add_label (row, "caption", "Time from the start of each frame"), TRUE);
  add_label (row, "caption", FRAME_PLOT_LEGEND);
  demo->frame_plot = add (box, frame_plot_new (&demo->recorder));
  add_label (box, "caption", "Size of the heap");
  demo->heap_plot = add (box, heap_plot_new (&demo->recorder));

  gtk_widget_add_tick_callback (window, on_tick, demo, NULL);
  g_signal_connect_swapped (window, "close-request", G_CALLBACK (on_close_request), demo);

  return GTK_WINDOW (window);
}

static void
load_style (void)
{
  g_autoptr (GtkCssProvider) provider = gtk_css_provider_new ();

  g_object_set (gtk_settings_get_default (), "gtk-application-prefer-dark-theme", TRUE, NULL);
  gtk_css_provider_load_from_data (provider, style, -1);
  gtk_style_context_add_provider_for_display (gdk_display_get_default (),
                                              GTK_STYLE_PROVIDER (provider),
                                              GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}

static gboolean
parse_options (int *argc, char ***argv)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;

  g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse (context, argc, argv, &error))
    g_printerr ("%s\n", error->message);
  else if (*argc > 1)
    g_printerr ("Unexpected argument %s\n", (*argv)[1]);
  else if (n_live < 0 || n_to_collect < 0 || initial_churn < 0 || initial_churn > MAX_CHURN)
    g_printerr ("No number may be negative, nor --churn over %d\n", MAX_CHURN);
  else
    return TRUE;

  return FALSE;
}

int
main (int argc, char **argv)
{
  static Demo demo;
  g_autofree char *summary = NULL;
  GtkWindow *window;

  if (!parse_options (&argc, &argv))
    return 2;

  gtk_init ();
  gc_gtk_init ();
  g_object_set (gc_heap_get_default (), "idle-scheduling", idle_scheduling, NULL);

  load_style ();
  demo.scene = demo_scene_new (n_live);
  window = create_window (&demo);
  gtk_window_present (window);

  while (!demo.done)
    g_main_context_iteration (NULL, TRUE);

  summary = recorder_describe (&demo.recorder);
  g_print ("%u constellations collected; %s\n", demo.n_collected, summary);
  gtk_window_destroy (window);
  g_object_unref (demo.scene);

  return 0;
}
