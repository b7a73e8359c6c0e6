/* The seeds of the watched objects and of all bridges, taken together. World stopped and bridges
 * locked. */
#pragma once

#include "groups/graph.h"

typedef struct
{
  GcSeedSet *set;
  gpointer address;
  const GcNodeKind *kind; /* NULL for a watched object, of which only the count may be read */
} GcSeed;

/* Zeroed, it is at the start. */
typedef struct
{
  guint source;
  gboolean is_begun;
  gsize position;
} GcSeedCursor;

/* Returns FALSE after the last. The address is NULL for a seed that cannot be used now. */
gboolean gc_seeds_next (GcSeedCursor *cursor, gboolean suspects_only, GcSeed *seed);

/* @address need not be that of an object any more. */
gboolean gc_seeds_find (gpointer address, GcSeed *seed);

/* gc_graph_reach() for a seed. */
guint32 gc_seed_reach (const GcSeed *seed, GcGraph *graph);

/* Heap's thread, at any time. */
gsize gc_seeds_count (void);
