#include "leaks/finder/liveness.h"

#include <gio/gio.h>

#include "leaks/finder/cycles.h"

gboolean
gc_liveness_is_closed (const GcLiveness *self, guint32 node)
{
  return self->states[node] > GC_STATE_OPEN && !self->wanted[node];
}

guint32
gc_liveness_get_closed_top (const GcLiveness *self, guint32 node)
{
  guint32 top = self->tops[gc_web_unwrap (self->web, node)];

  return top != GC_NO_HEAP_NODE && gc_liveness_is_closed (self, top) ? top : GC_NO_HEAP_NODE;
}

/* A closed widget and its wrapper are one. */
static gboolean
is_barrier (const GcLiveness *self, guint32 node)
{
  return gc_liveness_is_closed (self, gc_web_unwrap (self->web, node));
}

/* Marks all that the marked nodes lead to. */
static void
spread (GcLiveness *self, guint8 *marks)
{
  guint32 n_queued = 0;

  for (guint32 node = 0; node <= self->web->n_nodes; node++)
    if (marks[node])
      self->queue[n_queued++] = node;
  for (guint32 next = 0; next < n_queued; next++)
    GC_WEB_FOREACH_ARC (arc, self->web, self->queue[next])
      if (!marks[arc->to])
        {
          marks[arc->to] = TRUE;
          self->queue[n_queued++] = arc->to;
        }
}

static gboolean
is_seen_by_collector (const GcWeb *web, const GcWebArc *arc)
{
  if (arc->from == GC_NO_HEAP_NODE)
    return FALSE;
  return arc->holder == NULL || arc->holder->is_traced || arc->holder->kind == GC_HOLDER_PARENT ||
         ((arc->holder->kind == GC_HOLDER_HANDLER || arc->holder->kind == GC_HOLDER_CALLBACK ||
           arc->holder->kind == GC_HOLDER_BINDING) &&
          gc_web_is_python (web, arc->to));
}

static void
find_reachable (GcLiveness *self)
{
  const GcWeb *web = self->web;

  for (guint32 node = 0; node < web->n_nodes; node++)
    self->is_beyond_collector[node] = self->is_reachable[node] =
        web->graph->unclaimed[node] > 0 || self->states[node] == GC_STATE_OPEN;
  self->is_reachable[web->n_nodes] = TRUE;
  spread (self, self->is_reachable);

  for (guint i = 0; i < web->arcs->len; i++)
    if (!is_seen_by_collector (web, &g_array_index (web->arcs, GcWebArc, i)))
      self->is_beyond_collector[g_array_index (web->arcs, GcWebArc, i).to] = TRUE;
  spread (self, self->is_beyond_collector);

  /* GTK 3 destroys the children of a freed container, so the collector keeps it for their sake. */
  for (guint32 node = 0; web->observed->gtk.version == 3 && node < web->n_nodes; node++)
    if (self->is_beyond_collector[node] && self->tops[node] != GC_NO_HEAP_NODE)
      self->is_beyond_collector[self->tops[node]] = TRUE;
}

static gboolean
joins_tree (const GcLiveness *self, const GcWebArc *arc, guint32 widget, guint32 top)
{
  return arc->kind != GC_ARC_CALLBACK && widget != GC_NO_HEAP_NODE && self->tops[widget] == top;
}

/* A reference without a holder mostly comes from outside. But a part of a closed widget, such as a
 * stack's page, is far more likely to have it from a private struct of that widget. */
static gboolean
is_part_of_closed (const GcLiveness *self, guint32 node)
{
  guint n_arcs;
  const GcWebArc *const *arcs = gc_web_get_ins (self->web, node, &n_arcs);

  if (self->tops[node] != GC_NO_HEAP_NODE)
    return gc_liveness_is_closed (self, self->tops[node]);
  if (gc_web_is_python (self->web, node))
    return FALSE;

  GC_WEB_FOREACH_ARC (arc, self->web, node)
    {
      guint32 top = self->tops[arc->to];

      if (top != GC_NO_HEAP_NODE && top != arc->to && gc_liveness_is_closed (self, top))
        for (guint i = 0; i < n_arcs; i++)
          if (joins_tree (self, arc, arc->to, top) &&
              joins_tree (self, arcs[i], arcs[i]->from, top))
            return TRUE;
    }
  return FALSE;
}

/* A class that a function has defined lives only as long as its instances do. */
static gboolean
is_in_namespace (const GcWeb *web, guint32 node)
{
  guint n_arcs;
  const GcWebArc *const *arcs = gc_web_get_ins (web, node, &n_arcs);

  for (guint i = 0; i < n_arcs; i++)
    if (gc_heap_graph_role (web->graph, arcs[i]->from) == GC_NODE_MODULE ||
        gc_heap_graph_role (web->graph, arcs[i]->from) == GC_NODE_CLASS)
      return TRUE;
  return FALSE;
}

gboolean
gc_liveness_is_named_landmark (const GcLiveness *self, guint32 node)
{
  GcNodeRole role = gc_heap_graph_role (self->web->graph, node);
  guint32 top = self->tops[node];

  if (top != GC_NO_HEAP_NODE)
    return self->states[top] == GC_STATE_OPEN || self->wanted[top];
  if (gc_web_get_object (self->web, node, G_TYPE_APPLICATION) != NULL)
    return self->is_reachable[node];
  return self->is_reachable[node] &&
         (role == GC_NODE_MODULE || (role == GC_NODE_CLASS && is_in_namespace (self->web, node)));
}

static guint32
grow_live (GcLiveness *self, guint32 next, guint32 n_queued, GcArcKind worst, gboolean into_closed)
{
  for (; next < n_queued; next++)
    GC_WEB_FOREACH_ARC (arc, self->web, self->queue[next])
      if (arc->kind <= worst && !self->is_live[arc->to] && !is_barrier (self, arc->to) &&
          (into_closed || gc_liveness_get_closed_top (self, arc->to) == GC_NO_HEAP_NODE))
        {
          self->is_live[arc->to] = TRUE;
          self->via[arc->to] = arc;
          self->queue[n_queued++] = arc->to;
        }
  return n_queued;
}

/* A chain that ends at something with a name says more than one that ends at a count. */
static void
find_live (GcLiveness *self)
{
  const GcWeb *web = self->web;
  guint32 n_queued = 0, n_direct;

  for (guint round = 0; round < 2; round++)
    {
      guint32 first = n_queued;

      for (guint32 node = 0; node < web->n_nodes; node++)
        if (!self->is_live[node] && !is_barrier (self, node) &&
            (round == 0 ? gc_liveness_is_named_landmark (self, node)
                        : web->graph->unclaimed[node] > 0 && !is_part_of_closed (self, node)))
          {
            self->is_live[node] = TRUE;
            self->queue[n_queued++] = node;
          }
      n_queued = grow_live (self, first, n_queued, GC_ARC_ITEM, TRUE);
    }

  for (guint32 i = 0; i < n_queued; i++)
    self->is_permanent[self->queue[i]] = TRUE;
  self->queue[n_queued++] = web->n_nodes;
  n_direct = grow_live (self, 0, n_queued, GC_ARC_CALLBACK, FALSE);
  n_queued = grow_live (self, 0, n_direct, GC_ARC_CALLBACK, TRUE);
  for (guint32 i = n_direct; i < n_queued; i++)
    self->is_behind_part[self->queue[i]] = TRUE;
}

static void
find_kept_by_cycles (GcLiveness *self)
{
  const GcWeb *web = self->web;

  self->components = gc_cycles_number (web, self->is_live);
  for (guint i = 0; i < web->arcs->len; i++)
    if (gc_cycles_is_kept_by (web, self->components, &g_array_index (web->arcs, GcWebArc, i)))
      self->is_kept_by_cycle[g_array_index (web->arcs, GcWebArc, i).to] = TRUE;
  spread (self, self->is_kept_by_cycle);
}

GcLiveness *
gc_liveness_new (const GcWeb *web, const guint8 *states, const guint32 *tops, const guint8 *wanted)
{
  gsize size = web->n_nodes + 1;
  GcLiveness *self = g_new (GcLiveness, 1);

  *self = (GcLiveness){
    .web = web,
    .states = states,
    .tops = tops,
    .wanted = wanted,
    .via = g_new0 (const GcWebArc *, size),
    .is_live = g_new0 (guint8, size),
    .is_permanent = g_new0 (guint8, size),
    .is_behind_part = g_new0 (guint8, size),
    .is_reachable = g_new0 (guint8, size),
    .is_beyond_collector = g_new0 (guint8, size),
    .is_kept_by_cycle = g_new0 (guint8, size),
    .queue = g_new (guint32, size),
  };
  find_reachable (self);
  find_live (self);
  find_kept_by_cycles (self);
  g_clear_pointer (&self->queue, g_free);
  return self;
}

void
gc_liveness_free (GcLiveness *self)
{
  g_free (self->via);
  g_free (self->is_live);
  g_free (self->is_permanent);
  g_free (self->is_behind_part);
  g_free (self->is_reachable);
  g_free (self->is_beyond_collector);
  g_free (self->components);
  g_free (self->is_kept_by_cycle);
  g_free (self);
}

gboolean
gc_liveness_leads_to_closed (const GcWeb *web, const GArray *nodes)
{
  guint32 *tops = g_new (guint32, web->n_nodes + 1);
  g_autofree guint8 *states = gc_closed_classify (web, tops);
  guint8 *is_seen = g_new0 (guint8, web->n_nodes + 1);
  g_autoptr (GArray) stack = g_array_copy ((GArray *) nodes);
  gboolean is_found = FALSE;

  while (stack->len > 0 && !is_found)
    {
      guint32 node = g_array_index (stack, guint32, stack->len - 1);
      GcWidgetState state = tops[node] != GC_NO_HEAP_NODE ? states[tops[node]] : GC_STATE_NONE;

      g_array_set_size (stack, stack->len - 1);
      is_found = state > GC_STATE_OPEN;
      if (is_seen[node] || state == GC_STATE_OPEN ||
          gc_heap_graph_role (web->graph, node) == GC_NODE_MODULE)
        continue;
      is_seen[node] = TRUE;
      GC_WEB_FOREACH_ARC (arc, web, node)
        g_array_append_val (stack, arc->to);
    }
  g_free (tops);
  g_free (is_seen);
  return is_found;
}
