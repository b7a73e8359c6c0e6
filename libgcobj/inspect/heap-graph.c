#include "inspect/heap-graph.h"

GcHeapGraph *
gc_heap_graph_new (void)
{
  GcHeapGraph *graph = g_new (GcHeapGraph, 1);

  graph->names = gc_names_new ();
  graph->nodes = g_array_new (FALSE, FALSE, sizeof (GcHeapNode));
  /* Never without storage, since gc_heap_graph_edges() points into it. */
  graph->edges = g_array_sized_new (FALSE, FALSE, sizeof (GcHeapEdge), 1);
  graph->ephemerons = g_hash_table_new (NULL, NULL);
  graph->roles = g_array_new (FALSE, TRUE, 1);
  graph->listing = GC_NO_HEAP_NODE;
  graph->tie_link = 0;
  graph->holders = g_array_sized_new (FALSE, FALSE, sizeof (GcHolder), 1);
  graph->unclaimed = NULL;
  return graph;
}

void
gc_heap_graph_free (GcHeapGraph *graph)
{
  gc_names_unref (graph->names);
  g_array_unref (graph->nodes);
  g_array_unref (graph->edges);
  g_hash_table_unref (graph->ephemerons);
  g_array_unref (graph->roles);
  g_array_unref (graph->holders);
  g_free (graph->unclaimed);
  g_free (graph);
}

static int
compare_extras (gconstpointer a, gconstpointer b)
{
  const GcExtraEdge *first = a, *second = b;

  return (first->from > second->from) - (first->from < second->from);
}

void
gc_heap_graph_add_edges (GcHeapGraph *graph, GArray *extras)
{
  GArray *all =
      g_array_sized_new (FALSE, FALSE, sizeof (GcHeapEdge), graph->edges->len + extras->len + 1);
  guint next = 0;

  g_array_sort (extras, compare_extras);
  for (guint32 node = 0; node < graph->nodes->len; node++)
    {
      guint32 n_edges;
      const GcHeapEdge *edges = gc_heap_graph_edges (graph, node, &n_edges);

      gc_heap_graph_node (graph, node)->first_edge = all->len;
      g_array_append_vals (all, edges, n_edges);
      for (; next < extras->len && g_array_index (extras, GcExtraEdge, next).from == node; next++)
        g_array_append_val (all, g_array_index (extras, GcExtraEdge, next).edge);
    }
  g_array_unref (graph->edges);
  graph->edges = all;
}

static int
compare_holders (gconstpointer a, gconstpointer b)
{
  const GcHolder *first = a, *second = b;

  return (first->target > second->target) - (first->target < second->target);
}

void
gc_heap_graph_sort_holders (GcHeapGraph *graph)
{
  g_array_sort (graph->holders, compare_holders);
}

const GcHolder *
gc_heap_graph_holders (const GcHeapGraph *graph, guint32 node, guint *n_holders)
{
  const GcHolder *all = (GcHolder *) graph->holders->data;
  guint first = 0, end = graph->holders->len;

  while (first < end)
    if (all[(first + end) / 2].target < node)
      first = (first + end) / 2 + 1;
    else
      end = (first + end) / 2;
  while (end < graph->holders->len && all[end].target == node)
    end++;
  *n_holders = end - first;
  return all + first;
}

guint32
gc_heap_graph_find (const GcHeapGraph *graph, gconstpointer address)
{
  for (guint32 node = 0; node < graph->nodes->len; node++)
    if (gc_heap_graph_node (graph, node)->address == address)
      return node;
  return GC_NO_HEAP_NODE;
}

/* Notes one more live referrer of @node, and returns whether that is enough to keep it. */
static gboolean
is_kept (const GcHeapGraph *graph, GHashTable *arrivals, guint32 node)
{
  gpointer key = GUINT_TO_POINTER (node);
  guint needed = GPOINTER_TO_UINT (g_hash_table_lookup (graph->ephemerons, key));
  guint arrived;

  if (needed == 0)
    return TRUE;
  arrived = GPOINTER_TO_UINT (g_hash_table_lookup (arrivals, key)) + 1;
  g_hash_table_insert (arrivals, key, GUINT_TO_POINTER (arrived));
  return arrived == needed;
}

guint32 *
gc_heap_graph_find_retainers (const GcHeapGraph *graph)
{
  guint32 n_nodes = graph->nodes->len;
  guint32 *retainers = g_new (guint32, n_nodes);
  guint32 *queue = g_new (guint32, n_nodes);
  g_autoptr (GHashTable) arrivals = g_hash_table_new (NULL, NULL);
  guint32 n_queued = 0;

  for (guint32 node = 0; node < n_nodes; node++)
    {
      gboolean is_root = gc_heap_graph_node (graph, node)->unexplained > 0;

      retainers[node] = is_root ? node : GC_NO_HEAP_NODE;
      if (is_root)
        queue[n_queued++] = node;
    }

  for (guint32 next = 0; next < n_queued; next++)
    {
      guint32 n_edges;
      const GcHeapEdge *edges = gc_heap_graph_edges (graph, queue[next], &n_edges);

      for (guint32 i = 0; i < n_edges; i++)
        if (retainers[edges[i].target] == GC_NO_HEAP_NODE &&
            is_kept (graph, arrivals, edges[i].target))
          {
            retainers[edges[i].target] = queue[next];
            queue[n_queued++] = edges[i].target;
          }
    }
  g_free (queue);
  return retainers;
}
