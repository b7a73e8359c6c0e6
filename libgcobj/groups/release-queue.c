#include "groups/release-queue.h"

#include "groups/anchors.h"

static gboolean
awaits_heap (const GcReleaseQueue *queue, const GcNode *node)
{
  return queue->outer == NULL && node->is_managed && !node->is_live && !node->is_settled;
}

const guint32 *
gc_release_queue_get_members (const GcReleaseQueue *queue, guint32 component, guint32 *n_members)
{
  const guint32 *starts = queue->components.starts;

  *n_members = starts[component + 1] - starts[component];
  return &queue->components.order[starts[component]];
}

static gboolean
is_attachment (const GcNode *node)
{
  return node->kind != NULL && node->kind->clear != NULL && !node->kind->is_ephemeron;
}

/* A GcObject keeps what a binding has attached to it until it is finalized, long after its turn. */
static gboolean
outlasts_turn (const GcNode *owner, const GcNode *target)
{
  return owner->is_managed && target->kind != NULL;
}

/* The GcObjects that such an attachment owns would seem revived, had it not waited for them. */
static gboolean
awaits_whole_batch (const GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);
  gboolean has_managed = FALSE, has_attachment = FALSE;

  for (guint32 i = 0; queue->outer == NULL && i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (queue->graph, members[i]);

      has_managed |= node->is_managed;
      has_attachment |= is_attachment (node);
      GC_GRAPH_FOREACH_EDGE (queue->graph, node, edge)
        {
          const GcNode *target = gc_graph_node (queue->graph, edge->target);

          has_attachment |= gc_components_follow (queue->graph, node, edge) &&
                            outlasts_turn (node, target) && is_attachment (target);
        }
    }
  return has_managed && has_attachment;
}

GcReleaseQueue *
gc_release_queue_new (GcGraph *graph, GcReleaseQueue *outer, guint32 outer_component)
{
  GcReleaseQueue *queue = g_new0 (GcReleaseQueue, 1);
  const guint32 *of;

  queue->graph = graph;
  queue->outer = outer;
  queue->outer_component = outer_component;
  queue->depth = outer != NULL ? outer->depth + 1 : 0;
  gc_components_find (&queue->components, graph, FALSE);
  gc_anchors_place (graph, queue->components.order);
  queue->n_awaited = g_new0 (guint32, queue->components.n_components);

  of = queue->components.of;
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      queue->n_awaited[of[i]] += awaits_heap (queue, node);
      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          if (gc_components_follow (graph, node, edge) && of[edge->target] != of[i])
            queue->n_awaited[of[edge->target]]++;
        }
    }

  for (guint32 i = queue->components.n_components; i-- > 0;)
    {
      queue->n_awaited[i] += awaits_whole_batch (queue, i);
      if (queue->n_awaited[i] == 0)
        gc_vector_push (&queue->ready, i);
    }
  return queue;
}

void
gc_release_queue_free (GcReleaseQueue *queue)
{
  gc_graph_free (queue->graph);
  gc_components_clear (&queue->components);
  g_free (queue->n_awaited);
  g_free (queue->ready.at);
  g_free (queue);
}

static void
stop_awaiting (GcReleaseQueue *queue, guint32 component)
{
  if (--queue->n_awaited[component] == 0)
    gc_vector_push (&queue->ready, component);
}

void
gc_release_queue_finish (GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (queue->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (queue->graph, node, edge)
        {
          guint32 next = queue->components.of[edge->target];

          if (gc_components_follow (queue->graph, node, edge) && next != component)
            {
              GcNode *target = gc_graph_node (queue->graph, edge->target);

              if (!node->is_lingering && !outlasts_turn (node, target))
                target->explained--;
              stop_awaiting (queue, next);
            }
        }
    }
}

/* The GcObjects that have not been disposed by now have been revived. */
void
gc_release_queue_stop_awaiting_heap (GcReleaseQueue *queue)
{
  for (guint32 i = 0; i < queue->graph->nodes.length; i++)
    if (awaits_heap (queue, gc_graph_node (queue->graph, i)))
      stop_awaiting (queue, queue->components.of[i]);

  for (guint32 i = 0; i < queue->components.n_components; i++)
    if (awaits_whole_batch (queue, i))
      stop_awaiting (queue, i);
}

void
gc_release_queue_note_disposed (GcReleaseQueue *queue, guint32 index)
{
  GcNode *node = gc_graph_node (queue->graph, index);

  if (awaits_heap (queue, node))
    {
      node->is_settled = TRUE;
      stop_awaiting (queue, queue->components.of[index]);
    }
}
