/* The fresh graph is only a part of the whole, and that is safe: whatever owns one of its nodes
 * from outside leaves a reference unexplained. */
#include "groups/confirmation.h"

#include "groups/anchors.h"
#include "groups/components.h"
#include "groups/ephemeron.h"
#include "groups/thresholds.h"
#include "groups/seeds.h"
#include "groups/survey.h"
#include "heap/base/events.h"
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

  /* In idle time a confirmation takes on no further group once it has used its budget. The rest
   * wait for the next. */
  gboolean is_bounded;
  gsize budget;

  /* The group that is being traced: its seed is its first node. */
  guint32 seed;
  GcIndices line; /* what can wait, nearest first */
  guint32 line_head;
  guint32 next_large; /* no node before this one has untraced elements */
  gboolean is_cut_short;
} Trial;

/* How far the confirmations have got with the hints of the last survey. */
static guint32 next_hint;

static gboolean
seems_dead (const Trial *trial, gpointer address)
{
  guint32 index = gc_graph_find (trial->hints, address);

  return index != GC_NO_NODE && !gc_graph_node (trial->hints, index)->is_live;
}

static gboolean
admit (gpointer address, const GcNodeKind *kind, gpointer user_data)
{
  Trial *trial = user_data;

  return !trial->is_cut_short && seems_dead (trial, address) &&
         (kind != NULL || !gc_walk_is_managed (address) ||
          gc_batch_contains (trial->batch, address));
}

static void
seed_suspect (GObject *object, gpointer user_data)
{
  Trial *trial = user_data;

  trial->budget += NODES_PER_SUSPECT;
  if (gc_walk_is_held (object))
    gc_graph_reach (trial->graph, object, NULL);
}

/* A toolkit has to see every widget of a dead tree before any is disposed. */
static gboolean
core_is_dead (const GcGraph *graph, gpointer user_data)
{
  const Trial *trial = user_data;

  for (guint32 i = trial->seed; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (node->is_live &&
          (i == trial->seed || gc_node_get_openness (node->address, node->kind) == GC_CLOSED))
        return FALSE;
    }
  return TRUE;
}

/* What a GObject owns is traced along with it, since it is to die inside its dispose. */
static void
trace_objects (Trial *trial)
{
  GcGraph *graph = trial->graph;

  while (graph->untraced.length > 0)
    {
      guint32 index = gc_vector_pop (&graph->untraced);
      const GcNodeKind *kind = gc_graph_node (graph, index)->kind;

      if (kind != NULL && kind->get_object != NULL)
        gc_vector_push (&trial->line, index);
      else
        gc_graph_trace (graph, index);
    }
}

static void
trace_large_containers (Trial *trial)
{
  GcGraph *graph = trial->graph;

  for (guint32 end = graph->nodes.length; trial->next_large < end; trial->next_large++)
    if (gc_graph_node (graph, trial->next_large)->is_large)
      gc_graph_trace_elements (graph, trial->next_large, &(gsize){ 0 }, G_MAXSIZE);
}

static gboolean
has_large_container (const Trial *trial)
{
  for (guint32 i = trial->next_large; i < trial->graph->nodes.length; i++)
    if (gc_graph_node (trial->graph, i)->is_large)
      return TRUE;
  return FALSE;
}

/* Only a cycle has to be confirmed. What hangs from it dies by counting, so a large group is traced
 * outwards from its seed, in rounds of twice the size, until the seed is seen to be dead. */
static void
trace_core (Trial *trial)
{
  GcGraph *graph = trial->graph;
  gsize limit = (gsize) trial->seed + gc_thresholds.confirmation;

  for (trace_objects (trial);; trace_objects (trial))
    {
      gboolean has_line = trial->line_head < trial->line.length;

      if (has_line && graph->nodes.length < limit)
        gc_graph_trace (graph, trial->line.at[trial->line_head++]);
      else if (!has_line && !has_large_container (trial))
        return;
      else if (gc_graph_try (graph, core_is_dead, trial))
        break;
      else if (has_line)
        limit = 2 * (gsize) graph->nodes.length;
      else
        trace_large_containers (trial);
    }

  trial->is_cut_short = TRUE;
  while (trial->line_head < trial->line.length)
    gc_graph_trace (graph, trial->line.at[trial->line_head++]);
}

/* Returns FALSE when there are no more. */
static gboolean
trace_next_group (Trial *trial)
{
  for (guint i = 0; i < HINTS_PER_NODE && next_hint < trial->hints->nodes.length; i++)
    {
      const GcNode *hint = gc_graph_node (trial->hints, next_hint++);
      GcSeed seed;

      if (hint->is_live || hint->is_settled || !gc_seeds_find (hint->address, &seed))
        continue;

      trial->seed = trial->next_large = trial->graph->nodes.length;
      gc_seed_reach (&seed, trial->graph);
      if (trial->is_bounded)
        trace_core (trial);
      else
        gc_graph_trace_all (trial->graph);
      break;
    }
  return next_hint < trial->hints->nodes.length;
}

/* Returns whether any hints are left for another confirmation. */
static gboolean
build_graph (Trial *trial)
{
  GcGraph *graph = trial->graph;

  gc_batch_foreach_suspect (trial->batch, seed_suspect, trial);
  gc_graph_trace_all (graph);
  graph->skips_elements = trial->is_bounded;

  for (gsize n_rounds = 0;; n_rounds++)
    {
      gboolean is_first = graph->nodes.length == 0;

      if (!trace_next_group (trial))
        return FALSE;

      /* Many small groups may own one large one, which each confirmation would trace again. Going
       * on for as long as the first group took keeps the total linear. */
      if (is_first)
        trial->budget += 2 * (gsize) graph->nodes.length;
      if (trial->is_cut_short ||
          (trial->is_bounded && graph->nodes.length + n_rounds >= trial->budget))
        return TRUE;
    }
}

/* A node that has been refuted is no seed again, but may yet go with a dead owner. */
static void
update_hints (const Trial *trial)
{
  for (guint32 i = 0; i < trial->graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (trial->graph, i);
      GcNode *hint = gc_graph_node (trial->hints, gc_graph_find (trial->hints, node->address));

      hint->is_settled = TRUE;
      hint->is_live = !node->is_live;
    }
}

static void
on_rescued (GObject *object, gpointer user_data)
{
  GcGraph *graph = user_data;

  gc_graph_mark (graph, gc_graph_find (graph, object));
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

GcGraph *
gc_groups_confirm (GcBatch *batch)
{
  Trial trial = {
    .batch = batch,
    .hints = gc_groups_get_hints (),
    .is_bounded = gc_events_get_cause () == GC_CAUSE_IDLE,
    .budget = gc_thresholds.confirmation,
  };
  guint32 n_hints = gc_groups_count_hints ();
  gboolean has_more = FALSE;

  trial.graph =
      gc_graph_new (trial.is_bounded ? MIN (n_hints, trial.budget) : n_hints, admit, &trial);
  trial.graph->wants_cuts = TRUE;

  if (trial.hints != NULL)
    has_more = build_graph (&trial);
  settle (trial.graph, batch);

  if (has_more)
    update_hints (&trial);
  else if (trial.hints != NULL)
    {
      gc_groups_drop_hints ();
      next_hint = 0;
    }

  if (trial.is_cut_short ||
      (trial.is_bounded && trial.graph->nodes.length >= gc_thresholds.atomic_release))
    gc_anchors_find_separable (trial.graph);

  g_free (trial.line.at);
  trial.graph->admit = NULL;
  trial.graph->admit_data = NULL;
  if (!condemn (trial.graph, batch))
    g_clear_pointer (&trial.graph, gc_graph_free);
  return trial.graph;
}
