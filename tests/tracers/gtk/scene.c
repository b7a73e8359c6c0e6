#include "scene.h"

#define MAX_HELD 4

void
scene_init (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  gtk_init ();
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE, NULL);
  gc_gtk_init ();
}

void
add_variants (const char *path, void (*func) (const Variant *variant), gconstpointer data)
{
  for (int i = 0; i < 4; i++)
    {
      Variant variant = { .is_shown = i / 2, .is_held = i % 2, .data = data };
      g_autofree char *name = g_strconcat (path, variant.is_shown ? "/shown" : "/unshown",
                                           variant.is_held ? "-held" : "", NULL);

      g_test_add_data_func_full (name, g_memdup2 (&variant, sizeof variant), (GTestDataFunc) func,
                                 g_free);
    }
}

void
add_for_type (const char *prefix, GType type, GTestDataFunc func)
{
  g_autofree char *path = g_strdup_printf ("%s/%s", prefix, g_type_name (type));

  g_test_add_data_func (path, GSIZE_TO_POINTER (type), func);
}

GtkWidget *
page_new (void)
{
  return g_object_ref_sink (gtk_box_new (GTK_ORIENTATION_VERTICAL, 0));
}

GtkWindow *
get_window (void)
{
  static GtkWindow *window;

  if (window == NULL)
    {
      window = g_object_new (GTK_TYPE_WINDOW, "default-width", 300, "default-height", 300, NULL);
      gtk_window_present (window);
    }
  return window;
}

static void
count_frame (int *n_frames)
{
  ++*n_frames;
}

void
wait_for_frame (GtkWindow *window)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (window));
  int n_frames = 0;
  gulong id = g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (count_frame), &n_frames);

  gtk_widget_queue_draw (GTK_WIDGET (window));
  iterate_until (NULL, &n_frames, 1);
  g_signal_handler_disconnect (clock, id);
}

void
show_briefly (GtkWidget *page)
{
  GtkWindow *window = get_window ();

  gtk_window_set_child (window, page);
  gtk_widget_child_focus (page, GTK_DIR_TAB_FORWARD);
  wait_for_frame (window);
  gtk_window_set_child (window, NULL);

  /* The window lets go of the focus after its next frame. */
  wait_for_frame (window);
}

void
collect_until_finalized (TestFate *fate)
{
  collect_full ();
  for (int i = 0; i < 30 && fate->n_finalized == 0; i++)
    {
      wait_for_frame (get_window ());
      collect_full ();
    }
}

void
hold_some_widgets (GType type, guint (*hold) (GType type, guint index))
{
  guint n_widgets = hold (type, 0);
  gboolean takes_all = g_test_thorough () || n_widgets <= MAX_HELD;

  for (guint i = 1; i < (takes_all ? n_widgets : MAX_HELD); i++)
    hold (type, takes_all ? i : (guint) g_test_rand_int_range (1, (int) n_widgets));
}

static void (*on_complaint) (void);

void
on_gtk_complaint (void (*func) (void))
{
  on_complaint = func;
}

static GLogWriterOutput
write_log (GLogLevelFlags level, const GLogField *fields, gsize n_fields, gpointer unused)
{
  g_autofree char *message = g_log_writer_format_fields (level, fields, n_fields, FALSE);

  if (!(level & (G_LOG_LEVEL_ERROR | G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)))
    return G_LOG_WRITER_HANDLED;

  g_test_message ("%s", g_strstrip (message));
  if (on_complaint != NULL)
    on_complaint ();
  return G_LOG_WRITER_HANDLED;
}

void
tolerate_gtk_complaints (void)
{
  g_log_set_always_fatal (G_LOG_LEVEL_ERROR);
  g_log_set_fatal_mask ("GcObj", G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
  g_log_set_writer_func (write_log, NULL, NULL);
}
