/* The objects that probes are made of. */
#include "probe/role.h"

gpointer
gc_probe_sample (GcProbe *probe, GType type)
{
  return gc_probe_plant (probe, gc_sample_new (type));
}

gpointer
gc_probe_strings (GcProbe *probe, guint n_items)
{
  GtkStringList *list = gtk_string_list_new (NULL);

  for (guint i = 0; i < n_items; i++)
    gtk_string_list_append (list, "");
  return gc_probe_keep (probe, list);
}

/* GTK's own streams load a media backend. */
static GType
silent_stream_get_type (void)
{
  static GType type;

  if (type == G_TYPE_INVALID)
    type = g_type_register_static_simple (GTK_TYPE_MEDIA_STREAM, "GcGtkProbeStream",
                                          sizeof (GtkMediaStreamClass), NULL,
                                          sizeof (GtkMediaStream), NULL, 0);
  return type;
}

static GType
concrete_type (GType type)
{
  static const struct
  {
    const char *name;
    GType (*get_type) (void);
  } stand_ins[] = {
    { "GActionGroup", g_simple_action_group_get_type },
    { "GListModel", gtk_string_list_get_type },
    { "GMenuModel", g_menu_get_type },
    { "GdkPaintable", silent_stream_get_type },
    { "GtkBuilderScope", gtk_builder_cscope_get_type },
    { "GtkCellArea", gtk_cell_area_box_get_type },
    { "GtkCellRenderer", gtk_cell_renderer_toggle_get_type },
    { "GtkFilter", gtk_custom_filter_get_type },
    { "GtkIMContext", gtk_im_context_simple_get_type },
    { "GtkLayoutManager", gtk_bin_layout_get_type },
    { "GtkListBase", gtk_list_view_get_type },
    { "GtkListItemFactory", gtk_signal_list_item_factory_get_type },
    { "GtkMediaStream", silent_stream_get_type },
    { "GtkSelectionModel", gtk_no_selection_get_type },
    { "GtkSorter", gtk_custom_sorter_get_type },
    { "GtkWidget", gtk_box_get_type },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (stand_ins); i++)
    if (g_str_equal (stand_ins[i].name, g_type_name (type)))
      return stand_ins[i].get_type ();
  return type;
}

gpointer
gc_sample_new (GType type)
{
  const char *name = g_type_name (type);
  gpointer sample;

  if (g_str_equal (name, "GtkTreeModel"))
    return gtk_list_store_new (1, G_TYPE_STRING);
  if (g_str_equal (name, "GtkShortcutAction"))
    return gtk_named_action_new ("probe");
  if (g_str_equal (name, "GtkShortcutTrigger"))
    return gtk_keyval_trigger_new (GDK_KEY_a, 0);
  if (g_str_equal (name, "GdkContentProvider"))
    return gdk_content_provider_new_typed (G_TYPE_INT, 0);

  sample = g_object_new (concrete_type (type), NULL);
  if (!GTK_IS_WINDOW (sample))
    return g_object_take_ref (sample);

  g_object_ref (sample);
  gtk_window_destroy (sample);
  return sample;
}

gpointer
gc_sample_root_new (GtkWidget *child)
{
  GtkWindow *window = gc_sample_new (GTK_TYPE_WINDOW);

  gtk_window_set_child (window, child);
  return window;
}
