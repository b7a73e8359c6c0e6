#pragma once

#include "gc-retaining-path.h"
#include "inspect/heap-graph.h"

typedef struct
{
  gconstpointer address;
  guint32 shape;
  guint32 link; /* to the step before; not used in the first */
  GcNodeRole role;
} GcPathStep;

/* Takes over @steps, and @reasons, which say what makes the root one. */
GcRetainingPath *
gc_retaining_path_new (GcNames *names, GArray *steps, guint n_root_refs, GStrv reasons);
