/* The write barrier: the remembered set for young collections, and Dijkstra's insertion barrier
 * for marking. It runs on the heap's thread or an entered one, so no pause divides it from its
 * store (invariant ATOMIC-STORE). */
#pragma once

#include "heap/marking/mark-phase.h"
#include "heap/memory/cycle.h"
#include "heap/memory/remembered-set.h"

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
  GcPage *page = gc_page_of (target);
  GcBit bit;

  if (!gc_atomic_load (&page->has_old))
    return TRUE;

  bit = gc_page_bit_of (page, target);
  if (!gc_bit_test (bit, old))
    return TRUE;
  if G_UNLIKELY (gc_is_marking () && !gc_bit_test (bit, linked))
    gc_mark_phase_shade (target);
  return FALSE;
}

/* Most stores are told harmless by the pages alone. */
static inline gboolean
gc_barrier_is_needed (GcCell *owner, GcCell *target)
{
  const GcPage *page = gc_page_of (target);

  return (gc_atomic_load (&gc_page_of (owner)->has_old) & gc_atomic_load (&page->is_young)) |
         (gc_atomic_load (&page->has_old) & gc_is_marking ());
}

static inline void
gc_barrier (GcCell *owner, GcCell *target)
{
  if (gc_barrier_is_needed (owner, target) && gc_barrier_mark (target))
    gc_barrier_remember (owner);
}
