#include "stock.h"

static gboolean
is_named (GType type, const char *const *names)
{
  return g_strv_contains (names, g_type_name (type));
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (g_type_name (*(const GType *) a), g_type_name (*(const GType *) b));
}

GArray *
stock_list_types (void)
{
  /* GTK has one of each for good, and aborts or hangs on to a second. */
  static const char *const singletons[] = {
    "GtkActivateAction", "GtkIconTheme", "GtkMnemonicAction", "GtkNeverTrigger", "GtkNothingAction",
    "GtkSettings",       NULL,
  };
  GArray *types = g_array_new (FALSE, FALSE, sizeof (GType));
  guint n_types;
  const GType *all;

  tolerate_gtk_complaints ();
  gtk_test_register_all_types ();
  all = gtk_test_list_all_types (&n_types);
  for (guint i = 0; i < n_types; i++)
    if (G_TYPE_IS_OBJECT (all[i]) && !G_TYPE_IS_ABSTRACT (all[i]) &&
        g_str_has_prefix (g_type_name (all[i]), "Gtk") && !is_named (all[i], singletons))
      g_array_append_val (types, all[i]);
  g_array_sort (types, compare_names);
  return types;
}

static gpointer
new_strings (void)
{
  return gtk_string_list_new ((const char *[]){ "a", "b", NULL });
}

static gpointer
new_sample (GType owner, GType type)
{
  static const struct
  {
    const char *name;
    GType (*get_type) (void);
  } stand_ins[] = {
    { "GActionGroup", g_simple_action_group_get_type },
    { "GMenuModel", g_menu_get_type },
    { "GPermission", g_simple_permission_get_type },
    { "GdkPaintable", gtk_widget_paintable_get_type },
    { "GtkBuilderScope", gtk_builder_cscope_get_type },
    { "GtkCellArea", gtk_cell_area_box_get_type },
    { "GtkCellRenderer", gtk_cell_renderer_text_get_type },
    { "GtkConstraintTarget", gtk_constraint_guide_get_type },
    { "GtkFilter", gtk_custom_filter_get_type },
    { "GtkLayoutManager", gtk_bin_layout_get_type },
    { "GtkListItemFactory", gtk_signal_list_item_factory_get_type },
    { "GtkMediaStream", NULL },
    { "GtkSorter", gtk_custom_sorter_get_type },
    { "GtkWidget", gtk_button_get_type },
  };
  const char *name = g_type_name (type);

  if (type == G_TYPE_LIST_MODEL && owner == GTK_TYPE_SHORTCUT_CONTROLLER)
    return g_list_store_new (GTK_TYPE_SHORTCUT);
  if (type == G_TYPE_LIST_MODEL && owner == GTK_TYPE_FLATTEN_LIST_MODEL)
    return g_list_store_new (G_TYPE_LIST_MODEL);
  if (type == G_TYPE_LIST_MODEL)
    return new_strings ();
  if (type == GTK_TYPE_SELECTION_MODEL)
    return gtk_single_selection_new (new_strings ());
  if (type == GTK_TYPE_TREE_MODEL)
    return gtk_list_store_new (1, G_TYPE_STRING);
  if (type == GTK_TYPE_SHORTCUT_ACTION)
    return gtk_named_action_new ("sample");
  if (type == GTK_TYPE_SHORTCUT_TRIGGER)
    return gtk_keyval_trigger_new (GDK_KEY_a, 0);
  if (type == GDK_TYPE_CONTENT_PROVIDER)
    return gdk_content_provider_new_typed (G_TYPE_INT, 0);
  if (type == GDK_TYPE_CURSOR)
    return gdk_cursor_new_from_name ("text", NULL);
  if (type == G_TYPE_ICON)
    return g_themed_icon_new ("list-add");
  if (type == GDK_TYPE_PIXBUF)
    return gdk_pixbuf_new (GDK_COLORSPACE_RGB, FALSE, 8, 1, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (stand_ins); i++)
    if (g_str_equal (stand_ins[i].name, name))
      return stand_ins[i].get_type != NULL
                 ? g_object_take_ref (g_object_new (stand_ins[i].get_type (), NULL))
                 : NULL;
  return g_object_take_ref (g_object_new (type, NULL));
}

GPtrArray *
stock_list_properties (GType type)
{
  /* Of the process or the display, or made only by another object. A drag icon that is given a
   * child shows itself, which needs a drag. */
  static const char *const without_sample[] = {
    "GFile",
    "GdkDevice",
    "GdkDisplay",
    "GdkTexture",
    "GtkApplication",
    "GtkCellAreaContext",
    "GtkMediaStream",
    "GtkTreeListRow",
    "GtkWindow",
    "PangoFontMap",
    NULL,
  };
  g_autofree GParamSpec **all = NULL;
  GPtrArray *pspecs = g_ptr_array_new ();
  guint n_pspecs;

  all = g_object_class_list_properties (g_type_class_ref (type), &n_pspecs);
  for (guint i = 0; i < n_pspecs; i++)
    if (G_IS_PARAM_SPEC_OBJECT (all[i]) && (all[i]->flags & G_PARAM_WRITABLE) &&
        !is_named (all[i]->value_type, without_sample) &&
        (type != GTK_TYPE_DRAG_ICON || all[i]->owner_type != type))
      g_ptr_array_add (pspecs, all[i]);
  return pspecs;
}

/* Whether the type has used up an inherited property for parts that it cannot do without. */
static gboolean
is_built_in (GObject *object, GParamSpec *pspec)
{
  g_autoptr (GObject) value = NULL;

  if (pspec == NULL || pspec->owner_type == G_OBJECT_TYPE (object) ||
      (pspec->value_type != GTK_TYPE_WIDGET && pspec->value_type != GTK_TYPE_LAYOUT_MANAGER))
    return FALSE;
  g_object_get (object, pspec->name, &value, NULL);
  return value != NULL || pspec->value_type == GTK_TYPE_LAYOUT_MANAGER;
}

/* GtkWidget's own method gives any widget a child, which few know what to do with. A text view,
 * tree view or icon view falls back on it. */
static gboolean
takes_child (GObject *widget)
{
  GtkBuildableIface *base =
      g_type_interface_peek (g_type_class_peek (GTK_TYPE_WIDGET), GTK_TYPE_BUILDABLE);

  return GTK_BUILDABLE_GET_IFACE (widget)->add_child != base->add_child &&
         (!GTK_IS_SCROLLABLE (widget) || GTK_IS_VIEWPORT (widget)) &&
         !is_built_in (widget, g_object_class_find_property (G_OBJECT_GET_CLASS (widget), "child"));
}

static GObject *
add_child (GObject *object)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new ();
  GObject *child;

  if (!GTK_IS_WIDGET (object) || !takes_child (object))
    return NULL;
  child = new_sample (G_TYPE_INVALID, GTK_TYPE_WIDGET);
  GTK_BUILDABLE_GET_IFACE (object)->add_child (GTK_BUILDABLE (object), builder, child,
                                               GTK_IS_CENTER_BOX (object) ? "center" : NULL);
  return child;
}

/* Sets those of @pspecs, and the others that construction needs. */
static GObject *
new_with_samples (GType type, GPtrArray *pspecs, GPtrArray *samples)
{
  g_autoptr (GPtrArray) all = stock_list_properties (type);
  const char *names[16];
  GValue values[16] = { 0 };
  guint n_values = 0;
  GObject *object;

  for (guint i = 0; i < all->len; i++)
    {
      GParamSpec *pspec = all->pdata[i];
      gboolean is_wanted = g_ptr_array_find (pspecs, pspec, NULL);

      if (pspec->flags & G_PARAM_CONSTRUCT_ONLY)
        {
          gpointer sample = new_sample (type, pspec->value_type);

          names[n_values] = pspec->name;
          g_value_take_object (g_value_init (&values[n_values++], pspec->value_type), sample);
          if (is_wanted)
            g_ptr_array_add (samples, g_object_ref (sample));
        }
    }

  if (type == GTK_TYPE_NAMED_ACTION || type == GTK_TYPE_SIGNAL_ACTION)
    {
      names[n_values] = type == GTK_TYPE_NAMED_ACTION ? "action-name" : "signal-name";
      g_value_set_static_string (g_value_init (&values[n_values++], G_TYPE_STRING), "sample");
    }

  object = g_object_new_with_properties (type, n_values, names, values);
  object = GTK_IS_WINDOW (object) ? g_object_ref (object) : g_object_take_ref (object);
  while (n_values > 0)
    g_value_unset (&values[--n_values]);

  for (guint i = 0; i < pspecs->len; i++)
    {
      GParamSpec *pspec = pspecs->pdata[i];

      if (!(pspec->flags & G_PARAM_CONSTRUCT_ONLY))
        {
          g_ptr_array_add (samples, new_sample (type, pspec->value_type));
          if (!is_built_in (object, pspec))
            g_object_set (object, pspec->name, samples->pdata[samples->len - 1], NULL);
        }
    }
  return object;
}

GObject *
stock_new_filled (GType type)
{
  g_autoptr (GPtrArray) pspecs = stock_list_properties (type);
  g_autoptr (GPtrArray) samples = g_ptr_array_new_with_free_func (g_object_unref);
  GObject *object = new_with_samples (type, pspecs, samples);
  G_GNUC_UNUSED g_autoptr (GObject) child = add_child (object);

  /* Where GTK took no reference, it may still have kept the pointer. */
  for (guint i = samples->len; i-- > 0;)
    if (G_OBJECT (samples->pdata[i])->ref_count > 1)
      g_ptr_array_remove_index (samples, i);
  g_object_set_data_full (object, "samples", g_steal_pointer (&samples),
                          (GDestroyNotify) g_ptr_array_unref);
  return object;
}

void
stock_refill (GObject *object)
{
  g_autoptr (GPtrArray) pspecs = stock_list_properties (G_OBJECT_TYPE (object));

  for (guint i = 0; i < pspecs->len; i++)
    {
      GParamSpec *pspec = pspecs->pdata[i];
      GObject *sample;

      if ((pspec->flags & G_PARAM_CONSTRUCT_ONLY) || is_built_in (object, pspec))
        continue;

      sample = new_sample (G_OBJECT_TYPE (object), pspec->value_type);
      g_object_set (object, pspec->name, sample, NULL);
      if (sample->ref_count > 1)
        g_object_unref (sample);
      else
        g_ptr_array_add (g_object_get_data (object, "samples"), sample);
    }
}

GObject *
stock_new_with (GType type, GParamSpec *pspec, GObject **sample)
{
  g_autoptr (GPtrArray) pspecs = g_ptr_array_new ();
  g_autoptr (GPtrArray) samples = g_ptr_array_new ();
  GObject *object;

  if (pspec != NULL)
    g_ptr_array_add (pspecs, pspec);
  object = new_with_samples (type, pspecs, samples);
  *sample = pspec != NULL ? samples->pdata[0] : add_child (object);
  return object;
}

gboolean
stock_can_show (GType type)
{
  /* A popover needs a parent that presents it, and a drag icon a drag. */
  return g_type_is_a (type, GTK_TYPE_WIDGET) && !g_type_is_a (type, GTK_TYPE_POPOVER) &&
         type != GTK_TYPE_DRAG_ICON;
}

void
stock_drop (GObject *object)
{
  if (GTK_IS_WINDOW (object))
    gtk_window_destroy (GTK_WINDOW (object));
  g_object_unref (object);
}
