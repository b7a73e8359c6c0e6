/* The order in which a graph's strongly connected components are released. A component is ready
 * when those that refer to it are finished, and the heap has disposed its GcObjects. */
#pragma once

#include "groups/components.h"

typedef struct _GcPlan GcPlan;

struct _GcPlan
{
  GcGraph *graph;
  GcComponents components;
  guint32 *n_awaited; /* for each component: edges from others, and GcObjects to be disposed */
  GcIndices ready;
  GcPlan *outer;
  guint32 outer_component;
  guint depth;
};

/* Takes @graph. With @outer, it is what is left of @outer_component, and awaits no GcObject. */
GcPlan *gc_plan_new (GcGraph *graph, GcPlan *outer, guint32 outer_component);
void gc_plan_free (GcPlan *plan);

const guint32 *gc_plan_get_members (const GcPlan *plan, guint32 component, guint32 *n_members);

/* Takes the component's edges to be gone. */
void gc_plan_finish (GcPlan *plan, guint32 component);

/* The heap has disposed one GcObject, or all that it is going to. */
void gc_plan_note_disposed (GcPlan *plan, guint32 index);
void gc_plan_stop_awaiting_heap (GcPlan *plan);
