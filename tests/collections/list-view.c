#include <gtk/gtk.h>

#include "fixtures.h"

#define MAX_ROWS 16

/* The list items that are bound, each to the label that shows it. */
static GPtrArray *rows;

static void
on_bind (GtkSignalListItemFactory *factory, GtkListItem *row, gpointer user_data)
{
  char text[] = { (char) item_get_value (gtk_list_item_get_item (row)), '\0' };

  collect_every_way ();
  gtk_list_item_set_child (row, gtk_label_new (text));
  g_ptr_array_add (rows, row);
}

static void
on_unbind (GtkSignalListItemFactory *factory, GtkListItem *row, gpointer user_data)
{
  g_assert_true (g_ptr_array_remove (rows, row));
}

static void
assert_shown (GtkWidget *window, const char *text)
{
  char shown[MAX_ROWS + 1] = {};

  gtk_test_widget_wait_for_draw (window);
  for (guint i = 0; i < rows->len; i++)
    {
      guint position = gtk_list_item_get_position (rows->pdata[i]);

      g_assert_cmpuint (position, <, MAX_ROWS);
      shown[position] =
          gtk_label_get_text (GTK_LABEL (gtk_list_item_get_child (rows->pdata[i])))[0];
    }
  g_assert_cmpstr (shown, ==, text);
}

static void
test_list_view (GType type)
{
  GcArray *array = array_new_from_text (type, "dbe");
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new ();
  GtkSingleSelection *selection = gtk_single_selection_new (G_LIST_MODEL (array));
  GtkWidget *window = gtk_window_new ();
  gpointer view;

  rows = g_ptr_array_new ();
  g_signal_connect (factory, "bind", G_CALLBACK (on_bind), NULL);
  g_signal_connect (factory, "unbind", G_CALLBACK (on_unbind), NULL);
  view = gtk_list_view_new (GTK_SELECTION_MODEL (selection), factory);
  g_object_add_weak_pointer (view, &view);
  gtk_window_set_child (GTK_WINDOW (window), view);
  gtk_window_present (GTK_WINDOW (window));
  assert_shown (window, "dbe");

  gc_array_append_take (array, item_new (type, 'a', NULL));
  gc_array_remove (array, 2);
  assert_shown (window, "dba");

  /* The selection follows its item. */
  gc_array_sort (array, item_compare, NULL);
  assert_shown (window, "abd");
  g_assert_cmpuint (gtk_single_selection_get_selected (selection), ==, 2);

  for (guint i = 0; i < gc_array_get_length (array); i++)
    node_set_next (gc_array_get (array, i), array);
  gtk_window_destroy (GTK_WINDOW (window));
  while (view != NULL)
    g_main_context_iteration (NULL, TRUE);
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
  g_ptr_array_unref (rows);
}

int
main (int argc, char **argv)
{
  gtk_test_init (&argc, &argv, NULL);
  add_managed_test ("/list-view", test_list_view);
  return g_test_run ();
}
