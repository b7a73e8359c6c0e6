/* Every kind of widget is collected with children that it does not know of. */
#include "stock.h"

static int n_complaints;

static void
count_complaint (void)
{
  /* A container that cannot remove a child says so for ever. */
  if (++n_complaints == 1000)
    abort ();
}

/* Returns how often GTK complained while the collector freed it all. */
static int
collect_with (GType type, gboolean has_strays)
{
  const GType stray_types[] = { GTK_TYPE_POPOVER_MENU, GTK_TYPE_LABEL, GTK_TYPE_LIST_BOX_ROW };
  GObject *widget = stock_new_filled (type);
  g_autoptr (GtkWidget) held = NULL;
  TestFate fate = { 0 }, stray_fates[G_N_ELEMENTS (stray_types)] = { 0 };
  gsize n_strays = has_strays ? G_N_ELEMENTS (stray_types) : 0;

  for (gsize i = 0; i < n_strays; i++)
    {
      GtkWidget *stray = g_object_new (stray_types[i], NULL);

      gtk_widget_set_parent (stray, GTK_WIDGET (widget));
      watch_fate (stray, &stray_fates[i]);
      capture (stray, widget);
    }
  if (has_strays)
    {
      held = g_object_ref_sink (gtk_popover_new ());
      gtk_widget_set_parent (held, GTK_WIDGET (widget));
    }

  watch_fate (widget, &fate);
  capture (widget, widget);
  stock_drop (widget);

  n_complaints = 0;
  collect_until_finalized (&fate);
  assert_dead (&fate);
  for (gsize i = 0; i < n_strays; i++)
    assert_dead (&stray_fates[i]);
  g_assert_true (held == NULL || gtk_widget_get_parent (held) == NULL);
  return n_complaints;
}

static void
test_type (gconstpointer type)
{
  int n_without = collect_with (GPOINTER_TO_SIZE (type), FALSE);

  g_assert_cmpint (collect_with (GPOINTER_TO_SIZE (type), TRUE), <=, n_without);
}

static void
add_header (GtkListBoxRow *row, GtkListBoxRow *before, gpointer fate)
{
  if (gtk_list_box_row_get_header (row) == NULL)
    {
      gtk_list_box_row_set_header (row, gtk_label_new (NULL));
      watch_fate (gtk_list_box_row_get_header (row), fate);
    }
}

static void
test_list_box_decorations (void)
{
  GtkListBox *box = g_object_ref_sink (GTK_LIST_BOX (gtk_list_box_new ()));
  GtkWidget *placeholder = gtk_label_new (NULL);
  TestFate header_fate = { 0 }, placeholder_fate = { 0 };

  gtk_list_box_set_header_func (box, add_header, &header_fate, NULL);
  gtk_list_box_append (box, gtk_label_new (NULL));
  gtk_list_box_set_placeholder (box, placeholder);
  watch_fate (placeholder, &placeholder_fate);
  gtk_widget_set_parent (gtk_popover_new (), GTK_WIDGET (box));
  capture (box, box);
  g_object_unref (box);

  n_complaints = 0;
  collect_full ();
  assert_dead (&header_fate);
  assert_dead (&placeholder_fate);
  g_assert_cmpint (n_complaints, ==, 0);
}

/* A class of the program's that never unparents its child, and dies after the collection. */
static void
test_own_class (void)
{
  GType type = g_type_register_static_simple (GTK_TYPE_WIDGET, "Careless", sizeof (GtkWidgetClass),
                                              NULL, sizeof (GtkWidget), NULL, 0);
  GtkWidget *page = page_new (), *careless = g_object_new (type, NULL), *child = gtk_button_new ();
  TestFate page_fate = { 0 }, child_fate = { 0 };

  gtk_widget_set_parent (child, careless);
  gtk_box_append (GTK_BOX (page), g_object_ref (careless));
  watch_fate (page, &page_fate);
  watch_fate (child, &child_fate);
  capture (page, page);
  g_object_unref (page);
  collect_full ();
  assert_dead (&page_fate);

  n_complaints = 0;
  g_object_unref (careless);
  assert_dead (&child_fate);
  g_assert_cmpint (n_complaints, ==, 0);
}

/* Before any collection, which would follow the stray to its window. */
static void
test_before_collecting (void)
{
  GtkWidget *window = gtk_window_new ();
  g_autoptr (GtkWidget) stray = g_object_ref_sink (gtk_popover_new ());

  gtk_widget_set_parent (stray, window);
  gtk_window_destroy (GTK_WINDOW (window));
  g_assert_null (gtk_widget_get_root (stray));
}

int
main (int argc, char **argv)
{
  g_autoptr (GArray) types = NULL;

  scene_init (&argc, &argv);
  types = stock_list_types ();
  on_gtk_complaint (count_complaint);
  g_test_add_func ("/gtk/strays/before-collecting", test_before_collecting);
  for (guint i = 0; i < types->len; i++)
    {
      GType type = g_array_index (types, GType, i);

      if (g_type_is_a (type, GTK_TYPE_WIDGET))
        add_for_type ("/gtk/strays", type, test_type);
    }
  g_test_add_func ("/gtk/strays/list-box-decorations", test_list_box_decorations);
  g_test_add_func ("/gtk/strays/own-class", test_own_class);
  return g_test_run ();
}
