/* Sorters and the sort model, whose sort keys hold more than their properties show. */
#include "tracers/gtk4/gtk4.h"

#include "probe/peek.h"
#include "object/type-sizes.h"

/* Enough for the count to differ from the length of a run, which the sort keeps nearby. */
#define N_ITEMS 101

/* In a GtkSortListModel. */
static gboolean has_fields;
static guint n_items_offset;
static guint missing_keys_offset;

static int
compare_nothing (gconstpointer a, gconstpointer b, gpointer unused)
{
  return 0;
}

static GtkSorter *
new_planted_sorter (GcProbe *probe)
{
  return g_object_ref (gc_probe_plant (probe, gtk_custom_sorter_new (compare_nothing, NULL, NULL)));
}

static gpointer
build_multi_sorter (GcProbe *probe)
{
  GtkMultiSorter *sorter = gtk_multi_sorter_new ();

  gtk_multi_sorter_append (sorter, new_planted_sorter (probe));
  return sorter;
}

static gpointer
build_row_sorter (GcProbe *probe)
{
  return gtk_tree_list_row_sorter_new (new_planted_sorter (probe));
}

static gpointer
build_sorted (GcProbe *probe)
{
  return gtk_sort_list_model_new (g_object_ref (gc_probe_strings (probe, N_ITEMS)),
                                  new_planted_sorter (probe));
}

/* Beside another sorter, or it would be found as the one that the model really sorts by, too. */
static gpointer
build_sections (GcProbe *probe)
{
  return g_object_new (GTK_TYPE_SORT_LIST_MODEL, "sorter",
                       gc_probe_keep (probe, gc_sample_new (GTK_TYPE_SORTER)), "section-sorter",
                       gc_probe_sample (probe, GTK_TYPE_SORTER), NULL);
}

/* Whatever sorts by a sorter that has no sort keys of its own makes some, which hold that sorter.
 * The key of an item is then a reference to the item. */
static gboolean
has_no_keys (gpointer owner, gpointer sorter)
{
  return GTK_IS_CUSTOM_SORTER (sorter) ||
         g_str_equal (G_OBJECT_TYPE_NAME (sorter), "GtkColumnViewSorter");
}

static gboolean
is_like_bitset (gpointer pointer, GtkBitset *bitset)
{
  guint32 expected[3], found[3];

  /* The count and the number of chunks; what lies between them is padding. */
  return gc_peek (bitset, expected, sizeof expected) && gc_peek (pointer, found, sizeof found) &&
         found[0] == expected[0] && found[2] == expected[2];
}

/* Compares a model that has sorted its items with one that has yet to make a key. */
static gboolean
find_fields (GtkSortListModel *sorted, GtkSortListModel *waiting)
{
  g_autoptr (GtkBitset) all = gtk_bitset_new_range (0, N_ITEMS);
  guint n_counts = 0, n_bitsets = 0;
  gsize size = gc_instance_size (GTK_TYPE_SORT_LIST_MODEL);

  for (guint offset = sizeof (GObject); offset < size; offset += sizeof (guint))
    {
      if (G_STRUCT_MEMBER (guint, sorted, offset) == N_ITEMS &&
          G_STRUCT_MEMBER (guint, waiting, offset) == N_ITEMS)
        {
          n_items_offset = offset;
          n_counts++;
        }
      if (offset % sizeof (gpointer) == 0 &&
          is_like_bitset (G_STRUCT_MEMBER (gpointer, waiting, offset), all))
        {
          missing_keys_offset = offset;
          n_bitsets++;
        }
    }

  return n_counts == 1 && n_bitsets == 1 &&
         gtk_bitset_equals (G_STRUCT_MEMBER (GtkBitset *, waiting, missing_keys_offset), all);
}

static gpointer
build_sorted_items (GcProbe *probe)
{
  GtkSortListModel *model = build_sorted (probe);
  g_autoptr (GtkSortListModel) waiting = g_object_new (
      GTK_TYPE_SORT_LIST_MODEL, "incremental", TRUE, "model", gtk_sort_list_model_get_model (model),
      "sorter", gtk_sort_list_model_get_sorter (model), NULL);
  g_autoptr (GObject) item = g_list_model_get_item (gtk_sort_list_model_get_model (model), 0);

  has_fields = find_fields (model, waiting);
  gc_probe_point_at (probe, has_fields ? item : NULL);
  return model;
}

/* NULL before GTK 4.12. */
extern GtkSorter *
get_section_sorter (GtkSortListModel *model) __asm__("gtk_sort_list_model_get_section_sorter")
    __attribute__ ((weak));

/* With sections, an item's key is made of two, each of any kind. */
static gboolean
has_section_sorter (GtkSortListModel *model)
{
  return get_section_sorter != NULL && get_section_sorter (model) != NULL;
}

/* The items that have no key yet, if the model's keys are references. NULL too while it hears of a
 * change, when they are out of step. */
static GtkBitset *
get_missing_keys (GtkSortListModel *model)
{
  GListModel *source = gtk_sort_list_model_get_model (model);
  GtkSorter *sorter = gtk_sort_list_model_get_sorter (model);

  if (!has_fields || source == NULL || sorter == NULL || !has_no_keys (model, sorter) ||
      has_section_sorter (model) || g_signal_get_invocation_hint (source) != NULL ||
      g_signal_get_invocation_hint (sorter) != NULL)
    return NULL;
  return G_STRUCT_MEMBER (GtkBitset *, model, missing_keys_offset);
}

static void
trace_sorted_items (const GcPath *path, gpointer model, GcPointerFunc func, gpointer user_data)
{
  gpointer *keys = G_STRUCT_MEMBER (gpointer *, model, path->offsets[0]);
  GtkBitset *missing = get_missing_keys (model);

  for (guint i = 0; missing != NULL && i < G_STRUCT_MEMBER (guint, model, n_items_offset); i++)
    if (!gtk_bitset_contains (missing, i))
      func (keys[i], user_data);
}

static void
trace_sort_keys (const GcPath *path, gpointer model, GcPointerFunc func, gpointer user_data)
{
  if (get_missing_keys (model) != NULL)
    func (gtk_sort_list_model_get_sorter (model), user_data);
}

const GcRole gc_sorting_roles[] = {
  { "GtkSortListModel", "model" },
  { "GtkSortListModel", "sorter", .until = 11 },
  { "GtkSortListModel", "sorter", .since = 11, .in_two_fields = TRUE },
  { "GtkSortListModel", "section-sorter", .build = build_sections, .since = 11 },
  { "GtkSortListModel", "item", GC_STEPS (FIELD, FIELD), .build = build_sorted_items,
    .trace = trace_sorted_items },
  { "GtkSortListModel", "sort-keys", .build = build_sorted, .trace = trace_sort_keys },
  { "GtkMultiSorter", "sorter", GC_STEPS (ARRAY), .build = build_multi_sorter },
  { "GtkMultiSorter", "sort-keys", GC_STEPS (ARRAY), .build = build_multi_sorter,
    .owns = has_no_keys, .is_second = TRUE },
  { "GtkTreeListRowSorter", "sorter" },
  { "GtkTreeListRowSorter", "sort-keys", .build = build_row_sorter, .owns = has_no_keys,
    .is_second = TRUE },
  { NULL },
};
