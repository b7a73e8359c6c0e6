#include "tracers/gtk/gtk.h"

gpointer
gc_sample_new_named (const char *type)
{
  return gc_sample_new (gc_library_find_type (type));
}

GtkWidget *
gc_sample_insert_action (gpointer widget, GActionMap *group)
{
  g_autoptr (GSimpleAction) action = g_simple_action_new ("action", NULL);

  g_action_map_add_action (group, G_ACTION (action));
  gtk_widget_insert_action_group (widget, "probe", G_ACTION_GROUP (group));
  return widget;
}

gpointer
gc_build_muxer (GcProbe *probe)
{
  return gc_sample_insert_action (gc_sample_new (GTK_TYPE_WIDGET),
                                  gc_probe_sample (probe, G_TYPE_ACTION_GROUP));
}

gpointer
gc_build_size_group (GcProbe *probe)
{
  GtkWidget *widget = gc_sample_new (GTK_TYPE_WIDGET);

  gtk_size_group_add_widget (gc_probe_plant (probe, gtk_size_group_new (GTK_SIZE_GROUP_BOTH)),
                             widget);
  return widget;
}

static void
template_class_init (gpointer klass, gpointer unused)
{
  static const char ui[] = "<interface><template class='GcGtkProbeTemplate' parent='GtkWidget'/>"
                           "<object class='GObject' id='child'/></interface>";
  g_autoptr (GBytes) bytes = g_bytes_new_static (ui, sizeof ui - 1);

  gtk_widget_class_set_template (klass, bytes);
  gtk_widget_class_bind_template_child_full (klass, "child", FALSE, 0);
}

gpointer
gc_build_template (GcProbe *probe)
{
  static GType type;
  GtkWidget *widget;

  if (type == G_TYPE_INVALID)
    type = g_type_register_static_simple (GTK_TYPE_WIDGET, "GcGtkProbeTemplate",
                                          sizeof (GtkWidgetClass), template_class_init,
                                          sizeof (GtkWidget), NULL, 0);
  widget = g_object_new (type, NULL);
  gtk_widget_init_template (widget);
  gc_probe_plant (probe, g_object_ref (gtk_widget_get_template_child (widget, type, "child")));
  return widget;
}

gpointer
gc_probe_rows (GcProbe *probe)
{
  GtkListStore *store = gc_probe_sample (probe, GTK_TYPE_TREE_MODEL);

  gtk_list_store_insert_with_values (store, NULL, 0, -1);
  return store;
}
