#include "groups/release-queue.h"

#include "groups/dead-nodes.h"

static gboolean
awaits_heap (const GcPlan *plan, const GcNode *node)
{
  return plan->outer == NULL && node->is_managed && !node->is_live && !node->is_settled;
}

const guint32 *
gc_plan_get_members (const GcPlan *plan, guint32 component, guint32 *n_members)
{
  const guint32 *starts = plan->components.starts;

  *n_members = starts[component + 1] - starts[component];
  return &plan->components.order[starts[component]];
}

static gboolean
is_attachment (const GcNode *node)
{
  return node->kind != NULL && node->kind->clear != NULL && !node->kind->is_ephemeron;
}

/* A GcObject keeps what a binding has attached to it until it is finalized, so all that this owns
 * outlasts its turn. The GcObjects among that would seem revived, had it not waited for them. */
static gboolean
awaits_whole_batch (const GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);
  gboolean has_managed = FALSE, has_attachment = FALSE;

  for (guint32 i = 0; plan->outer == NULL && i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      has_managed |= node->is_managed;
      has_attachment |= is_attachment (node);
      GC_GRAPH_FOREACH_EDGE (plan->graph, node, edge)
        {
          has_attachment |= node->is_managed && gc_components_follow (plan->graph, node, edge) &&
                            is_attachment (gc_graph_node (plan->graph, edge->target));
        }
    }
  return has_managed && has_attachment;
}

GcPlan *
gc_plan_new (GcGraph *graph, GcPlan *outer, guint32 outer_component)
{
  GcPlan *plan = g_new0 (GcPlan, 1);
  const guint32 *of;

  plan->graph = graph;
  plan->outer = outer;
  plan->outer_component = outer_component;
  plan->depth = outer != NULL ? outer->depth + 1 : 0;
  gc_components_find (&plan->components, graph, FALSE);
  gc_remains_place_anchors (graph, plan->components.order);
  plan->n_awaited = g_new0 (guint32, plan->components.n_components);

  of = plan->components.of;
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      plan->n_awaited[of[i]] += awaits_heap (plan, node);
      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          if (gc_components_follow (graph, node, edge) && of[edge->target] != of[i])
            plan->n_awaited[of[edge->target]]++;
        }
    }

  for (guint32 i = plan->components.n_components; i-- > 0;)
    {
      plan->n_awaited[i] += awaits_whole_batch (plan, i);
      if (plan->n_awaited[i] == 0)
        gc_vector_push (&plan->ready, i);
    }
  return plan;
}

void
gc_plan_free (GcPlan *plan)
{
  gc_graph_free (plan->graph);
  gc_components_clear (&plan->components);
  g_free (plan->n_awaited);
  g_free (plan->ready.at);
  g_free (plan);
}

static void
stop_awaiting (GcPlan *plan, guint32 component)
{
  if (--plan->n_awaited[component] == 0)
    gc_vector_push (&plan->ready, component);
}

void
gc_plan_finish (GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (plan->graph, node, edge)
        {
          guint32 next = plan->components.of[edge->target];

          if (gc_components_follow (plan->graph, node, edge) && next != component)
            {
              GcNode *target = gc_graph_node (plan->graph, edge->target);

              /* A GcObject keeps what a binding has attached to it until it is finalized. */
              if (!node->is_lingering && !(node->is_managed && target->kind != NULL))
                target->explained--;
              stop_awaiting (plan, next);
            }
        }
    }
}

/* The GcObjects that have not been disposed by now have been revived. */
void
gc_plan_stop_awaiting_heap (GcPlan *plan)
{
  for (guint32 i = 0; i < plan->graph->nodes.length; i++)
    if (awaits_heap (plan, gc_graph_node (plan->graph, i)))
      stop_awaiting (plan, plan->components.of[i]);

  for (guint32 i = 0; i < plan->components.n_components; i++)
    if (awaits_whole_batch (plan, i))
      stop_awaiting (plan, i);
}

void
gc_plan_note_disposed (GcPlan *plan, guint32 index)
{
  GcNode *node = gc_graph_node (plan->graph, index);

  if (awaits_heap (plan, node))
    {
      node->is_settled = TRUE;
      stop_awaiting (plan, plan->components.of[index]);
    }
}
