/* Every instantiable type of GTK 3, with each writable object property set and a child added. */
#include "stock.h"

/* A page around the widget, or else the object itself. */
static GObject *
new_top (GType type)
{
  GObject *object = stock_new_filled (type);
  GtkWidget *page;

  if (!GTK_IS_WIDGET (object) || GTK_IS_WINDOW (object) || GTK_IS_INVISIBLE (object))
    return object;

  page = page_new ();
  if (GTK_IS_MENU (object))
    gtk_menu_attach_to_widget (GTK_MENU (object), page, NULL);
  else if (GTK_IS_POPOVER (object))
    gtk_popover_set_relative_to (GTK_POPOVER (object), page);
  else
    gtk_container_add (GTK_CONTAINER (page), GTK_WIDGET (object));
  g_object_unref (object);
  return G_OBJECT (page);
}

static void
show (GObject *top)
{
  if (GTK_IS_WINDOW (top))
    {
      gtk_widget_show_all (GTK_WIDGET (top));
      assert_not_over_reported (top);
      gtk_widget_hide (GTK_WIDGET (top));
    }
  else if (GTK_IS_BOX (top))
    {
      gtk_window_set_child (get_window (), GTK_WIDGET (top));
      gtk_widget_child_focus (GTK_WIDGET (top), GTK_DIR_TAB_FORWARD);
      wait_for_frame (get_window ());
      assert_not_over_reported (get_window ());
      gtk_window_set_child (get_window (), NULL);
    }
}

static void
drop (GObject *top, TestFate *fate)
{
  watch_fate (top, fate);
  stock_drop (top);
}

static void
assert_freed (GObject *top, TestFate *fate)
{
  collect_until_finalized (fate);
  if (fate->n_finalized == 0)
    report_unexplained (top);
  g_assert_cmpint (fate->n_finalized, ==, 1);
}

/* Everything in it captures the page, so one reference that is not explained would keep it. */
static void
test_counts (gconstpointer type)
{
  GObject *top = new_top (GPOINTER_TO_SIZE (type));
  g_autoptr (GPtrArray) objects = NULL;
  TestFate fate = { 0 };

  assert_not_over_reported (top);
  show (top);
  assert_not_over_reported (top);

  objects = trace_from (top, NULL);
  for (guint i = 0; i < objects->len && !GTK_IS_WINDOW (top); i++)
    if (i == 0 || GTK_IS_WIDGET (objects->pdata[i]))
      capture (objects->pdata[i], top);
  drop (top, &fate);
  assert_freed (top, &fate);
}

/* Whoever holds a widget keeps it past its destruction, and its fields are then read too. */
static void
test_destroyed (gconstpointer type)
{
  g_autoptr (GObject) top = new_top (GPOINTER_TO_SIZE (type));
  g_autoptr (GPtrArray) objects = trace_from (top, NULL);

  for (guint i = 0; i < objects->len; i++)
    g_object_ref (objects->pdata[i]);
  gtk_widget_destroy (GTK_WIDGET (top));

  for (guint i = 0; i < objects->len; i++)
    {
      assert_not_over_reported (objects->pdata[i]);
      g_object_unref (objects->pdata[i]);
    }
}

/* Every object in the page captures itself, so only the collector can free any. With any one widget
 * held, none of them may go. Returns how many widgets there are to choose from. */
static guint
hold_widget (GType type, guint index)
{
  GObject *top = new_top (type);
  g_autoptr (GPtrArray) objects = trace_from (top, NULL);
  g_autoptr (GPtrArray) widgets = g_ptr_array_new ();
  TestFate fate = { 0 };
  GObject *held;

  for (guint i = 0; i < objects->len; i++)
    {
      gpointer object = objects->pdata[i];

      if (GTK_IS_WIDGET (object) && (i == 0 || gtk_widget_is_ancestor (object, GTK_WIDGET (top))))
        g_ptr_array_add (widgets, object);
      capture (object, object);
      g_object_add_weak_pointer (object, &objects->pdata[i]);
    }
  held = g_object_ref (widgets->pdata[widgets->len - 1 - index % widgets->len]);
  drop (top, &fate);
  collect_full ();

  for (guint i = 0; i < objects->len; i++)
    {
      gpointer object = objects->pdata[i];

      if (object == NULL || poke (object) != object)
        g_error ("With a %s of a %s held, a live object was taken for dead",
                 G_OBJECT_TYPE_NAME (held), g_type_name (type));
      g_object_remove_weak_pointer (object, &objects->pdata[i]);
      if (i > 0)
        uncapture (object);
    }

  g_object_unref (held);
  assert_freed (top, &fate);
  return widgets->len;
}

static void
test_held (gconstpointer type)
{
  hold_some_widgets (GPOINTER_TO_SIZE (type), hold_widget);
}

int
main (int argc, char **argv)
{
  g_autoptr (GArray) types = NULL;

  scene_init (&argc, &argv);
  types = stock_list_types ();
  g_assert_cmpuint (types->len, >, 180);

  for (guint i = 0; i < types->len; i++)
    {
      GType type = g_array_index (types, GType, i);

      add_for_type ("/gtk3/sweep/counts", type, test_counts);
      if (g_type_is_a (type, GTK_TYPE_WIDGET))
        add_for_type ("/gtk3/sweep/destroyed", type, test_destroyed);
      if (g_type_is_a (type, GTK_TYPE_WIDGET) && !g_type_is_a (type, GTK_TYPE_WINDOW) &&
          type != GTK_TYPE_INVISIBLE)
        add_for_type ("/gtk3/sweep/held", type, test_held);
    }
  return g_test_run ();
}
