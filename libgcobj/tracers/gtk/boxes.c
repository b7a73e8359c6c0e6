/* List and flow boxes, and the other widgets that hold nothing but adjustments. */
#include "tracers/gtk/gtk.h"

static GtkWidget *
create_row (gpointer item, gpointer unused)
{
  return g_object_new (GTK_TYPE_BOX, NULL);
}

static gpointer
build_bound_box (GcProbe *probe)
{
  gpointer box = gc_sample_new (gc_probe_get_owner_type (probe));
  GListModel *model = gc_probe_plant (probe, g_list_store_new (G_TYPE_OBJECT));

  if (GTK_IS_LIST_BOX (box))
    gtk_list_box_bind_model (box, model, create_row, NULL, NULL);
  else
    gtk_flow_box_bind_model (box, model, create_row, NULL, NULL);
  return box;
}

static gpointer
build_row_header (GcProbe *probe)
{
  GtkListBoxRow *row = gc_sample_new (GTK_TYPE_LIST_BOX_ROW);

  gtk_list_box_row_set_header (row, gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return row;
}

GC_DEFINE_ADJUSTMENT_SCENE (build_flow_box_hadjustment, gtk_flow_box_set_hadjustment)
GC_DEFINE_ADJUSTMENT_SCENE (build_flow_box_vadjustment, gtk_flow_box_set_vadjustment)
GC_DEFINE_ADJUSTMENT_SCENE (build_list_box_adjustment, gtk_list_box_set_adjustment)

const GcRole gc_box_roles[] = {
  { "GtkListBox", "model", .build = build_bound_box },
  { "GtkListBox", "adjustment", .build = build_list_box_adjustment },
  { "GtkListBoxRow", "header", .build = build_row_header },
  { "GtkFlowBox", "model", .build = build_bound_box },
  { "GtkFlowBox", "hadjustment", .build = build_flow_box_hadjustment },
  { "GtkFlowBox", "vadjustment", .build = build_flow_box_vadjustment },

  { "GtkViewport", "hadjustment" },
  { "GtkViewport", "vadjustment" },
  { "GtkRange", "adjustment" },
  { "GtkScaleButton", "adjustment" },
  { "GtkSpinButton", "adjustment" },
  { NULL },
};
