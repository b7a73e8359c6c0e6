#include "heap/memory/usage.h"

#include "heap/base/hooks.h"
#include "heap/base/world.h"

/* Of the other threads' allocation: no nursery is smaller. */
#define WAKE_INTERVAL ((gsize) 768 * 1024)

GcUsage gc_usage;

static gsize workers_young_size;
static gsize old_size;
static gssize external_size;
static gssize external_floor;
static guint64 allocated_before; /* the nursery's present contents */

void
gc_usage_poll_soon (void)
{
  gc_atomic_set (&gc_usage.next_poll[GC_MAY_NOT_RUN_CODE], 0);
  gc_atomic_set (&gc_usage.next_poll[GC_MAY_RUN_CODE], 0);
}

void
gc_usage_count_young (gsize bytes)
{
  gsize before;

  if G_LIKELY (gc_world_is_heap_thread_fast ())
    {
      gc_atomic_set (&gc_usage.young_size, gc_usage.young_size + bytes);
      return;
    }

  before = gc_atomic_add (&workers_young_size, bytes);
  if (before == 0 || before / WAKE_INTERVAL != (before + bytes) / WAKE_INTERVAL)
    {
      gc_usage_poll_soon ();
      gc_hooks_wake_loop ();
    }
}

gsize
gc_usage_young_size (void)
{
  return gc_atomic_load (&gc_usage.young_size) + gc_atomic_load (&workers_young_size);
}

gsize
gc_usage_workers_young_size (void)
{
  return gc_atomic_load (&workers_young_size);
}

void
gc_usage_count_old (gssize bytes)
{
  gc_atomic_add (&old_size, bytes);
}

void
gc_usage_count_external (gssize bytes)
{
  gssize size = gc_atomic_add (&external_size, bytes) + bytes;

  if (bytes > 0)
    gc_usage_count_young (bytes);
  else if (size < gc_atomic_load (&external_floor))
    gc_atomic_set (&external_floor, size);
}

guint64
gc_usage_allocated (void)
{
  return allocated_before + gc_usage_young_size ();
}

gsize
gc_usage_old_size (void)
{
  return gc_atomic_load (&old_size);
}

gssize
gc_usage_external_size (void)
{
  return gc_atomic_load (&external_size);
}

gssize
gc_usage_external_floor (void)
{
  return gc_atomic_load (&external_floor);
}

gsize
gc_usage_reset_young (void)
{
  gsize size = gc_atomic_swap (&gc_usage.young_size, 0) + gc_atomic_swap (&workers_young_size, 0);

  allocated_before += size;
  gc_usage_poll_soon ();
  return size;
}

void
gc_usage_reset_floor (void)
{
  gc_atomic_set (&external_floor, gc_atomic_load (&external_size));
  gc_usage_poll_soon ();
}
