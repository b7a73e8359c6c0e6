/* Every dead node is pinned until its owner is about to go. Counting then frees it in the order
 * that its owner chooses, and only the anchors of a deep graph wait for a turn of their own.
 *
 * A component that is a cycle is traced again, perhaps broken, and gets a queue of its own.
 */
#include "groups/turns.h"

#include "groups/bridge-list.h"
#include "groups/registry.h"
#include "heap/base/events.h"

/* A cycle that is still whole after this many queues waits for the next collection. */
#define MAX_DEPTH 64

#define LARGE_BLOCK_SIZE 4096

void
gc_turns_begin (GcTurns *self, GcGraph *graph)
{
  self->outermost = self->innermost = gc_release_queue_new (graph, NULL, 0);
}

/* Whether dropping its pins is not enough. For a GObject and a wrapper that toggles, it is. */
static gboolean
is_cycle (GcTurns *self, const GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);
  const GcNode *toggled = NULL;
  gsize n_inner_edges = 0;

  if (n_members > 2)
    return TRUE;

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (queue->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (queue->graph, node, edge)
        {
          if (gc_components_follow (queue->graph, node, edge) &&
              queue->components.of[edge->target] == component)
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

  gc_dead_nodes_lock (&self->locks, TRUE);
  return gc_bridges_need_dispose (toggled->address);
}

static void
unpin_members (GcTurns *self, GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    gc_dead_nodes_unpin (&self->locks, gc_graph_node (queue->graph, members[i]));
}

/* Says TRUE at most once for a component. */
static gboolean
may_lose_pins (GcTurns *self, GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);

  if (n_members > 2)
    return FALSE;

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (queue->graph, members[i]);

      if (node->is_anchor || !node->is_pinned)
        return FALSE;
    }

  gc_graph_node (queue->graph, members[0])->is_anchor = TRUE;
  return !is_cycle (self, queue, component);
}

static void
list_dependants (GcTurns *self, GcReleaseQueue *queue, guint32 component, GcIndices *dependants)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);

  for (guint32 i = 0; i < n_members; i++)
    {
      const GcNode *node = gc_graph_node (queue->graph, members[i]);

      GC_GRAPH_FOREACH_EDGE (queue->graph, node, edge)
        {
          guint32 next = queue->components.of[edge->target];

          if (gc_components_follow (queue->graph, node, edge) && next != component &&
              may_lose_pins (self, queue, next))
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
unpin_dependants (GcTurns *self, GcReleaseQueue *queue, guint32 component)
{
  GcIndices *dependants = &self->dependants;

  list_dependants (self, queue, component, dependants);
  for (guint32 i = 0; i < dependants->length; i++)
    list_dependants (self, queue, dependants->at[i], dependants);

  if (dependants->length > 1)
    qsort (dependants->at, dependants->length, sizeof (guint32), compare_indices);
  while (dependants->length > 0)
    unpin_members (self, queue, gc_vector_pop (dependants));
}

/* Whether nothing keeps a node but its pin, and the other of a toggle. */
static gboolean
is_about_to_go (GcTurns *self, const GcNode *node, guint32 n_members)
{
  gc_dead_nodes_lock (&self->locks, TRUE);
  return node->is_pinned && gc_node_count (node->address, node->kind) == n_members;
}

static GcDismantleFunc
find_dismantler (const GcNode *node)
{
  if (!node->is_separable || !node->is_pinned)
    return NULL;
  if (node->kind != NULL)
    return node->kind->dismantle;
  return node->is_large ? gc_registry_find_dismantler (G_OBJECT_TYPE (node->address)) : NULL;
}

/* Of a toggle's two, a large GObject comes before its wrapper. */
static void
dismantle (GcTurns *self, const GcNode *first, const GcNode *last, guint32 n_members)
{
  const GcNode *node = first->is_large || (first->kind != NULL && !last->is_large) ? first : last;
  GcDismantleFunc func = find_dismantler (node);

  if (func != NULL && is_about_to_go (self, first, n_members) &&
      is_about_to_go (self, last, n_members))
    {
      func (node->address, &self->remainder);
      self->remainder_needs_lock = node->kind != NULL;
    }
}

static void
release_members (GcTurns *self, GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);
  GcNode *first = gc_graph_node (queue->graph, members[0]);
  GcNode *last = gc_graph_node (queue->graph, members[n_members - 1]);

  /* The two of a toggle explain one reference each. */
  if (n_members <= 2)
    first->is_lingering = last->is_lingering = MAX (first->explained, last->explained) >= n_members;

  if ((first->is_separable || last->is_separable) && !is_cycle (self, queue, component))
    dismantle (self, first, last, n_members);

  unpin_members (self, queue, component);
  gc_release_queue_finish (queue, component);
}

/* Returns FALSE if it was only bookkeeping. Any other turn may free a whole tree. */
static gboolean
take_turn (GcTurns *self, GcReleaseQueue *queue, guint32 component)
{
  guint32 n_members;
  const guint32 *members = gc_release_queue_get_members (queue, component, &n_members);
  gboolean is_present = gc_graph_node (queue->graph, members[0])->is_present;
  GcReleaseQueue *inner;

  /* One that has lost its pins has been through this, along with its owner. */
  if (is_present)
    unpin_dependants (self, queue, component);

  if (queue->depth == MAX_DEPTH || !is_cycle (self, queue, component))
    {
      release_members (self, queue, component);
      return is_present;
    }

  inner = gc_release_queue_new (
      gc_dead_nodes_retrace (&self->locks, queue->graph, members, n_members, TRUE), queue,
      component);
  self->innermost = inner;

  /* If it has not fallen apart by itself, it is broken now, and traced again in its turn. */
  if (inner->components.n_components == 1 && is_cycle (self, inner, 0) &&
      !gc_dead_nodes_break_cycle (&self->locks, inner->graph))
    release_members (self, inner, gc_vector_pop (&inner->ready));
  return TRUE;
}

static void
step_remainder (GcTurns *self)
{
  gc_dead_nodes_lock (&self->locks, self->remainder_needs_lock);
  if (!self->remainder.step (&self->remainder))
    self->remainder = (GcRemainder){ 0 };
}

/* glibc puts off merging small free blocks until a large one is asked for, and then merges them all
 * in one call. So each slice pays for those that it has freed. */
static void
merge_free_blocks (void)
{
  g_free (g_malloc (LARGE_BLOCK_SIZE));
}

gboolean
gc_turns_take (GcTurns *self, gint64 deadline)
{
  gboolean is_late = FALSE;

  for (guint n_steps = 0; !is_late; n_steps++)
    {
      GcReleaseQueue *queue = self->innermost;
      gboolean may_be_long = FALSE;

      if (self->remainder.step != NULL)
        {
          step_remainder (self);
          may_be_long = TRUE;
        }
      else if (queue->ready.length > 0)
        may_be_long = take_turn (self, queue, gc_vector_pop (&queue->ready));
      else if (queue->outer != NULL)
        {
          self->innermost = queue->outer;
          gc_release_queue_finish (queue->outer, queue->outer_component);
          gc_release_queue_free (queue);
        }
      else
        break;

      is_late = (may_be_long || n_steps % 64 == 63) && gc_deadline_passed (deadline);
    }

  gc_dead_nodes_lock (&self->locks, FALSE);
  if (is_late)
    merge_free_blocks ();
  return !is_late;
}

gboolean
gc_turns_drop_leftovers (GcTurns *self, GcGraph *leftovers, gint64 deadline)
{
  while (leftovers->untraced.length > 0)
    {
      gc_dead_nodes_unpin (&self->locks,
                           gc_graph_node (leftovers, gc_vector_pop (&leftovers->untraced)));
      if (gc_deadline_passed (deadline))
        {
          merge_free_blocks ();
          return FALSE;
        }
    }
  return TRUE;
}

void
gc_turns_clear (GcTurns *self)
{
  gc_release_queue_free (self->outermost);
  g_free (self->dependants.at);
}
