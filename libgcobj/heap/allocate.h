/* Allocation as the mutator sees it: with the collections that it causes, and without failure. */
#pragma once

#include "heap/memory/guest.h"
#include "heap/memory/store-format.h"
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
char *gc_allocate_string (const char *text);
GcStore *gc_allocate_store (gsize capacity); /* zeroed */

/* Any thread. Gives a guest its cell. On the heap's thread this may run user code. */
void gc_allocate_guest (GcInstance *instance, const GcLayout *layout);
