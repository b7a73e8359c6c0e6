/* Tracing waits for memory more than for anything else. GCC drops a call to a function that does
 * nothing but prefetch, unless it has been inlined first. */
#pragma once

#include "heap/memory/instance.h"

/* Cells wait in a queue of this length while their memory is fetched. */
#define GC_PREFETCH_DEPTH 16

/* The collector's part of the header, and the first fields, which may be in the next line. */
GC_ALWAYS_INLINE void
gc_prefetch_cell (gconstpointer cell)
{
  __builtin_prefetch (&((const GcInstance *) cell)->state);
  __builtin_prefetch ((const gpointer *) ((const GcInstance *) cell + 1) + 1);
}

/* The same with GObject's part. */
GC_ALWAYS_INLINE void
gc_prefetch_instance (gconstpointer instance)
{
  __builtin_prefetch (instance);
  gc_prefetch_cell (instance);
}

/* Before a scan of @set. Garbage lies in short runs, which the processor does not see coming. */
GC_ALWAYS_INLINE void
gc_prefetch_cells (const GcPage *page, guint group, guint64 set)
{
  GC_FOREACH_BIT (rest, set)
    __builtin_prefetch (&((const GcInstance *) gc_page_cell_at (page, group, rest))->object.qdata);
}
