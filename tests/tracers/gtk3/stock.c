#include "stock.h"

G_GNUC_BEGIN_IGNORE_DEPRECATIONS

static gboolean
is_one_of (const char *name, const char *names)
{
  g_auto (GStrv) list = g_strsplit (names, " ", 0);

  return g_strv_contains ((const char *const *) list, name);
}

static gboolean
is_swept (GType type)
{
  /* Of the process, or made only by another object, or in need of a service or another program. */
  static const char left_out[] =
      "GtkApplication GtkCellAreaContext GtkClipboard GtkIconInfo GtkIconTheme GtkPlug "
      "GtkPrintContext GtkPrintJob GtkPrintUnixDialog GtkPageSetupUnixDialog GtkPrinter "
      "GtkRecentManager GtkSettings GtkStatusIcon GtkTooltip GtkTreeSelection GtkTextChildAnchor "
      "GtkTextMark";

  return G_TYPE_IS_OBJECT (type) && !G_TYPE_IS_ABSTRACT (type) &&
         g_str_has_prefix (g_type_name (type), "Gtk") && !g_type_is_a (type, ATK_TYPE_OBJECT) &&
         !is_one_of (g_type_name (type), left_out);
}

GArray *
stock_list_types (void)
{
  GArray *types = g_array_new (FALSE, FALSE, sizeof (GType));

  tolerate_gtk_complaints ();
  gtk_test_register_all_types ();
  for (const GType *type = gtk_test_list_all_types (NULL); *type != G_TYPE_INVALID; type++)
    if (is_swept (*type))
      g_array_append_val (types, *type);
  return types;
}

static gpointer
new_sample (GType type)
{
  if (type == GTK_TYPE_TREE_MODEL)
    {
      GtkListStore *store = gtk_list_store_new (1, G_TYPE_STRING);

      gtk_list_store_insert_with_values (store, NULL, 0, 0, "Row", -1);
      return store;
    }
  if (type == G_TYPE_MENU_MODEL)
    {
      g_autoptr (GMenu) inner = g_menu_new ();
      GMenu *menu = g_menu_new ();

      g_menu_append (inner, "Item", "sample.action");
      g_menu_append_section (menu, "Section", G_MENU_MODEL (inner));
      g_menu_append_submenu (menu, "Submenu", G_MENU_MODEL (inner));
      return menu;
    }
  if (type == GTK_TYPE_ACTION)
    return gtk_toggle_action_new ("sample", "Sample", NULL, NULL);
  if (type == GTK_TYPE_WIDGET)
    return gtk_button_new_with_label ("Sample");
  if (type == GTK_TYPE_CELL_AREA)
    return gtk_cell_area_box_new ();
  if (type == G_TYPE_ACTION_GROUP)
    return g_simple_action_group_new ();
  if (is_one_of (g_type_name (type),
                 "GtkAccelGroup GtkAdjustment GtkEntryBuffer GtkEntryCompletion GtkMenu GtkPopover "
                 "GtkSizeGroup GtkStack GtkTextBuffer GtkTextTagTable"))
    return g_object_new (type, NULL);
  return NULL;
}

static gboolean
takes_sample (GType type, const GParamSpec *pspec)
{
  /* These want a widget that is elsewhere already, or replace another property's. A file
   * chooser's extra widget is not traced. */
  static const char left_out[] =
      "accel-widget align-widget attach-widget attached-to child "
      "extra-widget mnemonic-widget popover popup relative-to visible-child";

  if (pspec->value_type == GTK_TYPE_ACTION && g_type_is_a (type, GTK_TYPE_RECENT_CHOOSER))
    return FALSE;
  return G_IS_PARAM_SPEC_OBJECT (pspec) && (pspec->flags & G_PARAM_WRITABLE) &&
         !is_one_of (pspec->name, left_out) && !g_type_is_a (type, GTK_TYPE_EVENT_CONTROLLER);
}

static void
add_child (GtkContainer *container)
{
  GType type = gtk_container_child_type (container);

  if (GTK_IS_TOOLBAR (container) || GTK_IS_TOOL_ITEM_GROUP (container))
    type = GTK_TYPE_TOOL_BUTTON;
  else if (type == GTK_TYPE_WIDGET || type == GTK_TYPE_LIST_BOX_ROW)
    type = GTK_TYPE_CHECK_BUTTON;

  if (type != G_TYPE_NONE && GTK_CONTAINER_GET_CLASS (container)->add != NULL)
    {
      g_autoptr (GtkWidget) child = g_object_ref_sink (g_object_new (type, NULL));

      gtk_container_add (container, child);
    }
}

GObject *
stock_new_filled (GType type)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GArray) values = g_array_new (FALSE, TRUE, sizeof (GValue));
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (g_type_class_ref (type), &n_pspecs);
  GObject *object;

  g_array_set_clear_func (values, (GDestroyNotify) g_value_unset);
  for (guint i = 0; i < n_pspecs; i++)
    {
      gpointer sample = takes_sample (type, pspecs[i]) ? new_sample (pspecs[i]->value_type) : NULL;
      GValue value = G_VALUE_INIT;

      if (sample == NULL)
        continue;
      g_value_take_object (g_value_init (&value, pspecs[i]->value_type),
                           g_object_take_ref (sample));
      g_array_append_val (values, value);
      g_ptr_array_add (names, (gpointer) pspecs[i]->name);
    }

  object = g_object_new_with_properties (type, names->len, (const char **) names->pdata,
                                         (GValue *) values->data);
  if (GTK_IS_CONTAINER (object))
    add_child (GTK_CONTAINER (object));

  /* GTK has sunk a window, and an action its proxy. */
  return G_IS_INITIALLY_UNOWNED (object) ? g_object_ref_sink (object) : object;
}

void
stock_refill (GObject *object)
{
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++)
    {
      gboolean is_settable = takes_sample (G_OBJECT_TYPE (object), pspecs[i]) &&
                             !(pspecs[i]->flags & G_PARAM_CONSTRUCT_ONLY);
      g_autoptr (GObject) sample = is_settable ? new_sample (pspecs[i]->value_type) : NULL;

      if (sample != NULL)
        g_object_set (object, pspecs[i]->name, g_object_take_ref (sample), NULL);
    }
  if (GTK_IS_CONTAINER (object))
    add_child (GTK_CONTAINER (object));
}

void
stock_drop (GObject *object)
{
  if (GTK_IS_WINDOW (object) || GTK_IS_INVISIBLE (object))
    gtk_widget_destroy (GTK_WIDGET (object));
  g_object_unref (object);
}
