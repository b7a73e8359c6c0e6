#include "groups/release.h"

#include "groups/bridge-list.h"
#include "groups/edge.h"
#include "groups/finalizers.h"
#include "groups/turns.h"
#include "heap/base/events.h"

typedef struct
{
  GcGraph *graph;
  GcGraph *leftovers; /* may be NULL */
  GcObjects bare;     /* emptied if they are spared */
  GcTurns turns;
  gboolean heap_is_done;
} Release;

static GSList *releases;

gpointer
gc_release_new (GcGraph *graph, GcGraph *leftovers, GcObjects bare)
{
  Release *self;

  if (graph == NULL)
    {
      g_free (bare.at);
      return NULL;
    }

  self = g_new0 (Release, 1);
  self->graph = graph;
  self->leftovers = leftovers;
  self->bare = bare;
  releases = g_slist_prepend (releases, self);
  return self;
}

static gboolean
has_dead (const GcGraph *graph, GObject *object)
{
  guint32 index = gc_graph_find (graph, object);

  return index != GC_NO_NODE && gc_graph_node (graph, index)->is_present &&
         !gc_graph_node (graph, index)->is_live;
}

static gboolean
has_bare (const Release *self, GObject *object)
{
  return self->bare.length > 0 && gc_graph_find (self->graph, object) == GC_NO_NODE &&
         gc_is_vouched_for (object);
}

gboolean
gc_is_being_released (GObject *object)
{
  for (GSList *link = releases; link != NULL; link = link->next)
    {
      const Release *self = link->data;

      if (has_dead (self->graph, object) || has_bare (self, object))
        return TRUE;
      for (const GcReleaseQueue *queue = self->turns.innermost; queue != self->turns.outermost;
           queue = queue->outer)
        if (has_dead (queue->graph, object))
          return TRUE;
    }
  return FALSE;
}

/* All at once, while everything is pinned: between two slices, a weak pointer could revive a group
 * that had lost half of its handlers. */
static void
cut_edges (Release *self)
{
  GcGraph *graph = self->graph;

  gc_dead_nodes_lock (&self->turns.locks, FALSE);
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
gc_release_cut (gpointer release, gint64 deadline)
{
  Release *self = release;

  if (self == NULL)
    return TRUE;

  if (self->turns.outermost == NULL)
    {
      gc_finalizers_run (&self->turns.locks, &self->graph, &self->bare);
      cut_edges (self);
      gc_turns_begin (&self->turns, self->graph);
      if (gc_deadline_passed (deadline))
        return FALSE;
    }
  return gc_turns_take (&self->turns, deadline);
}

/* A reference that the program takes to a wrapper does not show in its object's count. */
static gboolean
has_revived_wrapper (Release *self, const GcNode *node)
{
  GC_GRAPH_FOREACH_EDGE (self->graph, node, edge)
    {
      const GcNode *wrapper = gc_graph_node (self->graph, edge->target);

      if (edge->is_toggle && wrapper->is_pinned &&
          gc_node_count (wrapper->address, wrapper->kind) > (gsize) wrapper->explained + 1)
        return TRUE;
    }
  return FALSE;
}

guint
gc_release_count_dead_refs (gpointer release, GObject *object)
{
  Release *self = release;
  guint32 index = gc_graph_find (self->graph, object);
  const GcNode *node = index != GC_NO_NODE ? gc_graph_node (self->graph, index) : NULL;
  guint count;

  gc_dead_nodes_lock (&self->turns.locks, TRUE);
  if (node == NULL)
    count = self->bare.length > 0 && gc_is_bare (object);
  else
    count = node->is_live || has_revived_wrapper (self, node) ? 0 : node->explained;
  gc_dead_nodes_lock (&self->turns.locks, FALSE);
  return count;
}

gboolean
gc_release_disposed (gpointer release, GObject *object, gint64 deadline)
{
  Release *self = release;
  guint32 index = gc_graph_find (self->graph, object);

  /* An edge in qdata would last until finalize, and what it leads to would seem revived. */
  gc_edges_cut_all (object);
  if (index != GC_NO_NODE)
    gc_release_queue_note_disposed (self->turns.outermost, index);
  return gc_turns_take (&self->turns, deadline);
}

gboolean
gc_release_finish (gpointer release, gint64 deadline)
{
  Release *self = release;

  if (self == NULL)
    return TRUE;

  if (!self->heap_is_done)
    gc_release_queue_stop_awaiting_heap (self->turns.outermost);
  self->heap_is_done = TRUE;

  if (!gc_turns_take (&self->turns, deadline) ||
      (self->leftovers != NULL &&
       !gc_turns_drop_leftovers (&self->turns, self->leftovers, deadline)))
    return FALSE;

  releases = g_slist_remove (releases, self);
  gc_turns_clear (&self->turns);
  g_clear_pointer (&self->leftovers, gc_graph_free);
  g_free (self->bare.at);
  g_free (self);
  return TRUE;
}
