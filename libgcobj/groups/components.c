/* Tarjan's algorithm, with its own stack. A node joins the pending ones when it is finished rather
 * than when it is entered, which leaves each component in reverse postorder. */
#include "groups/components.h"

#define UNSEEN 0
#define PLACED G_MAXUINT32

typedef struct
{
  guint32 node;
  guint32 number;
  guint32 next_edge;
} Frame;

typedef struct
{
  const GcGraph *graph;
  gboolean objects_only;
  GcComponents *result;
  guint32 *lowest; /* the least number that each node is known to reach */
  guint32 n_entered;
  guint32 n_unplaced;
  GC_VECTOR (Frame) frames;
  GcIndices pending;
} Search;

static void
enter (Search *search, guint32 node)
{
  search->lowest[node] = ++search->n_entered;
  gc_vector_push (&search->frames, ((Frame){ node, search->n_entered, 0 }));
}

/* Components are finished referents first, so the order fills up from its end. */
static void
place_component (Search *search, guint32 root_number)
{
  GcIndices *pending = &search->pending;
  guint32 first = pending->length - 1;

  while (first > 0 && search->lowest[pending->at[first - 1]] >= root_number)
    first--;

  for (guint32 i = first; i < pending->length; i++)
    {
      guint32 node = pending->at[i];

      search->lowest[node] = PLACED;
      search->result->of[node] = search->result->n_components;
      search->result->order[--search->n_unplaced] = node;
    }
  pending->length = first;
  search->result->n_components++;
}

static void
step (Search *search)
{
  const GcGraph *graph = search->graph;
  Frame *frame = &search->frames.at[search->frames.length - 1];
  const GcNode *node = gc_graph_node (graph, frame->node);

  for (; frame->next_edge < node->n_edges; frame->next_edge++)
    {
      const GcArc *edge = &graph->edges.at[node->first_edge + frame->next_edge];

      if (!gc_components_follow (graph, node, edge) ||
          (search->objects_only && gc_graph_node (graph, edge->target)->kind != NULL))
        continue;

      /* The same edge is looked at again once its target is finished. */
      if (search->lowest[edge->target] == UNSEEN)
        {
          enter (search, edge->target);
          return;
        }
      search->lowest[frame->node] = MIN (search->lowest[frame->node], search->lowest[edge->target]);
    }

  gc_vector_push (&search->pending, frame->node);
  search->frames.length--;
  if (search->lowest[frame->node] == frame->number)
    place_component (search, frame->number);
}

void
gc_components_find (GcComponents *components, const GcGraph *graph, gboolean objects_only)
{
  guint32 n_nodes = graph->nodes.length;
  guint32 *lowest = g_new0 (guint32, n_nodes);
  Search search = { graph, objects_only, components, lowest, 0, n_nodes };

  components->n_components = 0;
  components->of = g_new0 (guint32, n_nodes);
  components->order = g_new0 (guint32, n_nodes);

  for (guint32 i = 0; i < n_nodes; i++)
    {
      if (lowest[i] == UNSEEN)
        enter (&search, i);
      while (search.frames.length > 0)
        step (&search);
    }
  g_free (search.lowest);
  g_free (search.frames.at);
  g_free (search.pending.at);

  components->starts = g_new (guint32, components->n_components + 1);
  components->starts[components->n_components] = n_nodes;
  for (guint32 i = n_nodes; i-- > 0;)
    {
      guint32 *of = &components->of[components->order[i]];

      *of = components->n_components - 1 - *of;
      components->starts[*of] = i;
    }
}

void
gc_components_clear (GcComponents *components)
{
  g_clear_pointer (&components->of, g_free);
  g_clear_pointer (&components->order, g_free);
  g_clear_pointer (&components->starts, g_free);
}
