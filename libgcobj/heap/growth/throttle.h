/* Slows down the other threads' allocation while the heap's thread is at work but falling behind.
 * They cannot collect, and can make garbage faster than it is torn down. No thread waits for the
 * heap's, which may be waiting for it: if that stops working, the others run freely again. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

extern int gc_throttle_n_naps_due GC_HIDDEN;

/* Heap's thread, after a stretch of work. */
void gc_throttle_set (gboolean is_behind);

void gc_throttle_apply_slow (void);

/* Before another thread allocates an object. May sleep briefly, unless the thread is entered. */
static inline void
gc_throttle_apply (void)
{
  if G_UNLIKELY (gc_atomic_load (&gc_throttle_n_naps_due) > 0)
    gc_throttle_apply_slow ();
}
