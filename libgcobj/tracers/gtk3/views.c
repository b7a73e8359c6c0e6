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

/* The menu of a combo box for the children of a row. */
static gpointer
build_submenu (GcProbe *probe)
{
  GtkTreeStore *store = gc_probe_plant (probe, gtk_tree_store_new (1, G_TYPE_INT));
  g_autoptr (GList) items = NULL;
  GtkWidget *submenu = NULL;
  GtkTreeIter parent;
  GList *menus;

  gtk_tree_store_insert_with_values (store, &parent, NULL, 0, -1);
  gtk_tree_store_insert_with_values (store, NULL, &parent, 0, -1);
  menus = gtk_menu_get_for_attach_widget (
      gc_probe_keep (probe, gtk_combo_box_new_with_model (GTK_TREE_MODEL (store))));
  if (menus != NULL)
    items = gtk_container_get_children (menus->data);
  if (items != NULL)
    g_set_object (&submenu, gtk_menu_item_get_submenu (items->data));
  return submenu;
}

#define ROW GC_STEPS (FIELD, FIELD)

const GcRole gc_view_roles[] = {
  { "GtkTreeView", "anchor-row-view", ROW, .build = build_anchor_view },
  { "GtkTreeView", "pending-row-view", ROW, .build = build_pending_view },
  { "GtkTreeView", "pending-row-model", ROW, .build = build_pending_model },
  { "GtkIconView", "pending-row-view", ROW, .build = build_pending_view },
  { "GtkIconView", "pending-row-model", ROW, .build = build_pending_model },
  { "GtkComboBox", "cell-area" },
  { "GtkTreeMenu", "root-row", ROW, .build = build_submenu, .in_two_fields = TRUE },
  { NULL },
};
