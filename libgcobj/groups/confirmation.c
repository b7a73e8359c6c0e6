/* The fresh graph is only a part of the whole, and that is safe: whatever owns one of its nodes
 * from outside leaves a reference unexplained. */
#include "groups/confirmation.h"

#include "groups/anchors.h"
#include "groups/components.h"
#include "groups/core.h"
#include "groups/ephemeron.h"
#include "groups/liveness.h"
#include "groups/seeds.h"
#include "groups/survey.h"
#include "groups/thresholds.h"
#include "heap/base/events.h"
#include "heap/base/hooks.h"
#include "heap/walk.h"

/* What a batch adds to the budget. */
#define NODES_PER_SUSPECT 8

/* Looking at a hint costs this much less than tracing a node. */
#define HINTS_PER_NODE 16

typedef struct
{
  GcBatch *batch;
  GcGraph *hints;
  GcGraph *graph;

  /* Under a main loop a confirmation takes on no further group once it has used its budget. The
   * rest wait for the next. */
  gboolean is_bounded;
  gsize budget;

  GcCore core;
} Confirmation;

/* How far the confirmations have got with the hints, which they go through twice. */
static gsize n_hints_seen;

/* A dead end that the survey has left out gets its finalizers run in order, like the rest. */
static gboolean
seems_dead (const Confirmation *self, gpointer address, const GcNodeKind *kind)
{
  guint32 index = gc_graph_find (self->hints, address);

  if (index != GC_NO_NODE)
    return !gc_graph_node (self->hints, index)->is_live;
  return self->is_bounded && gc_groups_hints_are_whole () &&
         gc_node_get_openness (address, kind) == GC_NOT_CLOSABLE;
}

static gboolean
admit (gpointer address, const GcNodeKind *kind, gpointer user_data)
{
  Confirmation *self = user_data;

  return !self->core.is_cut_short && seems_dead (self, address, kind) &&
         (kind != NULL || !gc_walk_is_managed (address) ||
          gc_batch_contains (self->batch, address));
}

static void
seed_suspect (GObject *object, gpointer user_data)
{
  Confirmation *self = user_data;

  self->budget += NODES_PER_SUSPECT;
  if (gc_walk_is_held (object))
    gc_graph_reach (self->graph, object, NULL);
}

/* No earlier start of the survey leads to a later one. So going through them backwards comes to an
 * owner before what it owns, which could not be confirmed without it. Any other seeds follow. */
static const GcNode *
take_hint (const GcGraph *hints)
{
  gsize position = n_hints_seen++;
  gboolean is_for_starts = position < hints->nodes.length;
  const GcNode *hint = gc_graph_node (hints, is_for_starts ? hints->nodes.length - 1 - position
                                                           : position - hints->nodes.length);

  return hint->is_start == is_for_starts && !hint->is_live && !hint->is_settled ? hint : NULL;
}

/* Returns FALSE when there are no more. */
static gboolean
trace_next_group (Confirmation *self)
{
  gsize end = 2 * (gsize) self->hints->nodes.length;

  for (guint i = 0; i < HINTS_PER_NODE && n_hints_seen < end; i++)
    {
      const GcNode *hint = take_hint (self->hints);
      guint32 index = self->graph->nodes.length;
      GcSeed seed;

      if (hint == NULL || !gc_seeds_find (hint->address, &seed))
        continue;

      gc_seed_reach (&seed, self->graph);
      if (self->is_bounded)
        gc_core_trace (&self->core, index);
      else
        gc_graph_trace_all (self->graph);
      break;
    }
  return n_hints_seen < end;
}

/* Returns whether any hints are left for another confirmation. */
static gboolean
build_graph (Confirmation *self)
{
  GcGraph *graph = self->graph;

  gc_batch_foreach_suspect (self->batch, seed_suspect, self);
  gc_graph_trace_all (graph);
  graph->skips_elements = self->is_bounded;

  for (gsize n_rounds = 0;; n_rounds++)
    {
      gboolean is_first = graph->nodes.length == 0;

      if (!trace_next_group (self))
        return FALSE;

      /* Many small groups may own one large one, which each confirmation would trace again. Going
       * on for as long as the first group took keeps the total linear. */
      if (is_first)
        self->budget += 2 * (gsize) graph->nodes.length;
      if (self->core.is_cut_short ||
          (self->is_bounded && graph->nodes.length + n_rounds >= self->budget))
        return TRUE;
    }
}

/* A node that has been refuted is no seed again, but may yet go with a dead owner. A trace that was
 * cut short refutes nothing. */
static void
update_hints (const Confirmation *self)
{
  for (guint32 i = 0; i < self->graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (self->graph, i);
      guint32 index = gc_graph_find (self->hints, node->address);

      if (index != GC_NO_NODE)
        {
          gc_graph_node (self->hints, index)->is_settled =
              !node->is_live || !self->core.is_cut_short;
          gc_graph_node (self->hints, index)->is_live = !node->is_live;
        }
    }
}

static void
on_rescued (GObject *object, gpointer user_data)
{
  GcGraph *graph = user_data;
  guint32 index = gc_graph_find (graph, object);

  if (index != GC_NO_NODE)
    gc_graph_mark (graph, index);
}

static void
settle (GcGraph *graph, GcBatch *batch)
{
  guint32 index;

  gc_graph_mark_roots (graph);
  while (gc_graph_propagate_one (graph) != GC_NO_NODE)
    ;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (node->is_managed && !node->is_live)
        gc_batch_vouch (batch, node->address);
    }

  gc_batch_settle (batch, on_rescued, graph);
  while ((index = gc_graph_propagate_one (graph)) != GC_NO_NODE)
    {
      const GcNode *node = gc_graph_node (graph, index);

      if (node->is_managed && gc_batch_contains (batch, node->address))
        gc_batch_rescue (batch, node->address);
    }
}

/* An edge to a dead GcObject may lie on a cycle of managed fields, which this graph does not have.
 * Even if it does not, the heap may dispose that object while the edge's owner can still call it.
 */
void
gc_groups_choose_cuts (GcGraph *graph)
{
  g_auto (GcComponents) components = { 0 };

  if (graph->cuts.length == 0)
    return;

  gc_components_find (&components, graph, FALSE);
  for (guint32 i = 0; i < graph->cuts.length; i++)
    {
      const GcCut *cut = &graph->cuts.at[i];
      GcArc *edge = &graph->edges.at[cut->edge];

      edge->is_cut = gc_components_follow (graph, gc_graph_node (graph, cut->owner), edge) &&
                     (gc_graph_node (graph, edge->target)->is_managed ||
                      components.of[cut->owner] == components.of[edge->target]);
    }
}

static gpointer
end_of (GcNode *node)
{
  return node->is_managed ? node->address : node;
}

static void
tell_order (GcGraph *graph, GcBatch *batch)
{
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          if (gc_components_follow (graph, node, edge))
            gc_batch_add_edge (batch, end_of (node), end_of (gc_graph_node (graph, edge->target)));
        }
    }
}

/* Returns whether anything is dead. */
static gboolean
condemn (GcGraph *graph, GcBatch *batch)
{
  gboolean any_dead = FALSE;
  gboolean any_managed = FALSE;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (node->is_live)
        gc_graph_unpin_later (graph, i);
      else if (node->is_managed)
        {
          /* The heap keeps it, and disposes it best if its hold is the only reference. */
          gc_graph_unpin_later (graph, i);
          node->is_present = any_managed = TRUE;
        }
      else if (node->kind == NULL)
        gc_clear_weak (node->address);
      else if (node->kind->condemn != NULL)
        node->kind->condemn (node->address);

      any_dead |= !node->is_live;
    }

  if (any_dead)
    gc_groups_choose_cuts (graph);
  if (any_managed)
    tell_order (graph, batch);
  return any_dead;
}

/* A main loop that has no idle time still has frames to draw. */
static gboolean
must_be_brief (void)
{
  GcCause cause = gc_events_get_cause ();

  return cause == GC_CAUSE_IDLE || (cause == GC_CAUSE_ALLOCATION && gc_hooks_loop_is_running ());
}

GcGraph *
gc_groups_confirm (GcBatch *batch, GcGraph **leftovers, GcObjects *bare)
{
  Confirmation self = {
    .batch = batch,
    .hints = gc_groups_get_hints (),
    .is_bounded = must_be_brief (),
    .budget = gc_thresholds.confirmation,
  };
  guint32 n_hints = gc_groups_count_hints ();
  gboolean has_more = FALSE;

  self.graph = gc_graph_new (self.is_bounded ? MIN (n_hints, self.budget) : n_hints, admit, &self);
  self.graph->wants_cuts = TRUE;
  self.core = (GcCore){ self.graph, self.hints };

  if (self.hints != NULL)
    has_more = build_graph (&self);
  gc_bare_vouch (batch, self.graph, bare);
  settle (self.graph, batch);
  gc_bare_drop_rescued (batch, bare);

  if (has_more)
    update_hints (&self);
  else if (self.hints != NULL)
    {
      gc_groups_drop_hints ();
      n_hints_seen = 0;
    }

  if (self.core.is_cut_short ||
      (self.is_bounded && self.graph->nodes.length >= gc_thresholds.atomic_release))
    gc_anchors_find_separable (self.graph);

  *leftovers = gc_core_finish (&self.core);

  self.graph->admit = NULL;
  self.graph->admit_data = NULL;
  if (!condemn (self.graph, batch) && bare->length == 0)
    g_clear_pointer (&self.graph, gc_graph_free);
  return self.graph;
}
