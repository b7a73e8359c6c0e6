/* List, grid and column views, and the drop-down. */
#include "tracers/gtk4/gtk4.h"

static gpointer
new_selection (GcProbe *probe)
{
  return g_object_ref (
      gc_probe_keep (probe, gtk_no_selection_new (g_object_ref (gc_probe_strings (probe, 1)))));
}

/* A view makes its list items and headers once it has a root. */
static gpointer
new_rooted_list (GtkSelectionModel *model, const char *property, GtkListItemFactory *factory)
{
  GtkWidget *view = gtk_list_view_new (model, NULL);

  g_object_set (view, property, factory, NULL);
  return gc_sample_root_new (view);
}

static gpointer
build_with_factory (GcProbe *probe, const char *property)
{
  return new_rooted_list (new_selection (probe), property,
                          gc_probe_plant (probe, gtk_signal_list_item_factory_new ()));
}

static gpointer
build_with_item (GcProbe *probe, const char *property)
{
  GtkSelectionModel *model = new_selection (probe);

  gc_probe_plant (probe, g_list_model_get_item (G_LIST_MODEL (model), 0));
  return new_rooted_list (model, property,
                          gc_probe_keep (probe, gtk_signal_list_item_factory_new ()));
}

static gpointer
build_row_factory (GcProbe *probe)
{
  return build_with_factory (probe, "factory");
}

static gpointer
build_row_item (GcProbe *probe)
{
  return build_with_item (probe, "factory");
}

static gpointer
build_header_factory (GcProbe *probe)
{
  return build_with_factory (probe, "header-factory");
}

static gpointer
build_header_item (GcProbe *probe)
{
  return build_with_item (probe, "header-factory");
}

static gpointer
build_column (GcProbe *probe)
{
  GtkWidget *view = gtk_column_view_new (new_selection (probe));

  gtk_column_view_append_column (GTK_COLUMN_VIEW (view),
                                 gc_probe_plant (probe, gtk_column_view_column_new ("", NULL)));
  return gc_sample_root_new (view);
}

static gpointer
new_sorted_view (GtkColumnViewColumn *column, GtkSorter *sorter)
{
  GtkColumnView *view = gc_sample_new (GTK_TYPE_COLUMN_VIEW);

  gtk_column_view_column_set_sorter (column, sorter);
  gtk_column_view_append_column (view, column);
  gtk_column_view_sort_by_column (view, column, GTK_SORT_ASCENDING);
  return view;
}

static gpointer
build_sorted_column (GcProbe *probe)
{
  return new_sorted_view (gc_probe_plant (probe, gtk_column_view_column_new ("", NULL)),
                          gc_probe_keep (probe, gc_sample_new (GTK_TYPE_SORTER)));
}

static gpointer
build_column_sorter (GcProbe *probe)
{
  return new_sorted_view (gc_probe_keep (probe, gtk_column_view_column_new ("", NULL)),
                          gc_probe_sample (probe, GTK_TYPE_SORTER));
}

static gpointer
build_drop_down (GcProbe *probe)
{
  return gtk_drop_down_new (g_object_ref (gc_probe_strings (probe, 0)), NULL);
}

static GListModel *
create_no_children (gpointer item, gpointer unused)
{
  return NULL;
}

static gpointer
build_tree_expander (GcProbe *probe)
{
  GtkTreeListModel *tree = gtk_tree_list_model_new (g_object_ref (gc_probe_strings (probe, 1)),
                                                    FALSE, FALSE, create_no_children, NULL, NULL);

  gc_probe_keep (probe, tree);
  return g_object_new (GTK_TYPE_TREE_EXPANDER, "list-row",
                       gc_probe_plant (probe, gtk_tree_list_model_get_row (tree, 0)), NULL);
}

const GcRole gc_list_roles[] = {
  { "GtkListBase", "item-manager", .part = "GtkListItemManager", .is_inner = TRUE },
  { "GtkListBase", "model", .host = "GtkListView" },
  { "GtkListBase", "hadjustment" },
  { "GtkListBase", "vadjustment" },
  { "GtkListItemManager", "model", .host = "GtkListView" },
  { "GtkListItemManager", "factory", .host = "GtkListView", .until = 11 },
  { "GtkListView", "factory", .since = 11 },
  { "GtkListView", "header-factory", .since = 11 },
  { "GtkGridView", "factory", .since = 11 },
  { "GtkListItemWidget", "factory", .build = build_row_factory, .until = 11 },
  { "GtkListItemWidget", "item", .build = build_row_item, .until = 11 },
  { "GtkListItemWidget", "list-item", .build = build_row_item, .part = "GtkListItem", .until = 11 },
  { "GtkListItemBase", "item", .build = build_row_item },
  { "GtkListFactoryWidget", "factory", .build = build_row_factory },
  { "GtkListFactoryWidget", "list-item", .build = build_row_item, .part = "GtkListItem" },
  { "GtkListHeaderBase", "item", .build = build_header_item },
  { "GtkListHeaderWidget", "factory", .build = build_header_factory },
  { "GtkListHeaderWidget", "header", .build = build_header_item, .part = "GtkListHeader" },
  { "GtkListHeader", "child" },
  { "GtkListItem", "child" },
  { "GtkBuilderListItemFactory", "scope" },
  { "GtkTreeExpander", "list-row", .build = build_tree_expander },

  { "GtkColumnView", "columns", .part = "GListStore" },
  { "GtkColumnView", "sorter", .part = "GtkColumnViewSorter" },
  { "GtkColumnView", "hadjustment" },
  { "GtkColumnViewColumn", "factory" },
  { "GtkColumnViewColumn", "sorter" },
  { "GtkColumnViewColumn", "header-menu" },
  { "GtkColumnViewTitle", "column", .build = build_column },
  { "GtkColumnViewCell", "column", .build = build_column, .until = 11 },
  { "GtkColumnViewCell", "child", .since = 11 },
  { "GtkColumnViewCellWidget", "column", .build = build_column },
  { "GtkColumnViewSorter", "column", GC_STEPS (FIELD, SEQUENCE, FIELD),
    .build = build_sorted_column },
  { "GtkColumnViewSorter", "sorter", GC_STEPS (FIELD, SEQUENCE, FIELD),
    .build = build_column_sorter },

  { "GtkDropDown", "model" },
  { "GtkDropDown", "factory" },
  { "GtkDropDown", "list-factory" },
  { "GtkDropDown", "header-factory", .since = 11 },
  { "GtkDropDown", "filter-model", .build = build_drop_down, .part = "GtkFilterListModel" },
  { "GtkDropDown", "selection", .build = build_drop_down, .part = "GtkSingleSelection" },
  { "GtkDropDown", "popup-selection", .build = build_drop_down, .part = "GtkSingleSelection" },
  { "GtkDropDown", GC_EXPRESSION_ROLE },
  { NULL },
};
