/* What the rooms below the marker know of a full collection. Both change only in a pause. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

/* Counts the markings; 0 is none. */
extern guint32 gc_cycle_number GC_HIDDEN;
extern gboolean gc_marking GC_HIDDEN;

static inline gboolean
gc_is_marking (void)
{
  return gc_atomic_load (&gc_marking);
}
