#include "inspect/path.h"

#include "inspect/gc-retaining-path-private.h"
#include "inspect/capture.h"
#include "inspect/holder-text.h"

static guint32
find_link (const GcHeapGraph *graph, guint32 from, guint32 to)
{
  guint32 n_edges;
  const GcHeapEdge *edge = gc_heap_graph_edges (graph, from, &n_edges);

  while (edge->target != to)
    edge++;
  return edge->link;
}

static GcRetainingPath *
follow_to_root (const GcHeapGraph *graph, const guint32 *retainers, guint32 node)
{
  GArray *steps = g_array_new (FALSE, FALSE, sizeof (GcPathStep));
  guint32 link = 0;

  for (;; node = retainers[node])
    {
      const GcHeapNode *record = gc_heap_graph_node (graph, node);
      GcPathStep step = { record->address, record->shape, link, gc_heap_graph_role (graph, node) };

      g_array_append_val (steps, step);
      if (retainers[node] == node)
        return gc_retaining_path_new (graph->names, steps, record->unexplained,
                                      gc_root_describe (graph, node, TRUE));
      link = find_link (graph, retainers[node], node);
    }
}

GcRetainingPath *
gc_path_find (const GcPathQuery *query)
{
  GcCaptureRequest request = { .with_contents = TRUE, .with_holders = TRUE, .path = query };
  g_autoptr (GcHeapGraph) graph = gc_capture_graph (&request);
  g_autofree guint32 *retainers = gc_heap_graph_find_retainers (graph);
  guint32 target = gc_heap_graph_find (graph, query->target);

  if (target == GC_NO_HEAP_NODE || retainers[target] == GC_NO_HEAP_NODE)
    return NULL;
  return follow_to_root (graph, retainers, target);
}
