/* The fresh graph is only a part of the whole, and that is safe: whatever owns one of its nodes
 * from outside leaves a reference unexplained. */
#include "groups/confirmation.h"

#include "groups/bridge-list.h"
#include "groups/components.h"
#include "groups/deferred.h"
#include "groups/ephemeron.h"
#include "groups/survey.h"
#include "heap/base/events.h"
#include "heap/walk.h"

/* In idle time a confirmation takes on no further group once it has this many nodes, beside those
 * that its batch is entitled to. The rest wait for the next confirmation. */
#define IDLE_BUDGET 2000
#define NODES_PER_SUSPECT 8

/* Looking at a hint costs this much less than tracing a node. */
#define HINTS_PER_NODE 64

typedef struct
{
  GcBatch *batch;
  GcGraph *hints;
  GcGraph *graph;
  gsize budget;
  gboolean is_bounded;
} Trial;

/* How far the confirmations have got with the hints of the last survey. */
static guint32 next_hint;
static GcSeedCursor next_seeds;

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

  return seems_dead (trial, address) && (kind != NULL || !gc_walk_is_managed (address) ||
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

static void
seed_watched (Trial *trial, const GcNode *hint)
{
  GcRecord *record = gc_records_at (hint->slot);
  GObject *object;

  if (record == NULL || record->object != hint->address ||
      gc_graph_find (trial->graph, hint->address) != GC_NO_NODE)
    return;

  object = gc_bridges_get_weak_ref (&record->watch);
  if (object != NULL && admit (object, NULL, trial))
    gc_graph_add_pinned (trial->graph, object, NULL);
  else if (object != NULL)
    gc_deferred_unpin (object, NULL);
}

static void
seed_from_bridge (const GcEdgeInfo *edge, gpointer user_data)
{
  Trial *trial = user_data;
  guint32 index = gc_graph_find (trial->hints, edge->target);

  if (index != GC_NO_NODE && !gc_graph_node (trial->hints, index)->is_settled)
    gc_graph_seed (edge, trial->graph);
}

/* Returns FALSE when there are no more. */
static gboolean
seed_more (Trial *trial)
{
  GcVisitor seeder = { seed_from_bridge, trial, FALSE };

  if (next_hint == trial->hints->nodes.length)
    return gc_bridges_next_seeds (&next_seeds, &seeder);

  for (guint i = 0; i < HINTS_PER_NODE && next_hint < trial->hints->nodes.length; i++)
    {
      const GcNode *hint = gc_graph_node (trial->hints, next_hint++);

      if (!hint->is_live && !hint->is_settled && hint->slot != 0)
        {
          seed_watched (trial, hint);
          break;
        }
    }
  return TRUE;
}

/* Returns whether any hints are left for another confirmation. */
static gboolean
build_graph (Trial *trial)
{
  GcGraph *graph = trial->graph;

  gc_batch_foreach_suspect (trial->batch, seed_suspect, trial);
  gc_graph_trace_all (graph);

  for (gsize n_seeded = 0; seed_more (trial); n_seeded++)
    {
      gboolean is_first = graph->nodes.length == graph->untraced.length;

      gc_graph_trace_all (graph);

      /* Many small groups may own one large one, which each confirmation would trace again. Going
       * on for as long as the first group took keeps the total linear. */
      if (is_first)
        trial->budget += 2 * (gsize) graph->nodes.length;
      if (trial->is_bounded && graph->nodes.length + n_seeded >= trial->budget)
        return TRUE;
    }
  return FALSE;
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
  Trial trial = { batch, gc_groups_get_hints (), NULL, IDLE_BUDGET,
                  gc_events_get_cause () == GC_CAUSE_IDLE };
  guint32 n_hints = gc_groups_count_hints ();
  gboolean has_more = FALSE;

  trial.graph =
      gc_graph_new (trial.is_bounded ? MIN (n_hints, IDLE_BUDGET) : n_hints, admit, &trial);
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
      next_seeds = (GcSeedCursor){ 0 };
    }

  trial.graph->admit = NULL;
  trial.graph->admit_data = NULL;
  if (!condemn (trial.graph, batch))
    g_clear_pointer (&trial.graph, gc_graph_free);
  return trial.graph;
}
