#include "groups/finalizers.h"

#include "groups/components.h"
#include "groups/confirmation.h"

/* Says for each node whether it leads to a dead GObject or cycle. The finalizer of any other, such
 * as a file's, can see nothing of the teardown, and must not run before its owner's dispose. */
static guint8 *
find_involved (GcGraph *graph)
{
  guint8 *is_involved = g_new0 (guint8, graph->nodes.length);
  g_auto (GcComponents) components = { 0 };

  gc_components_find (&components, graph, FALSE);
  for (guint32 i = graph->nodes.length; i-- > 0;)
    {
      guint32 index = components.order[i];
      const GcNode *node = gc_graph_node (graph, index);

      is_involved[index] = node->kind == NULL;
      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          if (gc_components_follow (graph, node, edge))
            is_involved[index] |=
                is_involved[edge->target] || components.of[edge->target] == components.of[index];
        }
    }
  return is_involved;
}

/* Fields are no edges, so a GcObject that has been revived may reach any other. */
static void
spread_revival_with_bare (GcLockState *locks, GcGraph *graph, GcObjects *bare)
{
  gboolean is_revived = FALSE;

  gc_dead_nodes_lock (locks, TRUE);
  for (guint32 i = 0; i < bare->length && !is_revived; i++)
    is_revived = !gc_is_bare (bare->at[i]);
  for (guint32 i = 0; i < graph->nodes.length; i++)
    is_revived |= graph->nodes.at[i].is_managed && graph->nodes.at[i].is_live;

  if (is_revived)
    {
      bare->length = 0;
      gc_dead_nodes_spare_managed (graph);
    }
}

void
gc_finalizers_run (GcLockState *locks, GcGraph **dead, GcObjects *bare)
{
  GcGraph *graph = *dead;
  guint8 *is_involved = find_involved (graph);
  gboolean ran_code = FALSE;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (!node->is_live && is_involved[i] && node->kind != NULL && node->kind->finalize != NULL)
        {
          gc_dead_nodes_lock (locks, TRUE);
          ran_code |= node->kind->finalize (node->address);
        }
    }
  g_free (is_involved);

  if (ran_code)
    {
      *dead = gc_dead_nodes_retrace (locks, graph, NULL, graph->nodes.length, FALSE);
      if (bare->length > 0)
        spread_revival_with_bare (locks, *dead, bare);
      gc_groups_choose_cuts (*dead);
      gc_graph_free (graph);
    }
}
