/* Every dead node is pinned, so dropping one pin frees one object and never starts an avalanche.
 *
 * A plan orders the strongly connected components of a graph. A component's turn comes when those
 * that refer to it have had theirs, and the heap has disposed its GcObjects. One that is a cycle is
 * traced again, perhaps broken, and gets a plan of its own.
 */
#include "groups/demolition.h"

#include "groups/bridges.h"
#include "groups/components.h"
#include "groups/remains.h"
#include "groups/verdict.h"

/* A cycle that is still whole after this many plans waits for the next collection. */
#define MAX_DEPTH 64

typedef struct _Plan Plan;

struct _Plan
{
  GcGraph *graph;
  GcComponents components;
  guint32 *n_awaited; /* for each component: edges from others, and GcObjects to be disposed */
  GcIndices ready;
  Plan *outer;
  guint32 outer_component;
  guint depth;
};

typedef struct
{
  GcGraph *graph;
  Plan *outermost; /* NULL until the edges are cut */
  Plan *innermost;
  GcUndertaker undertaker;
  gboolean heap_is_done;
} Demolition;

static GSList *demolitions;

gpointer
gc_demolition_new (GcGraph *graph)
{
  Demolition *self;

  if (graph == NULL)
    return NULL;

  self = g_new0 (Demolition, 1);
  self->graph = graph;
  demolitions = g_slist_prepend (demolitions, self);
  return self;
}

static gboolean
has_dead (const GcGraph *graph, GObject *object)
{
  guint32 index = gc_graph_find (graph, object);

  return index != GC_NO_NODE && gc_graph_node (graph, index)->is_present &&
         !gc_graph_node (graph, index)->is_live;
}

gboolean
gc_is_being_demolished (GObject *object)
{
  for (GSList *link = demolitions; link != NULL; link = link->next)
    {
      const Demolition *self = link->data;

      if (has_dead (self->graph, object))
        return TRUE;
      for (const Plan *plan = self->innermost; plan != self->outermost; plan = plan->outer)
        if (has_dead (plan->graph, object))
          return TRUE;
    }
  return FALSE;
}

static gboolean
awaits_heap (const Plan *plan, const GcNode *node)
{
  return plan->outer == NULL && node->is_managed && !node->is_live && !node->is_settled;
}

static const guint32 *
get_members (const Plan *plan, guint32 component, guint32 *n_members)
{
  const guint32 *starts = plan->components.starts;

  *n_members = starts[component + 1] - starts[component];
  return &plan->components.order[starts[component]];
}

/* A GcObject keeps what a binding has attached to it until it is finalized, so such a cycle may
 * outlast its turn. The GcObjects that it owns would then seem revived, had it not waited for them.
 */
static gboolean
awaits_whole_batch (const Plan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = get_members (plan, component, &n_members);
  gboolean has_managed = FALSE, has_clearable = FALSE;

  for (guint32 i = 0; plan->outer == NULL && i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      has_managed |= node->is_managed;
      has_clearable |= node->kind != NULL && node->kind->clear != NULL && !node->kind->is_ephemeron;
    }
  return has_managed && has_clearable;
}

static Plan *
plan_new (GcGraph *graph, Plan *outer, guint32 outer_component)
{
  Plan *plan = g_new0 (Plan, 1);
  const guint32 *of;

  plan->graph = graph;
  plan->outer = outer;
  plan->outer_component = outer_component;
  plan->depth = outer != NULL ? outer->depth + 1 : 0;
  gc_components_find (&plan->components, graph, FALSE);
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

static void
plan_free (Plan *plan)
{
  gc_graph_free (plan->graph);
  gc_components_clear (&plan->components);
  g_free (plan->n_awaited);
  g_free (plan->ready.at);
  g_free (plan);
}

static void
stop_awaiting (Plan *plan, guint32 component)
{
  if (--plan->n_awaited[component] == 0)
    gc_vector_push (&plan->ready, component);
}

static void
finish_component (Plan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = get_members (plan, component, &n_members);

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

/* Whether dropping its pins is not enough. For a GObject and a wrapper that toggles, it is. */
static gboolean
is_cycle (Demolition *self, const Plan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = get_members (plan, component, &n_members);
  const GcNode *toggled = NULL;
  gsize n_inner_edges = 0;

  if (n_members > 2)
    return TRUE;

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (plan->graph, node, edge)
        {
          if (gc_components_follow (plan->graph, node, edge) &&
              plan->components.of[edge->target] == component)
            {
              n_inner_edges++;
              toggled = edge->is_toggle ? node : toggled;
            }
        }
    }

  /* The hold keeps a GcObject's toggle from firing. */
  if (n_inner_edges != 2 || toggled == NULL || toggled->is_managed)
    return n_inner_edges > 0;
  if (!toggled->is_present || toggled->is_broken)
    return FALSE;

  gc_remains_lock (&self->undertaker, TRUE);
  return gc_bridges_need_dispose (toggled->address);
}

static void
release_members (Demolition *self, Plan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = get_members (plan, component, &n_members);
  GcNode *first = gc_graph_node (plan->graph, members[0]);

  if (n_members == 1 && first->is_pinned && first->explained > 0)
    {
      gc_remains_lock (&self->undertaker, first->kind != NULL);
      first->is_lingering = gc_node_count (first->address, first->kind) - 1 <= first->explained;
    }

  for (guint32 i = 0; i < n_members; i++)
    gc_remains_release (&self->undertaker, gc_graph_node (plan->graph, members[i]));
  finish_component (plan, component);
}

static void
take_turn (Demolition *self, Plan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = get_members (plan, component, &n_members);
  Plan *inner;

  if (plan->depth == MAX_DEPTH || !is_cycle (self, plan, component))
    {
      release_members (self, plan, component);
      return;
    }

  inner = plan_new (gc_remains_retrace (&self->undertaker, plan->graph, members, n_members, TRUE),
                    plan, component);
  self->innermost = inner;

  /* If it has not fallen apart by itself, it is broken now, and traced again in its turn. */
  if (inner->components.n_components == 1 && is_cycle (self, inner, 0) &&
      !gc_remains_break_cycle (&self->undertaker, inner->graph))
    release_members (self, inner, gc_vector_pop (&inner->ready));
}

/* Returns TRUE once all that is left awaits the heap. */
static gboolean
proceed (Demolition *self, gint64 deadline)
{
  gboolean is_late = FALSE;

  for (guint n_steps = 0; !is_late; n_steps++)
    {
      Plan *plan = self->innermost;

      if (plan->ready.length > 0)
        take_turn (self, plan, gc_vector_pop (&plan->ready));
      else if (plan->outer != NULL)
        {
          self->innermost = plan->outer;
          finish_component (plan->outer, plan->outer_component);
          plan_free (plan);
        }
      else
        break;

      is_late = n_steps % 8 == 7 && g_get_monotonic_time () >= deadline;
    }

  gc_remains_lock (&self->undertaker, FALSE);
  return !is_late;
}

static void
run_finalizers (Demolition *self)
{
  GcGraph *graph = self->graph;
  gboolean ran_code = FALSE;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (!node->is_live && node->kind != NULL && node->kind->finalize != NULL)
        {
          gc_remains_lock (&self->undertaker, TRUE);
          ran_code |= node->kind->finalize (node->address);
        }
    }

  if (ran_code)
    {
      self->graph = gc_remains_retrace (&self->undertaker, graph, NULL, graph->nodes.length, FALSE);
      gc_groups_choose_cuts (self->graph);
      gc_graph_free (graph);
    }
}

/* All at once, while everything is pinned: between two slices, a weak pointer could revive a group
 * that had lost half of its handlers. */
static void
cut_edges (Demolition *self)
{
  GcGraph *graph = self->graph;

  gc_remains_lock (&self->undertaker, FALSE);
  for (guint32 i = 0; i < graph->cuts.length; i++)
    {
      const GcCut *cut = &graph->cuts.at[i];
      const GcArc *edge = &graph->edges.at[cut->edge];

      if (edge->is_cut)
        {
          cut->func (gc_graph_node (graph, cut->owner)->address, cut->data);
          gc_graph_node (graph, edge->target)->explained--;
        }
    }
}

gboolean
gc_demolition_cut (gpointer demolition, gint64 deadline)
{
  Demolition *self = demolition;

  if (self == NULL)
    return TRUE;

  if (self->outermost == NULL)
    {
      run_finalizers (self);
      cut_edges (self);
      self->outermost = self->innermost = plan_new (self->graph, NULL, 0);
    }
  return proceed (self, deadline);
}

guint
gc_demolition_count_dead_refs (gpointer demolition, GObject *object)
{
  Demolition *self = demolition;
  const GcNode *node = gc_graph_node (self->graph, gc_graph_find (self->graph, object));

  return node->is_live ? 0 : node->explained;
}

gboolean
gc_demolition_disposed (gpointer demolition, GObject *object, gint64 deadline)
{
  Demolition *self = demolition;
  guint32 index = gc_graph_find (self->graph, object);
  GcNode *node = gc_graph_node (self->graph, index);

  if (awaits_heap (self->outermost, node))
    {
      node->is_settled = TRUE;
      stop_awaiting (self->outermost, self->outermost->components.of[index]);
    }
  return proceed (self, deadline);
}

/* The GcObjects that have not been disposed by now have been revived. */
static void
stop_awaiting_heap (Plan *plan)
{
  for (guint32 i = 0; i < plan->graph->nodes.length; i++)
    if (awaits_heap (plan, gc_graph_node (plan->graph, i)))
      stop_awaiting (plan, plan->components.of[i]);

  for (guint32 i = 0; i < plan->components.n_components; i++)
    if (awaits_whole_batch (plan, i))
      stop_awaiting (plan, i);
}

gboolean
gc_demolition_release (gpointer demolition, gint64 deadline)
{
  Demolition *self = demolition;

  if (self == NULL)
    return TRUE;

  if (!self->heap_is_done)
    stop_awaiting_heap (self->outermost);
  self->heap_is_done = TRUE;

  if (!proceed (self, deadline))
    return FALSE;

  demolitions = g_slist_remove (demolitions, self);
  plan_free (self->outermost);
  g_free (self);
  return TRUE;
}
