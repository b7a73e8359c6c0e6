#include "groups/dead-nodes.h"

#include "groups/anchors.h"
#include "groups/bridge-list.h"
#include "groups/components.h"
#include "groups/deferred.h"
#include "groups/liveness.h"
#include "groups/registry.h"
#include "heap/base/events.h"
#include "heap/base/world.h"

#define MAX_ATTEMPTS 3

void
gc_dead_nodes_lock (GcLockState *locks, gboolean locked)
{
  if (locks->is_locked == locked)
    return;

  locks->is_locked = locked;
  if (locked)
    gc_bridges_lock ();
  else
    gc_bridges_unlock ();
}

void
gc_dead_nodes_unpin (GcLockState *locks, GcNode *node)
{
  gboolean was_pinned = node->is_pinned;

  node->is_pinned = node->is_present = FALSE;
  if (!was_pinned)
    return;

  gc_dead_nodes_lock (locks, node->kind != NULL);
  if (node->kind != NULL)
    node->kind->unpin (node->address);
  else
    g_object_unref (node->address);
}

static gboolean
admit_none (gpointer address, const GcNodeKind *kind, gpointer user_data)
{
  return FALSE;
}

static void
move_node (GcGraph *to, GcNode *old, gboolean after_heap)
{
  guint32 index = gc_graph_add_pinned (to, old->address, old->kind);
  GcNode *node = gc_graph_node (to, index);

  node->is_pinned = old->is_pinned;
  node->is_settled = old->is_settled;
  node->is_broken = old->is_broken;
  node->is_large = old->is_large;
  node->is_separable = old->is_separable;
  old->is_pinned = old->is_present = FALSE;

  if (after_heap && node->is_managed && !node->is_settled)
    gc_graph_mark (to, index);
}

/* The graph lacks the managed fields, so a GcObject that lives may lead to any other. */
static void
spread_revival (GcGraph *graph, gboolean after_heap)
{
  gboolean spread_to_managed = after_heap;
  guint32 index;

  while ((index = gc_graph_propagate_one (graph)) != GC_NO_NODE)
    {
      if (spread_to_managed || !gc_graph_node (graph, index)->is_managed)
        continue;

      spread_to_managed = TRUE;
      for (guint32 i = 0; i < graph->nodes.length; i++)
        if (gc_graph_node (graph, i)->is_managed)
          gc_graph_mark (graph, i);
    }
}

/* Only a collection that was asked for waits as long as it takes: an entered thread may be waiting
 * for this one. */
static gboolean
lock_and_stop (void)
{
  for (guint i = 0; i < MAX_ATTEMPTS || gc_events_get_cause () == GC_CAUSE_REQUEST; i++)
    {
      gc_bridges_lock ();
      if (gc_world_try_stop ())
        return TRUE;

      gc_bridges_unlock ();
      gc_world_yield ();
    }
  return FALSE;
}

/* User code has run, and may have made new weak references to the dead. */
static void
condemn_again (GcGraph *graph)
{
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      const GcNode *node = gc_graph_node (graph, i);

      if (!node->is_live && node->kind != NULL && node->kind->condemn != NULL)
        node->kind->condemn (node->address);
    }
}

GcGraph *
gc_dead_nodes_retrace (GcLockState *locks,
                       GcGraph *graph,
                       const guint32 *indices,
                       guint32 n_indices,
                       gboolean after_heap)
{
  GcGraph *fresh = gc_graph_new (n_indices, admit_none, NULL);

  fresh->wants_cuts = !after_heap;
  fresh->is_part_of_dead = TRUE;
  for (guint32 i = 0; i < n_indices; i++)
    {
      GcNode *old = gc_graph_node (graph, indices != NULL ? indices[i] : i);

      if (old->is_present)
        move_node (fresh, old, after_heap);
    }

  gc_dead_nodes_lock (locks, FALSE);
  if (lock_and_stop ())
    {
      gc_graph_trace_all (fresh);
      gc_graph_mark_roots (fresh);
      spread_revival (fresh, after_heap);
      condemn_again (fresh);
      gc_world_resume ();
      gc_deferred_unlock ();
      gc_deferred_flush ();
    }
  else
    {
      for (guint32 i = 0; i < fresh->nodes.length; i++)
        gc_graph_mark (fresh, i);
      spread_revival (fresh, after_heap);
    }

  return fresh;
}

void
gc_dead_nodes_spare_managed (GcGraph *graph)
{
  for (guint32 i = 0; i < graph->nodes.length; i++)
    if (gc_graph_node (graph, i)->is_managed)
      gc_graph_mark (graph, i);
  spread_revival (graph, FALSE);
}

static gboolean
is_foreign (const GcNode *node)
{
  return node->kind == NULL && !node->is_managed;
}

/* The nodes that a bridge wants disposed, and the GObjects that own them. */
static gboolean
find_demanded (GcLockState *locks, GcGraph *graph, const guint32 *order)
{
  gboolean found = FALSE;

  gc_dead_nodes_lock (locks, TRUE);
  for (guint32 i = graph->nodes.length; i-- > 0;)
    {
      GcNode *node = gc_graph_node (graph, order[i]);

      if (!is_foreign (node) || node->is_broken)
        continue;

      node->is_demanded = gc_bridges_need_dispose (node->address);
      GC_GRAPH_FOREACH_EDGE (graph, node, edge)
        {
          node->is_demanded |= gc_graph_node (graph, edge->target)->is_demanded;
        }
      found |= node->is_demanded;
    }
  return found;
}

static gboolean
is_demanded (const GcGraph *graph, const GcNode *node)
{
  return node->is_demanded;
}

static gboolean
holds_the_cycle (const GcGraph *graph, const GcNode *node)
{
  GC_GRAPH_FOREACH_EDGE (graph, node, edge)
    {
      if (!edge->is_toggle)
        return TRUE;
    }
  return FALSE;
}

static gboolean
has_own_teardown (const GcGraph *graph, const GcNode *node)
{
  return holds_the_cycle (graph, node) &&
         gc_registry_find_teardown (G_OBJECT_TYPE (node->address)) != NULL;
}

static gboolean
force (GcLockState *locks, GcNode *node)
{
  GcTeardownFunc teardown = gc_registry_find_teardown (G_OBJECT_TYPE (node->address));

  gc_dead_nodes_lock (locks, FALSE);
  if (teardown == NULL)
    g_object_run_dispose (node->address);
  else if (!teardown (node->address))
    return FALSE;

  node->is_broken = TRUE;
  return TRUE;
}

static void
forget_edges (GcGraph *graph, const GcNode *node)
{
  GC_GRAPH_FOREACH_EDGE (graph, node, edge)
    {
      gc_graph_node (graph, edge->target)->explained--;
    }
}

/* The cycle keeps its members alive, until it is broken. */
static void
weaken_pins (GcLockState *locks, GcGraph *graph, GWeakRef *weak_refs)
{
  gc_dead_nodes_lock (locks, FALSE);
  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (is_foreign (node) && !node->is_anchor)
        {
          g_weak_ref_init (&weak_refs[i], node->address);
          gc_dead_nodes_unpin (locks, node);
        }
    }
}

/* Returns whether the node is still there. */
static gboolean
restore_pin (GcLockState *locks, GcNode *node, GWeakRef *weak_ref)
{
  if (is_foreign (node) && !node->is_pinned)
    {
      gc_dead_nodes_lock (locks, TRUE);
      node->is_pinned = node->is_present = gc_bridges_get_weak_ref (weak_ref) != NULL;
    }
  return node->is_present;
}

typedef gboolean (*WantFunc) (const GcGraph *graph, const GcNode *node);

/* Goes down from the top, and forces only what counting has not freed by the time that it comes. */
static gboolean
force_in_order (GcLockState *locks,
                GcGraph *graph,
                const guint32 *order,
                GWeakRef *weak_refs,
                WantFunc is_wanted)
{
  gboolean forced = FALSE;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, order[i]);
      gboolean was_pinned = node->is_pinned;
      gsize count;

      if (!is_foreign (node))
        continue;

      count = restore_pin (locks, node, &weak_refs[order[i]])
                  ? gc_node_count (node->address, NULL) - 1
                  : 0;
      if (count == 0)
        {
          gc_dead_nodes_unpin (locks, node);
          forget_edges (graph, node);
          continue;
        }

      if (!node->is_broken && is_wanted (graph, node))
        {
          /* A dispose has revived it, or has kept a reference: only a new trace can tell. */
          if (count > node->explained)
            break;
          if (force (locks, node))
            {
              forced = TRUE;
              forget_edges (graph, node);
              continue;
            }
        }

      if (!was_pinned)
        gc_dead_nodes_unpin (locks, node);
    }
  return forced;
}

static gboolean
force_where (GcLockState *locks, GcGraph *graph, const guint32 *order, WantFunc is_wanted)
{
  GWeakRef *weak_refs = g_new0 (GWeakRef, graph->nodes.length);
  gboolean has_changed;

  weaken_pins (locks, graph, weak_refs);
  has_changed = force_in_order (locks, graph, order, weak_refs, is_wanted);

  for (guint32 i = 0; i < graph->nodes.length; i++)
    has_changed |= !restore_pin (locks, gc_graph_node (graph, i), &weak_refs[i]);

  gc_dead_nodes_lock (locks, FALSE);
  for (guint32 i = 0; i < graph->nodes.length; i++)
    g_weak_ref_clear (&weak_refs[i]);
  g_free (weak_refs);
  return has_changed;
}

static gboolean
clear_kinds (GcLockState *locks, GcGraph *graph)
{
  gboolean cleared = FALSE;

  for (guint32 i = 0; i < graph->nodes.length; i++)
    {
      GcNode *node = gc_graph_node (graph, i);

      if (node->kind != NULL && node->kind->clear != NULL && !node->is_broken)
        {
          gc_dead_nodes_lock (locks, TRUE);
          node->kind->clear (node->address);
          node->is_broken = cleared = TRUE;
        }
    }
  return cleared;
}

gboolean
gc_dead_nodes_break_cycle (GcLockState *locks, GcGraph *graph)
{
  g_auto (GcComponents) tree = { 0 };

  gc_components_find (&tree, graph, TRUE);
  gc_anchors_place (graph, tree.order);
  return (find_demanded (locks, graph, tree.order) &&
          force_where (locks, graph, tree.order, is_demanded)) ||
         clear_kinds (locks, graph) || force_where (locks, graph, tree.order, has_own_teardown) ||
         force_where (locks, graph, tree.order, holds_the_cycle);
}
