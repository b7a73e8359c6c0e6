/* Leaks three labels, and then does as its argument says. */
#include <gtk/gtk.h>
#include <sys/wait.h>

static gboolean
stay (gpointer label)
{
  return G_SOURCE_CONTINUE;
}

static gboolean
announce (gpointer unused)
{
  g_print ("ready %d\n", (int) getpid ());
  return G_SOURCE_REMOVE;
}

static gboolean
quit (gpointer loop)
{
  g_main_loop_quit (loop);
  return G_SOURCE_REMOVE;
}

static void
leak_label (GtkWindow *window, guint *source)
{
  GtkWidget *label = gtk_label_new (NULL);

  gtk_window_set_child (window, label);
  *source = g_timeout_add_seconds_full (0, 1000, stay, g_object_ref (label), g_object_unref);
  gtk_window_set_child (window, NULL);
}

int
main (int argc, char **argv)
{
  const char *mode = argv[1];
  GMainLoop *loop = g_main_loop_new (NULL, FALSE);
  GtkWindow *window;
  guint sources[3];

  gtk_init ();
  window = GTK_WINDOW (gtk_window_new ());
  for (gsize i = 0; i < G_N_ELEMENTS (sources); i++)
    leak_label (window, &sources[i]);

  if (g_str_equal (mode, "wait"))
    {
      g_idle_add (announce, NULL);
      g_main_loop_run (loop);
    }
  if (g_str_equal (mode, "block") && !announce (NULL))
    while (TRUE)
      pause ();
  if (g_str_equal (mode, "crash"))
    _exit (9);
  if (g_str_equal (mode, "fork") && (fork () == 0 || wait (NULL) > 0))
    exit (0);

  /* Cleaning up after the main loop hides nothing. To go on running does. */
  if (g_str_has_prefix (mode, "clean-up"))
    {
      g_idle_add (quit, loop);
      g_main_loop_run (loop);
      for (gsize i = 0; i < G_N_ELEMENTS (sources); i++)
        g_source_remove (sources[i]);
    }
  if (g_str_equal (mode, "clean-up-and-go-on"))
    g_main_context_iteration (NULL, FALSE);

  /* The last window closes, and that is not the end. */
  if (g_str_equal (mode, "second-window"))
    {
      gtk_window_present (window);
      gtk_window_destroy (window);
      leak_label (GTK_WINDOW (gtk_window_new ()), sources);
    }
  g_main_loop_unref (loop);
  return argc > 2 ? (int) g_ascii_strtoll (argv[2], NULL, 10) : 0;
}
