/* What the release does to single dead nodes, and to a cycle that counting cannot free. It all runs
 * outside pauses, and may run user code. */
#pragma once

#include "groups/graph.h"

/* Nodes of a kind are touched with the bridges locked, and GObjects with them unlocked, since a
 * dispose may wait for a thread that needs the lock. It changes hands only when it must. */
typedef struct
{
  gboolean is_locked;
} GcLockState;

void gc_dead_nodes_lock (GcLockState *locks, gboolean locked);

/* Drops the pin, if it has one. */
void gc_dead_nodes_unpin (GcLockState *locks, GcNode *node);

/* Traces those of @indices that are still present into a new graph, which takes over their pins,
 * and marks what has been revived, or all if the world cannot be stopped. A GcObject that the heap
 * has not disposed counts as revived if @after_heap. NULL @indices means all nodes. */
GcGraph *gc_dead_nodes_retrace (GcLockState *locks,
                                GcGraph *graph,
                                const guint32 *indices,
                                guint32 n_indices,
                                gboolean after_heap);

/* Marks every GcObject of such a graph as revived, and all that they own. */
void gc_dead_nodes_spare_managed (GcGraph *graph);

/* Takes the next of steps 4 to 6 in bridge.h, for a graph that is one cycle and has just been
 * traced. Returns FALSE if nothing is left to try. */
gboolean gc_dead_nodes_break_cycle (GcLockState *locks, GcGraph *graph);
