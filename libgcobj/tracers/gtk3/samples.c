/* The objects that probes are made of. */
#include "tracers/gtk3/gtk3.h"

G_GNUC_BEGIN_IGNORE_DEPRECATIONS

static gpointer
new_tree_model (void)
{
  return gtk_list_store_new (1, G_TYPE_STRING);
}

static gpointer
new_action (void)
{
  return gtk_toggle_action_new ("probe", NULL, NULL, NULL);
}

/* GTK's own makes a whole file chooser. */
static gpointer
new_native_dialog (void)
{
  static GType type;

  if (type == G_TYPE_INVALID)
    type = g_type_register_static_simple (GTK_TYPE_NATIVE_DIALOG, "GcGtkProbeDialog",
                                          sizeof (GtkNativeDialogClass), NULL,
                                          sizeof (GtkNativeDialog), NULL, 0);
  return g_object_new (type, NULL);
}

const GcSample gc_gtk3_samples[] = {
  { "GtkAction", .make = new_action },
  { "GtkAdjustment" },
  { "GtkCellArea", "GtkCellAreaBox" },
  { "GtkCellRenderer", "GtkCellRendererToggle" },
  { "GtkContainer", "GtkBox" },
  { "GtkMenuShell", "GtkMenuBar" },
  { "GtkNativeDialog", .make = new_native_dialog },
  { "GtkRange", "GtkScrollbar" },
  { "GtkTreeModel", .make = new_tree_model },
  { "GtkWidget", "GtkBox" },
  { NULL },
};

gpointer
gc_sample_root_new (GtkWidget *child)
{
  return g_object_new (GTK_TYPE_BOX, "child", child, NULL);
}

GtkWidget *
gc_sample_lay_out (GtkWidget *widget)
{
  GtkRequisition size;

  gtk_widget_show (widget);
  gtk_widget_get_preferred_size (widget, NULL, &size);
  gtk_widget_size_allocate (widget, &(GtkAllocation){ 0, 0, size.width, size.height });
  return widget;
}
