/* The ids of nodes in snapshots. They are odd and only grow, as those of V8's objects do. */
#pragma once

#include "inspect/heap-graph.h"

#define GC_ID_OF_TOP 1
#define GC_ID_OF_ROOTS 3

/* In the pause that has captured @graph. Returns an id for each node: the one that it had in
 * earlier snapshots, or one never used before. */
guint32 *gc_ids_assign (const GcHeapGraph *graph);
