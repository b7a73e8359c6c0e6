#include "leaks/finder/retention.h"

#include <gio/gio.h>

#include "leaks/finder/cycles.h"

#define MAX_CHAINS 64

/* In `via`, for a node that a search has started from. */
static const GcWebArc start_mark;
#define START (&start_mark)

typedef struct
{
  const GcWeb *web;
  const guint8 *states;
  const guint32 *tops;
  const guint8 *wanted;
  guint32 *queue;

  /* For each node, the arc by which the landmarks reach it through no closed widget, or NULL. Ways
   * through no callback and no pile come first, and their nodes are permanent. */
  const GcWebArc **via;
  guint8 *is_live;
  guint8 *is_permanent;

  guint32 *components;
  guint8 *is_kept;      /* by a cycle */
  guint8 *is_reachable; /* from a landmark, by any way */
  guint8 *is_hidden;    /* from the collector, behind a reference that it cannot explain */
  GcLeak **owners;      /* the leak that each node hangs from */
  GPtrArray *leaks;
} Retention;

static gboolean
is_closed (const Retention *self, guint32 node)
{
  return self->states[node] > GC_STATE_OPEN && !self->wanted[node];
}

/* A closed widget and its wrapper are one. */
static gboolean
is_barrier (const Retention *self, guint32 node)
{
  return is_closed (self, gc_web_unwrap (self->web, node));
}

/* Marks all that the marked nodes lead to. */
static void
spread (Retention *self, guint8 *marks)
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
         ((arc->holder->kind == GC_HOLDER_HANDLER || arc->holder->kind == GC_HOLDER_CALLBACK) &&
          gc_web_is_python (web, arc->to));
}

static void
find_reachable (Retention *self)
{
  const GcWeb *web = self->web;

  for (guint32 node = 0; node < web->n_nodes; node++)
    self->is_hidden[node] = self->is_reachable[node] =
        web->graph->open[node] > 0 || self->states[node] == GC_STATE_OPEN;
  self->is_reachable[web->n_nodes] = TRUE;
  spread (self, self->is_reachable);

  for (guint i = 0; i < web->arcs->len; i++)
    if (!is_seen_by_collector (web, &g_array_index (web->arcs, GcWebArc, i)))
      self->is_hidden[g_array_index (web->arcs, GcWebArc, i).to] = TRUE;
  spread (self, self->is_hidden);

  /* GTK 3 destroys the children of a freed container, so the collector keeps it for their sake. */
  for (guint32 node = 0; web->observed->gtk.version == 3 && node < web->n_nodes; node++)
    if (self->is_hidden[node] && self->tops[node] != GC_NO_HEAP_NODE)
      self->is_hidden[self->tops[node]] = TRUE;
}

static gboolean
joins_tree (const Retention *self, const GcWebArc *arc, guint32 widget, guint32 top)
{
  return arc->kind != GC_ARC_CALLBACK && widget != GC_NO_HEAP_NODE && self->tops[widget] == top;
}

/* A reference without a holder mostly comes from outside. But a part of a closed widget, such as a
 * stack's page, is far more likely to have it from a private struct of that widget. */
static gboolean
is_part_of_closed (const Retention *self, guint32 node)
{
  guint n_arcs;
  const GcWebArc *const *arcs = gc_web_get_ins (self->web, node, &n_arcs);

  if (self->tops[node] != GC_NO_HEAP_NODE)
    return is_closed (self, self->tops[node]);
  if (gc_web_is_python (self->web, node))
    return FALSE;

  GC_WEB_FOREACH_ARC (arc, self->web, node)
    {
      guint32 top = self->tops[arc->to];

      if (top != GC_NO_HEAP_NODE && top != arc->to && is_closed (self, top))
        for (guint i = 0; i < n_arcs; i++)
          if (joins_tree (self, arc, arc->to, top) &&
              joins_tree (self, arcs[i], arcs[i]->from, top))
            return TRUE;
    }
  return FALSE;
}

static gboolean
is_named_landmark (const Retention *self, guint32 node)
{
  GcNodeRole role = gc_heap_graph_role (self->web->graph, node);
  guint32 top = self->tops[node];

  if (top != GC_NO_HEAP_NODE)
    return self->states[top] == GC_STATE_OPEN || self->wanted[top];
  if (gc_web_get_object (self->web, node, G_TYPE_APPLICATION) != NULL)
    return self->is_reachable[node];
  return self->is_reachable[node] && (role == GC_NODE_MODULE || role == GC_NODE_CLASS);
}

static guint32
grow_live (Retention *self, guint32 next, guint32 n_queued, GcArcKind worst)
{
  for (; next < n_queued; next++)
    GC_WEB_FOREACH_ARC (arc, self->web, self->queue[next])
      if (arc->kind <= worst && !self->is_live[arc->to] && !is_barrier (self, arc->to))
        {
          self->is_live[arc->to] = TRUE;
          self->via[arc->to] = arc;
          self->queue[n_queued++] = arc->to;
        }
  return n_queued;
}

/* A chain that ends at something with a name says more than one that ends at a count. */
static void
find_live (Retention *self)
{
  const GcWeb *web = self->web;
  guint32 n_queued = 0;

  for (guint round = 0; round < 2; round++)
    {
      guint32 first = n_queued;

      for (guint32 node = 0; node < web->n_nodes; node++)
        if (!self->is_live[node] && !is_barrier (self, node) &&
            (round == 0 ? is_named_landmark (self, node)
                        : web->graph->open[node] > 0 && !is_part_of_closed (self, node)))
          {
            self->is_live[node] = TRUE;
            self->queue[n_queued++] = node;
          }
      n_queued = grow_live (self, first, n_queued, GC_ARC_ITEM);
    }

  for (guint32 i = 0; i < n_queued; i++)
    self->is_permanent[self->queue[i]] = TRUE;
  self->queue[n_queued++] = web->n_nodes;
  grow_live (self, 0, n_queued, GC_ARC_CALLBACK);
}

static void
chain_clear (gpointer chain)
{
  g_ptr_array_unref (((GcChain *) chain)->arcs);
}

static void
leak_free (gpointer data)
{
  GcLeak *leak = data;

  g_array_unref (leak->chains);
  g_free (leak);
}

/* @onward has for each node the arc that leads from it towards the widget. */
static GcChain *
begin_chain (GcLeak *leak, GHashTable *onward, guint32 node)
{
  GcChain chain = { g_ptr_array_new (), node };

  for (const GcWebArc *arc; (arc = g_hash_table_lookup (onward, GUINT_TO_POINTER (node))) != START;
       node = arc->to)
    g_ptr_array_insert (chain.arcs, 0, (gpointer) arc);
  g_array_append_val (leak->chains, chain);
  return &g_array_index (leak->chains, GcChain, leak->chains->len - 1);
}

static void
add_held_chain (Retention *self, GcLeak *leak, GHashTable *onward, const GcWebArc *last)
{
  GcChain *chain = begin_chain (leak, onward, last->to);

  chain->n_inner = chain->arcs->len + 1;
  for (const GcWebArc *arc = last; arc != NULL;
       arc = arc->from != GC_NO_HEAP_NODE ? self->via[arc->from] : NULL)
    {
      g_ptr_array_add (chain->arcs, (gpointer) arc);
      chain->end = arc->from;
    }
  chain->is_landmark_named = chain->end != GC_NO_HEAP_NODE && is_named_landmark (self, chain->end);
}

/* Goes back from the widget through what only serves it, such as a bound method or a helper, up to
 * each reference that comes from the running program. */
static void
find_holders (Retention *self, GcLeak *leak)
{
  g_autoptr (GHashTable) onward = g_hash_table_new (NULL, NULL);
  guint32 n_queued = 0;

  self->queue[n_queued++] = leak->node;
  g_hash_table_insert (onward, GUINT_TO_POINTER (leak->node), (gpointer) START);
  for (guint32 next = 0; next < n_queued && leak->chains->len < MAX_CHAINS; next++)
    {
      guint32 node = self->queue[next];
      guint n_arcs;
      const GcWebArc *const *arcs = gc_web_get_ins (self->web, node, &n_arcs);

      if (self->web->graph->open[node] > 0)
        begin_chain (leak, onward, node);
      for (guint i = 0; i < n_arcs && leak->chains->len < MAX_CHAINS; i++)
        {
          guint32 from = arcs[i]->from;

          if (from == GC_NO_HEAP_NODE ||
              (self->is_live[from] && (self->is_permanent[from] || arcs[i]->kind >= GC_ARC_PILE)))
            add_held_chain (self, leak, onward, arcs[i]);
          else if ((self->is_live[from] || gc_web_unwrap (self->web, from) == leak->node) &&
                   !g_hash_table_contains (onward, GUINT_TO_POINTER (from)))
            {
              g_hash_table_insert (onward, GUINT_TO_POINTER (from), (gpointer) arcs[i]);
              self->queue[n_queued++] = from;
            }
        }
    }
}

/* For each node of @node's component, the arc by which @node reaches it. */
static GHashTable *
map_component (Retention *self, guint32 node)
{
  GHashTable *via = g_hash_table_new (NULL, NULL);
  guint32 n_queued = 0;

  self->queue[n_queued++] = node;
  g_hash_table_insert (via, GUINT_TO_POINTER (node), (gpointer) START);
  for (guint32 next = 0; next < n_queued; next++)
    GC_WEB_FOREACH_ARC (arc, self->web, self->queue[next])
      if (self->components[arc->to] == self->components[node] &&
          !g_hash_table_contains (via, GUINT_TO_POINTER (arc->to)))
        {
          g_hash_table_insert (via, GUINT_TO_POINTER (arc->to), (gpointer) arc);
          self->queue[n_queued++] = arc->to;
        }
  return via;
}

/* Returns whether the cycle that @last closes is one that leaks. */
static gboolean
add_cycle (Retention *self, GcLeak *leak, GHashTable *onward, GHashTable *via, const GcWebArc *last)
{
  GcChain *chain = begin_chain (leak, onward, last->to);
  gboolean is_kept = self->components[last->from] != self->components[leak->node];

  chain->is_cycle = TRUE;
  for (const GcWebArc *arc = last; arc != NULL && arc != START;
       arc = g_hash_table_lookup (via, GUINT_TO_POINTER (arc->from)))
    {
      g_ptr_array_add (chain->arcs, (gpointer) arc);
      chain->end = arc->from;
    }
  for (guint i = 0; i < chain->arcs->len; i++)
    is_kept |= gc_cycles_is_kept_by (self->web, self->components, chain->arcs->pdata[i]);
  if (!is_kept)
    g_array_set_size (leak->chains, leak->chains->len - 1);
  return is_kept;
}

/* Whether @arc, met on the way back from a widget, is the one to break. */
static gboolean
closes_cycle (Retention *self, const GcWebArc *arc)
{
  guint32 owner = gc_web_unwrap (self->web, arc->from);

  return arc->kind == GC_ARC_CALLBACK ||
         (!gc_web_is_python (self->web, owner) && owner != gc_web_unwrap (self->web, arc->to));
}

static void
find_cycles (Retention *self, GcLeak *leak)
{
  g_autoptr (GHashTable) via = map_component (self, leak->node);
  g_autoptr (GHashTable) onward = g_hash_table_new (NULL, NULL);
  gboolean is_held = leak->chains->len > 0;
  guint32 n_queued = 0;

  self->queue[n_queued++] = leak->node;
  g_hash_table_insert (onward, GUINT_TO_POINTER (leak->node), (gpointer) START);
  for (guint32 next = 0; next < n_queued; next++)
    {
      guint n_arcs;
      const GcWebArc *const *arcs = gc_web_get_ins (self->web, self->queue[next], &n_arcs);

      for (guint i = 0; i < n_arcs && leak->chains->len < MAX_CHAINS; i++)
        {
          guint32 from = arcs[i]->from;

          if (from == GC_NO_HEAP_NODE || !self->is_kept[from] ||
              (is_held && self->components[from] != self->components[leak->node]) ||
              (closes_cycle (self, arcs[i]) && add_cycle (self, leak, onward, via, arcs[i])) ||
              g_hash_table_contains (onward, GUINT_TO_POINTER (from)))
            continue;
          g_hash_table_insert (onward, GUINT_TO_POINTER (from), (gpointer) arcs[i]);
          self->queue[n_queued++] = from;
        }
    }
}

static GcLeak *
leak_new (Retention *self, guint32 node)
{
  GcLeak *leak = g_new (GcLeak, 1);

  *leak = (GcLeak){ node, self->states[node], 0, !self->is_hidden[node],
                    g_array_new (FALSE, FALSE, sizeof (GcChain)) };
  g_array_set_clear_func (leak->chains, chain_clear);
  return leak;
}

/* Gives @leak all that it leads to and that nothing else has. */
static void
claim (Retention *self, GcLeak *leak)
{
  guint32 n_queued = 0;

  self->owners[leak->node] = leak;
  self->queue[n_queued++] = leak->node;
  for (guint32 next = 0; next < n_queued; next++)
    GC_WEB_FOREACH_ARC (arc, self->web, self->queue[next])
      {
        guint32 top = self->tops[gc_web_unwrap (self->web, arc->to)];

        if (self->owners[arc->to] == NULL &&
            (!self->is_live[arc->to] || (top != GC_NO_HEAP_NODE && self->owners[top] == leak)))
          {
            self->owners[arc->to] = leak;
            self->queue[n_queued++] = arc->to;
          }
      }
}

/* Owners before what they own, and in one cycle the closed before the unshown, the oldest first. */
static int
compare_garbage (gconstpointer a, gconstpointer b, gpointer user_data)
{
  const Retention *self = user_data;
  guint32 first = *(const guint32 *) a, second = *(const guint32 *) b;

  if (self->components[first] != self->components[second])
    return self->components[first] > self->components[second] ? -1 : 1;
  if ((self->states[first] == GC_STATE_UNSHOWN) != (self->states[second] == GC_STATE_UNSHOWN))
    return self->states[first] == GC_STATE_UNSHOWN ? 1 : -1;
  return gc_web_get_tracked (self->web, first)->serial <
                 gc_web_get_tracked (self->web, second)->serial
             ? -1
             : 1;
}

static void
find_leaks (Retention *self)
{
  g_autoptr (GArray) rest = g_array_new (FALSE, FALSE, sizeof (guint32));

  for (guint32 node = 0; node < self->web->n_nodes; node++)
    if (is_closed (self, node))
      {
        GcLeak *leak = leak_new (self, node);

        find_holders (self, leak);
        if (leak->chains->len > 0)
          g_ptr_array_add (self->leaks, self->owners[node] = leak);
        else
          {
            leak_free (leak);
            g_array_append_val (rest, node);
          }
      }
  for (guint i = 0; i < self->leaks->len; i++)
    claim (self, self->leaks->pdata[i]);

  /* What is neither held nor kept by a cycle only waits for Python's collector. */
  g_array_sort_with_data (rest, compare_garbage, self);
  for (guint i = 0; i < rest->len; i++)
    {
      guint32 node = g_array_index (rest, guint32, i);

      if (self->owners[node] == NULL && self->is_kept[node])
        {
          g_ptr_array_add (self->leaks, leak_new (self, node));
          claim (self, self->leaks->pdata[self->leaks->len - 1]);
        }
    }
}

GPtrArray *
gc_retention_find (const GcWeb *web,
                   const guint8 *states,
                   const guint32 *tops,
                   const guint8 *wanted)
{
  gsize size = web->n_nodes + 1;
  guint32 *queue = g_new (guint32, size);
  const GcWebArc **via = g_new0 (const GcWebArc *, size);
  GcLeak **owners = g_new0 (GcLeak *, size);
  guint8 *marks = g_new0 (guint8, 5 * size);
  g_autofree guint32 *components = NULL;
  Retention self = {
    web,
    states,
    tops,
    wanted,
    queue,
    via,
    .is_live = marks,
    .is_permanent = marks + size,
    .is_kept = marks + 2 * size,
    .is_reachable = marks + 3 * size,
    .is_hidden = marks + 4 * size,
    .owners = owners,
    .leaks = g_ptr_array_new_with_free_func (leak_free),
  };

  find_reachable (&self);
  find_live (&self);
  self.components = components = gc_cycles_number (web, self.is_live);
  for (guint i = 0; i < web->arcs->len; i++)
    if (gc_cycles_is_kept_by (web, components, &g_array_index (web->arcs, GcWebArc, i)))
      self.is_kept[g_array_index (web->arcs, GcWebArc, i).to] = TRUE;
  spread (&self, self.is_kept);

  find_leaks (&self);
  for (guint i = 0; i < self.leaks->len; i++)
    find_cycles (&self, self.leaks->pdata[i]);
  for (guint32 node = 0; node < web->n_nodes; node++)
    if (tops[node] != GC_NO_HEAP_NODE && owners[tops[node]] != NULL)
      owners[tops[node]]->n_widgets++;

  g_free (queue);
  g_free (via);
  g_free (owners);
  g_free (marks);
  return self.leaks;
}
