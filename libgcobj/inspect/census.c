#include "inspect/census.h"

#include "inspect/capture.h"

typedef struct
{
  const char *type_name;
  guint64 count;
  guint64 bytes;
} Row;

static int
compare_rows (gconstpointer a, gconstpointer b)
{
  const Row *first = a;
  const Row *second = b;

  if (first->bytes != second->bytes)
    return first->bytes > second->bytes ? -1 : 1;
  return g_strcmp0 (first->type_name, second->type_name);
}

GVariant *
gc_census_take (void)
{
  g_autoptr (GcHeapGraph) graph =
      gc_capture_graph (&(GcCaptureRequest){ .with_string_nodes = TRUE });
  g_autofree guint32 *retainers = gc_heap_graph_find_retainers (graph);
  g_autoptr (GArray) rows = g_array_new (FALSE, TRUE, sizeof (Row));
  GVariantBuilder builder;

  /* Until they are sorted, the number of a type's name is that of its row. */
  for (guint32 i = 0; i < graph->nodes->len; i++)
    if (retainers[i] != GC_NO_HEAP_NODE)
      {
        const GcHeapNode *node = gc_heap_graph_node (graph, i);
        GcText type_name = gc_names_get_shape (graph->names, node->shape).type_name;
        Row *row;

        if (type_name >= rows->len)
          g_array_set_size (rows, type_name + 1);
        row = &g_array_index (rows, Row, type_name);
        row->type_name = gc_names_get_text (graph->names, type_name);
        row->count++;
        row->bytes += node->size;
      }
  g_array_sort (rows, compare_rows);

  g_variant_builder_init (&builder, G_VARIANT_TYPE ("a{s(tt)}"));
  for (guint i = 0; i < rows->len; i++)
    {
      const Row *row = &g_array_index (rows, Row, i);

      if (row->count > 0)
        g_variant_builder_add (&builder, "{s(tt)}", row->type_name, row->count, row->bytes);
    }
  return g_variant_builder_end (&builder);
}
