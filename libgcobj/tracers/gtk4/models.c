/* List models, filters and the builder, which need no display. */
#include "tracers/gtk4/gtk4.h"

static void
point_at_first_item (GcProbe *probe, gpointer model)
{
  g_autoptr (GObject) item = g_list_model_get_item (model, 0);

  gc_probe_point_at (probe, item);
}

static gpointer
new_planted_strings (GcProbe *probe)
{
  GListModel *strings = gc_probe_strings (probe, 1);

  point_at_first_item (probe, strings);
  return g_object_ref (strings);
}

static gpointer
build_strings (GcProbe *probe)
{
  GtkStringList *strings = gtk_string_list_new ((const char *[]){ "", "", NULL });

  point_at_first_item (probe, strings);
  return strings;
}

static gpointer
build_single_selection (GcProbe *probe)
{
  return gtk_single_selection_new (new_planted_strings (probe));
}

static gpointer
build_multi_selection (GcProbe *probe)
{
  GtkMultiSelection *selection = gtk_multi_selection_new (new_planted_strings (probe));

  gtk_selection_model_select_all (GTK_SELECTION_MODEL (selection));
  return selection;
}

/* Three models, so that the tree that holds them has both branches. */
static gpointer
build_flatten (GcProbe *probe)
{
  GListStore *store = gc_probe_keep (probe, g_list_store_new (G_TYPE_LIST_MODEL));

  for (guint i = 0; i < 3; i++)
    g_list_store_append (store, gc_probe_plant (probe, gtk_string_list_new (NULL)));
  return gtk_flatten_list_model_new (g_object_ref (G_LIST_MODEL (store)));
}

static GListModel *
create_children (gpointer item, gpointer probe)
{
  GListModel *children = gc_probe_strings (probe, 3);

  gc_probe_point_at (probe, children);
  return g_object_ref (children);
}

static gpointer
build_tree (GcProbe *probe)
{
  return gtk_tree_list_model_new (create_children (NULL, probe), FALSE, FALSE, create_children,
                                  probe, NULL);
}

static gpointer
build_expanded_tree (GcProbe *probe)
{
  GtkTreeListModel *tree = build_tree (probe);

  for (guint depth = 0; depth < 2; depth++)
    {
      g_autoptr (GtkTreeListRow) row = gtk_tree_list_model_get_row (tree, depth);

      gtk_tree_list_row_set_expanded (row, TRUE);
    }
  return tree;
}

static gpointer
build_tree_item (GcProbe *probe)
{
  GtkTreeListModel *tree = build_expanded_tree (probe);
  g_autoptr (GtkTreeListRow) row = gtk_tree_list_model_get_row (tree, 1);
  g_autoptr (GObject) item = gtk_tree_list_row_get_item (row);

  gc_probe_point_at (probe, item);
  return tree;
}

static gpointer
build_row_item (GcProbe *probe)
{
  GtkTreeListModel *tree = gc_probe_keep (probe, build_tree (probe));

  point_at_first_item (probe, gtk_tree_list_model_get_model (tree));
  return gtk_tree_list_model_get_row (tree, 0);
}

static gpointer
build_multi_filter (GcProbe *probe)
{
  GtkMultiFilter *filter = gc_sample_new (GTK_TYPE_ANY_FILTER);

  gtk_multi_filter_append (filter, g_object_ref (gc_probe_sample (probe, GTK_TYPE_FILTER)));
  return filter;
}

static gpointer
build_builder (GcProbe *probe)
{
  GtkBuilder *builder = gtk_builder_new ();

  gtk_builder_expose_object (builder, "probe", gc_probe_sample (probe, G_TYPE_OBJECT));
  return builder;
}

const GcRole gc_model_roles[] = {
  { "GtkStringList", "item", GC_STEPS (ARRAY), .build = build_strings },
  { "GtkNoSelection", "model" },
  { "GtkSingleSelection", "model" },
  { "GtkSingleSelection", "selected-item", .build = build_single_selection },
  { "GtkMultiSelection", "model" },
  { "GtkMultiSelection", "selected-item", GC_STEPS (FIELD, KEYS), .build = build_multi_selection },
  { "GtkSelectionFilterModel", "model" },
  { "GtkSliceListModel", "model" },
  { "GtkMapListModel", "model" },
  { "GtkFilterListModel", "model" },
  { "GtkFilterListModel", "filter" },
  { "GtkFlattenListModel", "model" },
  { "GtkFlattenListModel", "inner-model", GC_STEPS (FIELD, TREE, FIELD), .build = build_flatten },
  { "GtkTreeListModel", "model", .build = build_tree },
  { "GtkTreeListModel", "child-model", GC_STEPS (FIELD, TREE, NESTED_TREES, FIELD),
    .build = build_expanded_tree },
  { "GtkTreeListModel", "item", GC_STEPS (FIELD, TREE, NESTED_TREES, FIELD),
    .build = build_tree_item, .is_optional = TRUE },
  { "GtkTreeListRow", "item", .build = build_row_item, .is_optional = TRUE },

  { "GtkMultiFilter", "filter", GC_STEPS (ARRAY), .build = build_multi_filter },

  { "GtkBuilder", "object", GC_STEPS (FIELD, VALUES), .build = build_builder },
  { "GtkBuilder", "scope" },
  { "GtkBuilder", "current-object" },
  { NULL },
};
