/* Only the core of a dead group has to be confirmed: its cycle, and what has to die inside that.
 * Whatever else hangs from it dies by counting. So under a main loop a large group is traced
 * outwards from its seed, in rounds of twice the size, until the seed is seen to be dead. */
#pragma once

#include "groups/graph.h"

/* To be zeroed, but for the first two. */
typedef struct
{
  GcGraph *graph;
  const GcGraph *hints;
  gboolean is_cut_short; /* the graph must then admit no more */

  guint32 seed;
  GcIndices line; /* what can wait, nearest first */
  guint32 line_head;
  GcIndices branches;   /* contents that seem to lead nowhere, which come after the line */
  guint32 next_large;   /* no node before this one has untraced elements */
  gboolean has_runtime; /* an object of one has been traced */
} GcCore;

/* In the confirmation's pause. Traces from the one node that is queued, if any, which is @seed. */
void gc_core_trace (GcCore *core, guint32 seed);

/* Once the graph is marked. Returns NULL, or the contents of a dead tree that was cut short, with
 * their pins: they are to be let go of one by one, after it. */
GcGraph *gc_core_finish (GcCore *core);
