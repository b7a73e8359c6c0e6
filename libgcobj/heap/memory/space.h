/* The kinds of memory that the statistics tell apart. */
#pragma once

#include <glib.h>

typedef enum
{
  GC_SPACE_INSTANCES,
  GC_SPACE_DATA,
  GC_SPACE_STORES,
  GC_SPACE_LARGE,
  GC_N_SPACES
} GcSpace;

/* Bytes in the pages of @space, used or not. Any thread; needs no pause. */
gsize gc_space_size (GcSpace space);
