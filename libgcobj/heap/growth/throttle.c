#include "heap/growth/throttle.h"

#include "heap/base/atomic.h"
#include "heap/base/world.h"

/* About three microseconds an object, which is more than its teardown takes. */
#define OBJECTS_PER_NAP 32
#define NAP_US 100

/* Naps for each stretch of work: enough to last until the next, even after a young collection. */
#define NAPS_PER_STRETCH 128

int gc_throttle_n_naps_due;

void
gc_throttle_set (gboolean is_behind)
{
  gc_atomic_set (&gc_throttle_n_naps_due, is_behind ? NAPS_PER_STRETCH : 0);
}

void
gc_throttle_apply_slow (void)
{
  static __thread guint n_objects;

  if (gc_thread.entered > 0 || ++n_objects % OBJECTS_PER_NAP != 0)
    return;

  gc_atomic_sub (&gc_throttle_n_naps_due, 1);
  g_usleep (NAP_US);
}
