/* Mark bits that a thread has set but not yet published. One atomic operation then serves a whole
 * word of them. Meanwhile another thread may claim the same bit, so this is only for cells that do
 * no harm when they are scanned twice. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

#define GC_N_CLAIMS 64

/* Starts zeroed. */
typedef struct
{
  guint64 in_use;
  struct
  {
    guint64 *bitmap;
    guint64 bits;
  } words[GC_N_CLAIMS];
} GcClaims;

/* Sets @mask, and returns the word as this thread knew it before. */
GC_ALWAYS_INLINE guint64
gc_claims_add (GcClaims *claims, guint64 *bitmap, guint64 mask)
{
  /* Bitmaps of one kind are a cache line apart, and start at the same offset in every page. */
  guint index = ((guintptr) bitmap / 64 + ((guintptr) bitmap >> 18) * 23) % GC_N_CLAIMS;
  guint64 before = gc_atomic_load (bitmap);

  if ((before & mask) != 0)
    return before;

  if G_UNLIKELY (claims->words[index].bitmap != bitmap)
    {
      if (claims->words[index].bitmap != NULL)
        gc_atomic_or (claims->words[index].bitmap, claims->words[index].bits);
      claims->words[index].bitmap = bitmap;
      claims->words[index].bits = 0;
      claims->in_use |= G_GUINT64_CONSTANT (1) << index;
    }

  before |= claims->words[index].bits;
  claims->words[index].bits |= mask;
  return before;
}

static inline void
gc_claims_publish (GcClaims *claims)
{
  for (; claims->in_use != 0; claims->in_use &= claims->in_use - 1)
    {
      guint index = __builtin_ctzll (claims->in_use);

      gc_atomic_or (claims->words[index].bitmap, claims->words[index].bits);
      claims->words[index].bitmap = NULL;
    }
}
