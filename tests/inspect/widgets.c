/* A retaining path through GTK's widgets. */
#include <gcobj-gtk.h>

#include "support.h"

static void
on_clicked (void)
{
}

static void
test_through_window (void)
{
  const char *const expected[] = { "TestNode", "GtkButton", "GtkBox", "GtkWindow" };
  GtkWidget *window = gtk_window_new ();
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *button = gtk_button_new ();
  gpointer controller = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GcRetainingPath) path = NULL;

  gtk_window_set_child (GTK_WINDOW (window), box);
  gtk_box_append (GTK_BOX (box), button);
  gc_signal_connect (button, "clicked", on_clicked, controller, 0);
  node_set_next (controller, button);

  path = gc_heap_find_retaining_path (gc_heap_get_default (), controller, 1);
  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), >=, G_N_ELEMENTS (expected));
  for (guint step = 0; step < G_N_ELEMENTS (expected); step++)
    g_assert_cmpstr (gc_retaining_path_get_type_name (path, step), ==, expected[step]);

  gtk_window_destroy (GTK_WINDOW (window));
  gc_assert_collected (controller);
}

static guint64
count_in_census (const char *type)
{
  g_autoptr (GVariant) census = gc_heap_take_census (gc_heap_get_default ());
  guint64 count = 0;

  g_variant_lookup (census, type, "(tt)", &count, NULL);
  return count;
}

static void
test_unwatched (void)
{
  guint64 before = count_in_census ("GtkSeparator");
  GtkWidget *widget = g_object_ref_sink (gtk_separator_new (GTK_ORIENTATION_VERTICAL));

  g_assert_cmpuint (count_in_census ("GtkSeparator"), ==, before + 1);
  g_object_unref (widget);
  g_assert_cmpuint (count_in_census ("GtkSeparator"), ==, before);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gtk_init ();
  gc_gtk_init ();
  g_test_add_func ("/path/through-window", test_through_window);
  g_test_add_func ("/census/unwatched-widget", test_unwatched);
  return g_test_run ();
}
