/* What tree views, icon views and combo boxes hold in GTK 3 beside gc_cell_roles. */
#include "tracers/gtk3/gtk3.h"

/* A view that is not realized remembers the row, with a reference to the model and one to itself.
 */
static GtkWidget *
new_scrolling_view (GcProbe *probe)
{
  g_autoptr (GtkTreePath) path = gtk_tree_path_new_first ();
  gpointer view =
      g_object_new (gc_probe_get_owner_type (probe), "model", gc_probe_rows (probe), NULL);

  if (GTK_IS_TREE_VIEW (view))
    gtk_tree_view_scroll_to_cell (view, path, NULL, FALSE, 0, 0);
  else
    gtk_icon_view_scroll_to_path (view, path, FALSE, 0, 0);
  return view;
}

static gpointer
build_pending_model (GcProbe *probe)
{
  return gc_sample_root_new (new_scrolling_view (probe));
}

static gpointer
build_pending_view (GcProbe *probe)
{
  GtkWidget *view = new_scrolling_view (probe);

  gc_probe_point_at (probe, view);
  return gc_sample_root_new (view);
}

static gpointer
build_anchor_view (GcProbe *probe)
{
  GtkWidget *view = gtk_tree_view_new_with_model (gc_probe_rows (probe));
  g_autoptr (GtkTreePath) path = gtk_tree_path_new_first ();

  gtk_tree_view_set_cursor (GTK_TREE_VIEW (view), path, NULL, FALSE);
  gc_probe_point_at (probe, view);
  return gc_sample_root_new (view);
}

#define ROW GC_STEPS (FIELD, FIELD)

const GcRole gc_view_roles[] = {
  { "GtkTreeView", "anchor-row-view", ROW, .build = build_anchor_view },
  { "GtkTreeView", "pending-row-view", ROW, .build = build_pending_view },
  { "GtkTreeView", "pending-row-model", ROW, .build = build_pending_model },
  { "GtkIconView", "pending-row-view", ROW, .build = build_pending_view },
  { "GtkIconView", "pending-row-model", ROW, .build = build_pending_model },
  { "GtkComboBox", "cell-area" },
  { NULL },
};
