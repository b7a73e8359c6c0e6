/* Steps 3 to 6 of a release (bridge.h): each component of the dead graph has a turn, in the order
 * of release-queue.h. Outside pauses. A turn may run user code. */
#pragma once

#include "groups/dead-nodes.h"
#include "groups/release-queue.h"

/* To be zeroed. */
typedef struct
{
  GcLockState locks;
  GcReleaseQueue *outermost; /* NULL until they have begun */
  GcReleaseQueue *innermost;
  GcIndices dependants;
  GcRemainder remainder; /* is finished before the next turn */
  gboolean remainder_needs_lock;
} GcTurns;

/* Takes @graph, whose edges have been cut. */
void gc_turns_begin (GcTurns *self, GcGraph *graph);

/* Returns TRUE once all that is left awaits the heap. */
gboolean gc_turns_take (GcTurns *self, gint64 deadline);

/* After the last turn, unpins the nodes of @leftovers (core.h). Returns TRUE once all are. */
gboolean gc_turns_drop_leftovers (GcTurns *self, GcGraph *leftovers, gint64 deadline);

void gc_turns_clear (GcTurns *self);
