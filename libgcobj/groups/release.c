/* Every dead node is pinned until its owner is about to go. Counting then frees it in the order
 * that its owner chooses, and only the anchors of a deep graph wait for a turn of their own.
 *
 * A component that is a cycle is traced again, perhaps broken, and gets a plan of its own.
 */
#include "groups/release.h"

#include "groups/bridge-list.h"
#include "groups/edge.h"
#include "groups/release-queue.h"
#include "groups/dead-nodes.h"
#include "groups/confirmation.h"
#include "heap/base/events.h"

/* A cycle that is still whole after this many plans waits for the next collection. */
#define MAX_DEPTH 64

typedef struct
{
  GcGraph *graph;
  GcPlan *outermost; /* NULL until the edges are cut */
  GcPlan *innermost;
  GcUndertaker undertaker;
  GcIndices dependants;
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
      for (const GcPlan *plan = self->innermost; plan != self->outermost; plan = plan->outer)
        if (has_dead (plan->graph, object))
          return TRUE;
    }
  return FALSE;
}

/* Whether dropping its pins is not enough. For a GObject and a wrapper that toggles, it is. */
static gboolean
is_cycle (Demolition *self, const GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);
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
unpin_members (Demolition *self, GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    gc_remains_release (&self->undertaker, gc_graph_node (plan->graph, members[i]));
}

/* Says TRUE at most once for a component. */
static gboolean
may_lose_pins (Demolition *self, GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);

  if (n_members > 2)
    return FALSE;

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      if (node->is_anchor || !node->is_pinned)
        return FALSE;
    }

  gc_graph_node (plan->graph, members[0])->is_anchor = TRUE;
  return !is_cycle (self, plan, component);
}

static void
list_dependants (Demolition *self, GcPlan *plan, guint32 component, GcIndices *dependants)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (plan->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (plan->graph, node, edge)
        {
          guint32 next = plan->components.of[edge->target];

          if (gc_components_follow (plan->graph, node, edge) && next != component &&
              may_lose_pins (self, plan, next))
            gc_vector_push (dependants, next);
        }
    }
}

static int
compare_indices (gconstpointer a, gconstpointer b)
{
  return (*(const guint32 *) a > *(const guint32 *) b) -
         (*(const guint32 *) a < *(const guint32 *) b);
}

/* From the bottom up, since a GcObject has already let go of its own, which die at once. */
static void
unpin_dependants (Demolition *self, GcPlan *plan, guint32 component)
{
  GcIndices *dependants = &self->dependants;

  list_dependants (self, plan, component, dependants);
  for (guint32 i = 0; i < dependants->length; i++)
    list_dependants (self, plan, dependants->at[i], dependants);

  if (dependants->length > 1)
    qsort (dependants->at, dependants->length, sizeof (guint32), compare_indices);
  while (dependants->length > 0)
    unpin_members (self, plan, gc_vector_pop (dependants));
}

static void
release_members (Demolition *self, GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);
  GcNode *first = gc_graph_node (plan->graph, members[0]);
  GcNode *last = gc_graph_node (plan->graph, members[n_members - 1]);

  /* The two of a toggle explain one reference each. */
  if (n_members <= 2)
    first->is_lingering = last->is_lingering = MAX (first->explained, last->explained) >= n_members;

  unpin_members (self, plan, component);
  gc_plan_finish (plan, component);
}

/* Returns FALSE if it was only bookkeeping. Any other turn may free a whole tree. */
static gboolean
take_turn (Demolition *self, GcPlan *plan, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_plan_get_members (plan, component, &n_members);
  gboolean is_present = gc_graph_node (plan->graph, members[0])->is_present;
  GcPlan *inner;

  /* One that has lost its pins has been through this, along with its owner. */
  if (is_present)
    unpin_dependants (self, plan, component);

  if (plan->depth == MAX_DEPTH || !is_cycle (self, plan, component))
    {
      release_members (self, plan, component);
      return is_present;
    }

  inner =
      gc_plan_new (gc_remains_retrace (&self->undertaker, plan->graph, members, n_members, TRUE),
                   plan, component);
  self->innermost = inner;

  /* If it has not fallen apart by itself, it is broken now, and traced again in its turn. */
  if (inner->components.n_components == 1 && is_cycle (self, inner, 0) &&
      !gc_remains_break_cycle (&self->undertaker, inner->graph))
    release_members (self, inner, gc_vector_pop (&inner->ready));
  return TRUE;
}

/* Returns TRUE once all that is left awaits the heap. */
static gboolean
proceed (Demolition *self, gint64 deadline)
{
  gboolean is_late = FALSE;

  for (guint n_steps = 0; !is_late; n_steps++)
    {
      GcPlan *plan = self->innermost;
      gboolean may_be_long = FALSE;

      if (plan->ready.length > 0)
        may_be_long = take_turn (self, plan, gc_vector_pop (&plan->ready));
      else if (plan->outer != NULL)
        {
          self->innermost = plan->outer;
          gc_plan_finish (plan->outer, plan->outer_component);
          gc_plan_free (plan);
        }
      else
        break;

      is_late = (may_be_long || n_steps % 64 == 63) && gc_deadline_passed (deadline);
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

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (!node->is_live && node->kind == NULL && !node->is_managed)
        gc_bridges_detach (node->address);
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
      self->outermost = self->innermost = gc_plan_new (self->graph, NULL, 0);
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

  /* An edge in qdata would last until finalize, and what it leads to would seem revived. */
  gc_edges_cut_all (object);
  gc_plan_note_disposed (self->outermost, gc_graph_find (self->graph, object));
  return proceed (self, deadline);
}

gboolean
gc_demolition_release (gpointer demolition, gint64 deadline)
{
  Demolition *self = demolition;

  if (self == NULL)
    return TRUE;

  if (!self->heap_is_done)
    gc_plan_stop_awaiting_heap (self->outermost);
  self->heap_is_done = TRUE;

  if (!proceed (self, deadline))
    return FALSE;

  demolitions = g_slist_remove (demolitions, self);
  gc_plan_free (self->outermost);
  g_free (self->dependants.at);
  g_free (self);
  return TRUE;
}
