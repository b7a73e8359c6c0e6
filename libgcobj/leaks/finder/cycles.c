#include "leaks/finder/cycles.h"

typedef struct
{
  guint32 node;
  guint32 next_arc;
  guint32 low;
} Call;

/* Tarjan's algorithm, on a stack of its own. */
typedef struct
{
  const GcWeb *web;
  const guint8 *excluded;
  guint32 *components;
  guint32 *visits; /* the number of each node's visit, or 0 */
  guint32 n_visits, n_components;
  GArray *calls;
  GArray *open;
} Search;

static void
enter (Search *search, guint32 node)
{
  Call call = { node, search->web->first_out[node], ++search->n_visits };

  search->visits[node] = call.low;
  g_array_append_val (search->calls, call);
  g_array_append_val (search->open, node);
}

static void
leave (Search *search, Call call)
{
  guint depth = search->calls->len - 1;

  g_array_set_size (search->calls, depth);
  if (call.low < search->visits[call.node])
    {
      Call *caller = &g_array_index (search->calls, Call, depth - 1);

      caller->low = MIN (caller->low, call.low);
      return;
    }

  search->n_components++;
  while (search->components[call.node] == 0)
    {
      search->components[g_array_index (search->open, guint32, search->open->len - 1)] =
          search->n_components;
      g_array_set_size (search->open, search->open->len - 1);
    }
}

static void
step (Search *search)
{
  Call *call = &g_array_index (search->calls, Call, search->calls->len - 1);
  guint32 target;

  if (call->next_arc == search->web->first_out[call->node + 1])
    {
      leave (search, *call);
      return;
    }

  target = g_array_index (search->web->arcs, GcWebArc, call->next_arc++).to;
  if (search->excluded[target] || search->components[target] != 0)
    return;
  if (search->visits[target] == 0)
    enter (search, target);
  else
    call->low = MIN (call->low, search->visits[target]);
}

guint32 *
gc_cycles_number (const GcWeb *web, const guint8 *excluded)
{
  guint32 *visits = g_new0 (guint32, web->n_nodes + 1);
  g_autoptr (GArray) calls = g_array_new (FALSE, FALSE, sizeof (Call));
  g_autoptr (GArray) open = g_array_new (FALSE, FALSE, sizeof (guint32));
  Search search = { web, excluded, g_new0 (guint32, web->n_nodes + 1), visits, 0, 0, calls, open };

  for (guint32 node = 0; node < web->n_nodes; node++)
    if (!excluded[node] && visits[node] == 0)
      for (enter (&search, node); calls->len > 0;)
        step (&search);
  g_free (visits);
  return search.components;
}

gboolean
gc_cycles_is_kept_by (const GcWeb *web, const guint32 *components, const GcWebArc *arc)
{
  if (arc->from == GC_NO_HEAP_NODE || components[arc->from] == 0 ||
      components[arc->from] != components[arc->to] || gc_web_is_python (web, arc->from))
    return FALSE;
  return !gc_web_is_python (web, arc->to) || (arc->holder != NULL && !arc->holder->is_traced);
}
