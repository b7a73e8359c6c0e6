/* Allocation as the mutator sees it: with the collections that it causes, and without failure. */
#pragma once

#include <string.h>

#include "heap/memory/guest.h"
#include "heap/memory/store-format.h"
#include "heap/memory/worker-buffers.h"
#include "heap/pacer.h"

gpointer gc_allocate_slow (GcPool *pool, GcPermit permit);

/* Heap's thread. */
static inline gpointer
gc_allocate (GcPool *pool, GcPermit permit)
{
  if G_UNLIKELY (pool->buffer.free == 0)
    return gc_allocate_slow (pool, permit);
  return gc_buffer_take (&pool->buffer, pool);
}

/* Calls @attempt until it returns something, collecting in between where this thread can. @size
 * is for the last message. Heap's thread, or an entered one. */
gpointer gc_allocate_insisting (gpointer (*attempt) (gpointer data, GcUrgency urgency),
                                gpointer data,
                                gsize size,
                                GcPermit permit);

/* An entered thread. These collect only if memory has run out, and run no user code. The result
 * must be in a field before the thread leaves or allocates again. */
gpointer gc_allocate_large (GcPageKind kind, gsize size, gsize n_cards);
GcStore *gc_allocate_store (gsize capacity); /* zeroed */

GC_ALWAYS_INLINE char *
gc_allocate_string (const char *text)
{
  gsize size = strlen (text) + 1;
  char *copy;

  if G_UNLIKELY (size > GC_LARGEST_SMALL_SIZE)
    copy = gc_allocate_large (GC_PAGE_DATA, size, 0);
  else if (gc_world_is_heap_thread_fast ())
    copy = gc_allocate (&gc_data_pools[gc_size_class_of (size)], GC_MAY_NOT_RUN_CODE);
  else
    copy = gc_worker_buffers_take (&gc_data_pools[gc_size_class_of (size)]);

  return memcpy (copy, text, size);
}

/* Any thread. Gives a guest its cell. On the heap's thread this may run user code. */
void gc_allocate_guest (GcInstance *instance, const GcLayout *layout);
