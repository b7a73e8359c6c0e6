/* The write barrier: the remembered set for young collections, and Dijkstra's insertion barrier
 * for marking. It runs on the heap's thread or an entered one, so no pause divides it from its
 * store (invariant ATOMIC-STORE). */
#pragma once

#include "heap/memory/page.h"

/* Changes only in a pause. */
extern gboolean gc_marking GC_HIDDEN;

static inline gboolean
gc_is_marking (void)
{
  return gc_atomic_load (&gc_marking);
}

/* Marks an old cell and queues it. The owner's colour is not looked at, so no fence is needed. */
void gc_barrier_shade (GcCell *cell);

void gc_remembered_set_add (GcPage *page, GcBit bit);

/* World stopped. Empties the list of pages, and leaves their bits as they are. */
GPtrArray *gc_remembered_set_take (void);
GcPage *gc_remembered_set_peek (void);

/* @owner has come to point to something young. */
static inline void
gc_barrier_remember (GcCell *owner)
{
  GcPage *page = gc_page_of (owner);
  GcBit bit;

  if (!gc_atomic_load (&page->has_old))
    return;

  bit = gc_page_bit_of (page, owner);
  if (gc_bit_test (bit, old) && !gc_bit_test (bit, remembered))
    gc_remembered_set_add (page, bit);
}

/* The marking half, for a target that is not in a semispace. Returns whether it is young. */
static inline gboolean
gc_barrier_mark (GcCell *target)
{
  GcBit bit = gc_bit_of (target);

  if (!gc_bit_test (bit, old))
    return TRUE;
  if G_UNLIKELY (gc_is_marking () && !gc_bit_test (bit, linked))
    gc_barrier_shade (target);
  return FALSE;
}

/* Most stores are told harmless by the pages alone. */
static inline gboolean
gc_barrier_is_needed (GcCell *owner, GcCell *target)
{
  return (gc_atomic_load (&gc_page_of (owner)->has_old) &
          gc_atomic_load (&gc_page_of (target)->is_young)) |
         gc_is_marking ();
}

static inline void
gc_barrier (GcCell *owner, GcCell *target)
{
  if (gc_barrier_is_needed (owner, target) && gc_barrier_mark (target))
    gc_barrier_remember (owner);
}
