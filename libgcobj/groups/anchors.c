#include "groups/anchors.h"

#include "groups/components.h"
#include "groups/registry.h"

#define LEVELS_BETWEEN_ANCHORS 256

/* What a runtime's objects have to do with a node, from least to most. */
typedef enum
{
  OWNED_NOT,
  OWNED_BELOW,    /* it is among what they own, directly or not */
  OWNED_DIRECTLY, /* it is one of them, or they own it, or the program has put it where it is */
} Owned;

gboolean
gc_anchors_is_of_runtime (const GcNode *node)
{
  return node->kind != NULL && node->kind->get_object != NULL;
}

gboolean
gc_anchors_is_content (const GcNode *node, const GcNode *owner, gboolean owner_is_known)
{
  const GcClosable *closable = NULL;

  if (node->kind == NULL && owner->kind == NULL)
    closable = gc_registry_find_closable (G_OBJECT_TYPE (node->address));
  return closable != NULL && closable->is_content != NULL &&
         closable->is_content (node->address, owner->address, owner_is_known);
}

/* A runtime lets go of its objects in no set order, so nothing can count on dying inside the
 * dispose of what it holds. C code can, and a structure that is all in C stays in one piece. */
void
gc_anchors_find_separable (GcGraph *graph)
{
  guint8 *owned = g_new0 (guint8, graph->nodes.length);
  GcIndices pending = { 0 };

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (!node->is_live && gc_anchors_is_of_runtime (node))
        {
          node->is_separable = TRUE;
          owned[i] = OWNED_DIRECTLY;
          gc_vector_push (&pending, i);
        }
    }

  while (pending.length > 0)
    {
      guint32 index = gc_vector_pop (&pending);
      const GcNode *owner = gc_graph_node (graph, index);

      GC_GRAPH_FOREACH_EDGE (graph, owner, edge)
        {
          GcNode *node = gc_graph_node (graph, edge->target);
          gboolean is_placed;
          Owned how;

          if (node->is_live || node->is_managed)
            continue;

          is_placed = gc_anchors_is_content (node, owner, owned[index] == OWNED_DIRECTLY);
          how = is_placed || gc_anchors_is_of_runtime (owner) ? OWNED_DIRECTLY : OWNED_BELOW;
          node->is_separable |= is_placed || node->is_large;
          if (how > owned[edge->target])
            {
              owned[edge->target] = how;
              gc_vector_push (&pending, edge->target);
            }
        }
    }
  g_free (pending.at);
  g_free (owned);
}

void
gc_anchors_place (GcGraph *graph, const guint32 *order)
{
  guint16 *heights = g_new0 (guint16, graph->nodes.length);

  for (guint32 i = graph->nodes.length; i-- > 0;)
    {
      GcNode *node = gc_graph_node (graph, order[i]);
      guint below = 0;

      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          if (gc_components_follow (graph, node, edge))
            below = MAX (below, heights[edge->target]);
        }
      node->is_anchor = node->is_separable || below == LEVELS_BETWEEN_ANCHORS;
      heights[order[i]] = node->is_anchor ? 0 : below + 1;
    }
  g_free (heights);
}
