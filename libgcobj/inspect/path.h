/* Finding a retaining path. */
#pragma once

#include "gc-retaining-path.h"
#include "groups/bridge.h"

typedef struct
{
  gpointer target;
  const GcNodeKind *kind;
  gboolean may_be_gone; /* @target is only an address, to be looked for in the graph */

  /* Up to @n_own_refs of the unexplained references to @owned are the asker's, and make no root.
   * It is @target, or in a binding its wrapper. */
  gconstpointer owned;
  guint n_own_refs;
} GcPathQuery;

/* Heap's thread. NULL if no root leads to the target. */
GC_PRIVATE_EXPORT GcRetainingPath *gc_path_find (const GcPathQuery *query);
