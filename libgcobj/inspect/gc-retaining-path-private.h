#pragma once

#include "gc-retaining-path.h"
#include "inspect/names.h"

typedef struct
{
  gconstpointer address;
  guint32 shape;
  guint32 link; /* to the step before; not used in the first */
} GcPathStep;

/* Takes over @steps. */
GcRetainingPath *gc_retaining_path_new (GcNames *names, GArray *steps, guint n_root_refs);
