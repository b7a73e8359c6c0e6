/* The work that allocation has to do when idle time and the helpers have not done it. */
#pragma once

#include "heap/base/world.h"
#include "heap/memory/usage.h"

void gc_pacer_poll_slow (GcPermit offered);

/* Heap's thread. */
static inline void
gc_pacer_poll (GcPermit permit)
{
  if G_UNLIKELY (gc_atomic_load (&gc_usage.young_size) >=
                 gc_atomic_load (&gc_usage.next_poll[permit]))
    gc_pacer_poll_slow (permit);
}

/* Any thread. Collects if this is the heap's and allocation has made it due. Runs no user code. */
static inline void
gc_pacer_poll_quietly (void)
{
  if (gc_world_is_heap_thread_fast ())
    gc_pacer_poll (GC_MAY_NOT_RUN_CODE);
}
