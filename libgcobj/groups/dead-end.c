/* The walk remembers nothing but the step before, so a cycle makes it run out of steps. */
#include "groups/dead-end.h"

#include "heap/walk.h"

#define MAX_STEPS 48

typedef struct
{
  gpointer address;
  const GcNodeKind *kind;
  gpointer from;
  gboolean is_by_toggle;
} Step;

typedef struct
{
  const GcGraph *graph;
  Step steps[MAX_STEPS];
  guint n_steps;
  Step *current;
  gboolean has_failed;
} Walk;

/* A GObject and the wrapper that toggles are no cycle: they die together by counting. */
static gboolean
is_way_back (Step *current, const GcEdgeInfo *edge)
{
  if (edge->target != current->from || !(edge->is_toggle || current->is_by_toggle))
    return FALSE;

  current->from = NULL;
  return TRUE;
}

/* The heap has to hear of a GcObject, and a toolkit of a closed widget that is about to die. */
static void
add_step (Walk *walk, Step step)
{
  GcOpenness openness = gc_node_get_openness (step.address, step.kind);
  guint32 index = gc_graph_find (walk->graph, step.address);
  const GcNode *node = index != GC_NO_NODE ? gc_graph_node (walk->graph, index) : NULL;

  if (openness == GC_OPEN)
    return;

  if (openness == GC_CLOSED || (step.kind == NULL && gc_walk_is_managed (step.address)) ||
      walk->n_steps == MAX_STEPS)
    walk->has_failed = TRUE;
  else if (node != NULL)
    walk->has_failed = !node->is_traced || node->n_edges > 0 || node->is_large;
  else
    walk->steps[walk->n_steps++] = step;
}

static void
follow (const GcEdgeInfo *edge, gpointer user_data)
{
  Walk *walk = user_data;

  walk->has_failed |= edge->is_tie;
  if (!walk->has_failed && !is_way_back (walk->current, edge))
    add_step (walk, (Step){ edge->target, edge->kind, walk->current->address, edge->is_toggle });
}

gboolean
gc_is_dead_end (const GcGraph *graph, gpointer address, const GcNodeKind *kind, gssize *n_steps)
{
  Walk walk;

  walk.graph = graph;
  walk.n_steps = 0;
  walk.has_failed = FALSE;
  add_step (&walk, (Step){ address, kind });

  for (guint i = 0; i < walk.n_steps && !walk.has_failed; i++, (*n_steps)++)
    {
      GcElementRange none = { 0 };
      GcVisitor visitor = { follow, &walk, FALSE, &none };

      walk.current = &walk.steps[i];
      gc_node_visit_edges (walk.current->address, walk.current->kind, &visitor);
      walk.has_failed |= none.has_more;
    }
  return !walk.has_failed;
}
