#include "leaks/finder/retention.h"

#include "leaks/finder/cycles.h"
#include "leaks/finder/liveness.h"

#define MAX_CHAINS 64

/* Of the held widgets that one component may have, before each is searched for its own cycles
 * alone. */
#define MAX_ENTANGLED 8

/* In place of an arc, for the node that a search has started from. */
static const GcWebArc start_mark;
#define START (&start_mark)

typedef struct
{
  const GcWeb *web;
  const GcLiveness *liveness;
  guint32 *queue;
  GcLeak **owners;  /* the leak that each node hangs from */
  guint32 *n_leaks; /* in each component */
  GPtrArray *leaks;
} Retention;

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
  for (guint i = 0; i < chain->arcs->len; i++)
    if (gc_liveness_get_closed_top (self->liveness, ((GcWebArc *) chain->arcs->pdata[i])->from) ==
        leak->node)
      chain->n_own = i + 1;
  for (const GcWebArc *arc = last; arc != NULL;
       arc = arc->from != GC_NO_HEAP_NODE ? self->liveness->via[arc->from] : NULL)
    {
      g_ptr_array_add (chain->arcs, (gpointer) arc);
      chain->end = arc->from;
    }
  chain->is_landmark_named =
      chain->end != GC_NO_HEAP_NODE && gc_liveness_is_named_landmark (self->liveness, chain->end);
}

typedef enum
{
  STEP_IGNORED,
  STEP_SERVES, /* the widget, as a bound method, a helper or a part of it does */
  STEP_HOLDS,
} Step;

/* A widget's parts hold it in many ways, and are only as alive as what holds them. With
 * @parts_hold they count as the running program all the same. */
static Step
classify_step (Retention *self, const GcLeak *leak, const GcWebArc *arc, gboolean parts_hold)
{
  const GcLiveness *liveness = self->liveness;
  guint32 from = arc->from;

  if (from == GC_NO_HEAP_NODE)
    return STEP_HOLDS;
  if (liveness->is_behind_part[from] && !parts_hold)
    {
      guint32 top = gc_liveness_get_closed_top (liveness, from);

      return top == GC_NO_HEAP_NODE || top == leak->node ? STEP_SERVES : STEP_IGNORED;
    }
  if (liveness->is_live[from])
    return liveness->is_permanent[from] || arc->kind >= GC_ARC_PILE ? STEP_HOLDS : STEP_SERVES;
  return gc_web_unwrap (self->web, from) == leak->node ? STEP_SERVES : STEP_IGNORED;
}

/* Goes back from the widget through what only serves it, up to each reference that comes from the
 * running program. */
static void
find_held_chains (Retention *self, GcLeak *leak, gboolean parts_hold)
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

      if (self->web->graph->unclaimed[node] > 0 && !self->liveness->is_behind_part[node])
        begin_chain (leak, onward, node);
      for (guint i = 0; i < n_arcs && leak->chains->len < MAX_CHAINS; i++)
        {
          Step step = classify_step (self, leak, arcs[i], parts_hold);
          gpointer from = GUINT_TO_POINTER (arcs[i]->from);

          if (step == STEP_HOLDS)
            add_held_chain (self, leak, onward, arcs[i]);
          else if (step == STEP_SERVES && !g_hash_table_contains (onward, from))
            {
              g_hash_table_insert (onward, from, (gpointer) arcs[i]);
              self->queue[n_queued++] = arcs[i]->from;
            }
        }
    }
}

/* Rows that all know their list, or each other, would each go through all the others. */
static gboolean
is_out_of_bounds (Retention *self, guint32 start, guint32 node)
{
  guint32 component = self->liveness->components[start];
  guint32 object = gc_web_unwrap (self->web, node);

  return self->liveness->components[node] != component ||
         (self->n_leaks[component] > MAX_ENTANGLED && object != start &&
          self->owners[object] != NULL && self->owners[object]->node == object);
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
      if (!is_out_of_bounds (self, node, arc->to) &&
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
  gboolean is_kept =
      self->liveness->components[last->from] != self->liveness->components[leak->node];

  chain->is_cycle = TRUE;
  for (const GcWebArc *arc = last; arc != NULL && arc != START;
       arc = g_hash_table_lookup (via, GUINT_TO_POINTER (arc->from)))
    {
      g_ptr_array_add (chain->arcs, (gpointer) arc);
      chain->end = arc->from;
    }
  for (guint i = 0; i < chain->arcs->len; i++)
    is_kept |= gc_cycles_is_kept_by (self->web, self->liveness->components, chain->arcs->pdata[i]);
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

          if (from == GC_NO_HEAP_NODE || !self->liveness->is_kept_by_cycle[from] ||
              (is_held && (is_out_of_bounds (self, leak->node, from) ||
                           !g_hash_table_contains (via, GUINT_TO_POINTER (from)))) ||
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

  *leak =
      (GcLeak){ node, self->liveness->states[node], 0, !self->liveness->is_beyond_collector[node],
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
        guint32 top = self->liveness->tops[gc_web_unwrap (self->web, arc->to)];

        if (self->owners[arc->to] == NULL &&
            (!self->liveness->is_live[arc->to] || self->liveness->is_behind_part[arc->to] ||
             (top != GC_NO_HEAP_NODE && self->owners[top] == leak)))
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

  if (self->liveness->components[first] != self->liveness->components[second])
    return self->liveness->components[first] > self->liveness->components[second] ? -1 : 1;
  if ((self->liveness->states[first] == GC_STATE_UNSHOWN) !=
      (self->liveness->states[second] == GC_STATE_UNSHOWN))
    return self->liveness->states[first] == GC_STATE_UNSHOWN ? 1 : -1;
  return gc_web_get_tracked (self->web, first)->serial <
                 gc_web_get_tracked (self->web, second)->serial
             ? -1
             : 1;
}

static void
find_held (Retention *self, gboolean parts_hold)
{
  guint first = self->leaks->len;

  for (guint32 node = 0; node < self->web->n_nodes; node++)
    if (gc_liveness_is_closed (self->liveness, node) && self->owners[node] == NULL)
      {
        GcLeak *leak = leak_new (self, node);

        find_held_chains (self, leak, parts_hold);
        if (leak->chains->len > 0)
          g_ptr_array_add (self->leaks, self->owners[node] = leak);
        else
          leak_free (leak);
      }
  for (guint i = first; i < self->leaks->len; i++)
    claim (self, self->leaks->pdata[i]);
}

static void
find_leaks (Retention *self)
{
  g_autoptr (GArray) rest = g_array_new (FALSE, FALSE, sizeof (guint32));

  /* The second time finds what a part holds whose own widget is not held. */
  find_held (self, FALSE);
  find_held (self, TRUE);

  for (guint32 node = 0; node < self->web->n_nodes; node++)
    if (gc_liveness_is_closed (self->liveness, node) && self->owners[node] == NULL)
      g_array_append_val (rest, node);

  /* What is neither held nor kept by a cycle only waits for Python's collector. */
  g_array_sort_with_data (rest, compare_garbage, self);
  for (guint i = 0; i < rest->len; i++)
    {
      guint32 node = g_array_index (rest, guint32, i);

      if (self->owners[node] == NULL && self->liveness->is_kept_by_cycle[node])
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
  GcLiveness *liveness = gc_liveness_new (web, states, tops, wanted);
  guint32 *queue = g_new (guint32, web->n_nodes + 1);
  GcLeak **owners = g_new0 (GcLeak *, web->n_nodes + 1);
  g_autofree guint32 *n_leaks = g_new0 (guint32, web->n_nodes + 1);
  Retention self = { web,    liveness, queue,
                     owners, n_leaks,  g_ptr_array_new_with_free_func (leak_free) };

  find_leaks (&self);
  for (guint i = 0; i < self.leaks->len; i++)
    n_leaks[liveness->components[((GcLeak *) self.leaks->pdata[i])->node]]++;
  for (guint i = 0; i < self.leaks->len; i++)
    find_cycles (&self, self.leaks->pdata[i]);
  for (guint32 node = 0; node < web->n_nodes; node++)
    if (tops[node] != GC_NO_HEAP_NODE && owners[tops[node]] != NULL)
      owners[tops[node]]->n_widgets++;

  g_free (queue);
  g_free (owners);
  gc_liveness_free (liveness);
  return self.leaks;
}
