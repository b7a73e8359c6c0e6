/* What keeps each closed widget alive. It is held if a live node refers to it (see liveness.h). If
 * the way to it is through another closed widget, it hangs from that. */
#pragma once

#include "leaks/finder/closed.h"

typedef struct
{
  GPtrArray *arcs; /* of GcWebArc, from the widget outwards */
  guint32 end;     /* the last node: a landmark, or in a cycle the widget. Or GC_NO_HEAP_NODE. */
  guint n_inner;   /* so many of the arcs lead to what only serves the widget */
  guint n_own;     /* and so many of those to a widget inside it, which has handed the blame on */
  gboolean is_landmark_named;
  gboolean is_cycle;
} GcChain;

typedef struct
{
  guint32 node;
  GcWidgetState state;
  guint n_widgets; /* with those in it and those that hang from it */
  gboolean is_collectable;
  GArray *chains; /* of GcChain: one for each reference that would keep it alone */
} GcLeak;

/* Returns the GcLeaks. One that is @wanted counts as open. */
GPtrArray *gc_retention_find (const GcWeb *web,
                              const guint8 *states,
                              const guint32 *tops,
                              const guint8 *wanted);
