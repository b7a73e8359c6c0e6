/* Tree views, icon views, combo boxes, and their models and cells. */
#include "groups/boxed.h"
#include "tracers/gtk/gtk.h"

static gpointer
build_column (GcProbe *probe)
{
  GtkTreeView *view = gc_sample_new (GTK_TYPE_TREE_VIEW);

  gtk_tree_view_append_column (view, gc_probe_plant (probe, gtk_tree_view_column_new ()));
  return view;
}

static gpointer
build_search_entry (GcProbe *probe)
{
  GtkTreeView *view = gc_sample_new (GTK_TYPE_TREE_VIEW);

  gtk_tree_view_set_search_entry (view, gc_probe_sample (probe, GTK_TYPE_ENTRY));
  return view;
}

/* The entry that a view makes for itself belongs to its popover. */
static gboolean
is_given_entry (gpointer view, gpointer entry)
{
  return entry == gtk_tree_view_get_search_entry (view);
}

static gpointer
build_selected_row (GcProbe *probe)
{
  GtkWidget *view = gtk_tree_view_new_with_model (gc_probe_rows (probe));
  g_autoptr (GtkTreePath) path = gtk_tree_path_new_first ();

  gtk_tree_selection_select_path (gtk_tree_view_get_selection (GTK_TREE_VIEW (view)), path);
  return view;
}

static gpointer
build_renderer (GcProbe *probe)
{
  GtkCellArea *area = gtk_cell_area_box_new ();

  gtk_cell_area_add (area, gc_probe_plant (probe, gtk_cell_renderer_toggle_new ()));
  return area;
}

static gpointer
build_context (GcProbe *probe)
{
  return gtk_cell_area_create_context (gc_probe_plant (probe, gtk_cell_area_box_new ()));
}

static gpointer
build_displayed_row (GcProbe *probe)
{
  GtkCellView *view = g_object_new (GTK_TYPE_CELL_VIEW, "model", gc_probe_rows (probe), NULL);
  g_autoptr (GtkTreePath) path = gtk_tree_path_new_first ();

  gtk_cell_view_set_displayed_row (view, path);
  return view;
}

static gpointer
build_combo (GcProbe *probe)
{
  return gtk_combo_box_new_with_model (gc_probe_rows (probe));
}

static gpointer
build_active_row (GcProbe *probe)
{
  GtkComboBox *combo = build_combo (probe);

  gtk_combo_box_set_active (combo, 0);
  return combo;
}

static gpointer
build_filter (GcProbe *probe)
{
  return gtk_tree_model_filter_new (gc_probe_rows (probe), NULL);
}

/* Only an entry frees the popup that a completion makes. */
static gpointer
build_completion (GcProbe *probe)
{
  g_autoptr (GtkEntryCompletion) completion = gtk_entry_completion_new ();

  return g_object_new (GTK_TYPE_ENTRY, "completion", completion, NULL);
}

static gpointer
build_icon_rows (GcProbe *probe)
{
  GtkWidget *view = gtk_icon_view_new_with_model (gc_probe_rows (probe));

  gtk_cell_layout_pack_start (GTK_CELL_LAYOUT (view), gtk_cell_renderer_toggle_new (), FALSE);
  return gc_sample_lay_out (view);
}

/* A view that has been laid out keeps a row reference, which holds both the model and the view. */
static GtkWidget *
new_scrolled_tree (GcProbe *probe)
{
  GtkWidget *view = gtk_tree_view_new_with_model (gc_probe_rows (probe));

  gtk_tree_view_insert_column_with_attributes (GTK_TREE_VIEW (view), 0, "",
                                               gtk_cell_renderer_toggle_new (), NULL);
  gtk_tree_view_set_headers_visible (GTK_TREE_VIEW (view), FALSE);
  return gc_sample_lay_out (view);
}

static gpointer
build_top_row_view (GcProbe *probe)
{
  GtkWidget *view = new_scrolled_tree (probe);

  gc_probe_point_at (probe, view);
  return gc_sample_root_new (view);
}

static gpointer
build_top_row_model (GcProbe *probe)
{
  return gc_sample_root_new (new_scrolled_tree (probe));
}

static gboolean
is_separator (GtkTreeModel *model, GtkTreeIter *iter, gpointer unused)
{
  return TRUE;
}

static gpointer
build_separator (GcProbe *probe)
{
  GtkComboBox *combo = gc_sample_new (GTK_TYPE_COMBO_BOX);

  gtk_combo_box_set_row_separator_func (combo, is_separator, NULL, NULL);
  gtk_combo_box_set_model (combo, gc_probe_rows (probe));
  return combo;
}

/* Depth first. */
static gboolean
step_to_next_row (GtkTreeModelIface *iface, GtkTreeModel *store, GtkTreeIter *iter)
{
  GtkTreeIter row = *iter;

  if (iface->iter_children (store, iter, &row))
    return TRUE;

  for (;; row = *iter)
    {
      *iter = row;
      if (iface->iter_next (store, iter))
        return TRUE;
      if (!iface->iter_parent (store, iter, &row))
        return FALSE;
    }
}

/* Through the store's own methods: a subclass may have replaced them. */
static void
trace_cells (const GcPath *path, gpointer store, GcPointerFunc func, gpointer user_data)
{
  GType type = GTK_IS_LIST_STORE (store) ? GTK_TYPE_LIST_STORE : GTK_TYPE_TREE_STORE;
  GtkTreeModelIface *iface = g_type_interface_peek (g_type_class_peek (type), GTK_TYPE_TREE_MODEL);
  GcVisitor *visitor = gc_role_get_visitor (user_data);
  GtkTreeIter first;

  /* Asking for the columns fixes them, as the first row does. */
  if (!iface->iter_children (store, &first, NULL))
    return;

  for (int column = 0; column < iface->get_n_columns (store); column++)
    {
      GType column_type = iface->get_column_type (store, column);
      gboolean is_boxed = visitor != NULL && gc_boxed_is_traced (column_type);
      GtkTreeIter iter = first;

      if (!is_boxed && !g_type_is_a (column_type, G_TYPE_OBJECT))
        continue;

      for (gboolean more = TRUE; more; more = step_to_next_row (iface, store, &iter))
        {
          g_auto (GValue) value = G_VALUE_INIT;

          iface->get_value (store, &iter, column, &value);
          if (is_boxed)
            gc_visitor_visit_value (visitor, "cell", &value);
          else if (g_value_get_object (&value) != NULL)
            func (g_value_get_object (&value), user_data);
        }
    }
}

static gpointer
build_list_store (GcProbe *probe)
{
  GtkListStore *store = gtk_list_store_new (1, G_TYPE_OBJECT);

  gtk_list_store_insert_with_values (store, NULL, 0, 0, gc_probe_sample (probe, G_TYPE_OBJECT), -1);
  return store;
}

static gpointer
build_tree_store (GcProbe *probe)
{
  GtkTreeStore *store = gtk_tree_store_new (1, G_TYPE_OBJECT);

  gtk_tree_store_insert_with_values (store, NULL, NULL, 0, 0,
                                     gc_probe_sample (probe, G_TYPE_OBJECT), -1);
  return store;
}

#define CONTEXT "GtkCellAreaBoxContext"

/* What a combo box pops up, and a separator in that with the key of its row. */
#if GTK_MAJOR_VERSION == 3
#define POPUP "GtkTreeMenu"
#define SEPARATOR "GtkSeparatorMenuItem"
#define ROW_KEY "gtk-tree-menu-path"
#else
#define POPUP "GtkTreePopover"
#define SEPARATOR "GtkSeparator"
#define ROW_KEY "gtk-tree-path"
#endif

const GcRole gc_cell_roles[] = {
  { "GtkListStore", "cell", .build = build_list_store, .trace = trace_cells },
  { "GtkTreeStore", "cell", .build = build_tree_store, .trace = trace_cells },
  { "GtkTreeModelFilter", "child-model", .build = build_filter },
  { "GtkTreeModelSort", "model" },

  { "GtkCellArea", "focus-cell" },
  { "GtkCellAreaBox", "renderer", GC_STEPS (FIELD, LIST, FIELD), .build = build_renderer },
  { "GtkCellAreaContext", "area", .build = build_context },
  { "GtkCellRendererCombo", "model" },
  { "GtkCellRendererSpin", "adjustment" },

  { "GtkTreeView", "model" },
  { "GtkTreeView", "selection", .part = "GtkTreeSelection" },
  { "GtkTreeView", "column", GC_STEPS (FIELD, LIST), .build = build_column },
  { "GtkTreeView", "hadjustment" },
  { "GtkTreeView", "vadjustment" },
  { "GtkTreeView", "search-entry", .build = build_search_entry, .owns = is_given_entry },
  { "GtkTreeView", "anchor-row", GC_STEPS (FIELD, FIELD), .build = build_selected_row,
    .in_two_fields = GTK_MAJOR_VERSION == 4 },
  { "GtkTreeView", "top-row-view", GC_STEPS (FIELD, FIELD), .build = build_top_row_view },
  { "GtkTreeView", "top-row-model", GC_STEPS (FIELD, FIELD), .build = build_top_row_model },
  { "GtkTreeViewColumn", "cell-area-context", .part = CONTEXT },
  { "GtkTreeViewColumn", "cell-area" },
  { "GtkTreeViewColumn", "button", .part = "GtkButton" },
  { "GtkTreeViewColumn", "widget" },
  { "GtkIconView", "model" },
  { "GtkIconView", "cell-area-context", .part = CONTEXT },
  { "GtkIconView", "row-context", GC_STEPS (FIELD, POINTERS), .build = build_icon_rows,
    .part = CONTEXT },
  { "GtkIconView", "cell-area" },
  { "GtkIconView", "hadjustment" },
  { "GtkIconView", "vadjustment" },
  { "GtkCellView", "model" },
  { "GtkCellView", "cell-area-context", .part = CONTEXT },
  { "GtkCellView", "cell-area" },
  { "GtkCellView", "displayed-row", GC_STEPS (FIELD, FIELD), .build = build_displayed_row,
    .in_two_fields = TRUE },
  { "GtkComboBox", "model" },
  { "GtkComboBox", "active-row", GC_STEPS (FIELD, FIELD), .build = build_active_row,
    .in_two_fields = TRUE },
  { POPUP, "model", .build = build_combo },
  { POPUP, "cell-area-context", .build = build_combo, .part = CONTEXT },
  { POPUP, "cell-area", .build = build_combo, .part = "GtkCellAreaBox" },
  { SEPARATOR, "combo-row", GC_STEPS (QDATA, FIELD), .qdata = ROW_KEY, .build = build_separator,
    .used_with = "GtkComboBox", .in_two_fields = TRUE },
  { "GtkEntryCompletion", "cell-area", .build = build_completion, .part = "GtkCellAreaBox" },
  { NULL },
};
