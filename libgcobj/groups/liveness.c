#include "groups/liveness.h"

#include "groups/deferred.h"

static gboolean
is_ephemeron (const GcNode *node)
{
  return node->kind != NULL && node->kind->is_ephemeron;
}

gboolean
gc_graph_is_root (const GcGraph *graph, guint32 index)
{
  const GcNode *node = gc_graph_node (graph, index);

  return is_ephemeron (node) ? node->explained == 0 : node->count > node->explained;
}

void
gc_graph_mark_roots (GcGraph *graph)
{
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      /* A thread that is not entered may have moved its reference from an object that was read late
       * to one that was read early. */
      if (node->kind == NULL)
        node->count = MAX (node->count, gc_graph_read_count (node));
      if (gc_graph_is_root (graph, i))
        gc_graph_mark (graph, i);
    }
  gc_graph_distrust (graph);
}

gboolean
gc_graph_try (GcGraph *graph,
              gboolean (*func) (const GcGraph *graph, gpointer user_data),
              gpointer user_data)
{
  GcIndices marked = graph->unpropagated;
  gboolean answer;

  graph->unpropagated = (GcIndices){ g_memdup2 (marked.at, marked.length * sizeof (guint32)),
                                     marked.length, marked.length };
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (!node->is_traced)
        node->count = gc_graph_read_count (node);
      if (gc_graph_is_root (graph, i))
        gc_graph_mark (graph, i);
    }
  while (gc_graph_propagate_one (graph) != GC_NO_NODE)
    ;
  answer = func (graph, user_data);

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      gc_graph_node (graph, i)->is_live = FALSE;
      gc_graph_node (graph, i)->n_live_referrers = 0;
    }
  for (guint32 i = 0; i < marked.length; i++)
    gc_graph_mark (graph, marked.at[i]);
  g_free (marked.at);
  return answer;
}

static gboolean
is_overexplained (const GcNode *node)
{
  return node->is_traced && node->explained > node->count;
}

static void
complain (const GcNode *owner, const GcNode *target)
{
  g_autofree char *owner_type = gc_node_describe (owner->address, owner->kind);

  gc_deferred_complain (
      g_strdup_printf ("Tracers report more references to a %s than it has, among them one from a "
                       "%s. Neither object is collected.",
                       G_OBJECT_TYPE_NAME (target->address), owner_type));
}

void
gc_graph_distrust (GcGraph *graph)
{
  gboolean found = FALSE;

  for (guint32 i = 0; i < graph->nodes.length && !found; i++)
    found = is_overexplained (gc_graph_node (graph, i));

  for (guint32 i = 0; i < graph->nodes.length && found; i++)
    {
      const GcNode *owner = gc_graph_node (graph, i);

      GC_GRAPH_FOREACH_EDGE (graph, owner, edge)
        {
          const GcNode *target = gc_graph_node (graph, edge->target);

          if (!is_overexplained (target))
            continue;

          /* A bridge's count can lag, while another thread waits for its lock in a toggle. */
          if (target->kind == NULL && !target->is_volatile)
            complain (owner, target);
          gc_graph_mark (graph, i);
          gc_graph_mark (graph, edge->target);
        }
    }
}

guint32
gc_graph_propagate_one (GcGraph *graph)
{
  const GcNode *node;
  guint32 index;

  if (graph->unpropagated.length == 0)
    return GC_NO_NODE;

  index = gc_vector_pop (&graph->unpropagated);
  node = gc_graph_node (graph, index);
  GC_GRAPH_FOREACH_EDGE (graph, node, edge)
    {
      GcNode *target = gc_graph_node (graph, edge->target);

      if (!is_ephemeron (target) ||
          ++target->n_live_referrers >= MIN (target->explained, G_MAXUINT16))
        gc_graph_mark (graph, edge->target);
    }

  if (node->is_tied)
    for (GSList *l = g_hash_table_lookup (graph->ties, GUINT_TO_POINTER (index)); l; l = l->next)
      gc_graph_mark (graph, GPOINTER_TO_UINT (l->data));
  return index;
}
