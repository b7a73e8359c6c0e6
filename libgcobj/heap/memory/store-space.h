/* Where backing stores live: young ones in two semispaces, old ones by size class, and large ones
 * in mappings of their own, with cards. */
#pragma once

#include "heap/memory/guest.h"
#include "heap/memory/store-format.h"
#include "heap/memory/worker-buffers.h"

#define GC_WORDS_PER_CARD 512

static inline gsize
gc_store_size_for (gsize capacity)
{
  return sizeof (GcStore) + (capacity * sizeof (GcWord) + 15) / 16 * 16;
}

static inline gsize
gc_store_n_cards (gsize capacity)
{
  return (capacity + GC_WORDS_PER_CARD - 1) / GC_WORDS_PER_CARD;
}

static inline gboolean
gc_page_may_own_stores (const GcPage *page)
{
  return page->kind == GC_PAGE_GUESTS ||
         page->layout->ends[GC_FIELD_STORE] != page->layout->ends[GC_FIELD_STRING];
}

/* One thread's allocation buffers for the stores that it moves in a pause. Starts zeroed. */
typedef struct
{
  GcBump survivors;
  GcBuffer old[GC_N_SIZE_CLASSES];
  gsize promoted_size;
} GcStoreBuffers;

void gc_store_space_init (void);

/* An entered thread. Room for a small young store, or NULL if no page is to be had. */
gpointer gc_semispace_allocate (gsize size, GcUrgency urgency);

/* World stopped. These copy the small store at @home and point @home to the copy. A store has no
 * other pointer to it, so the original needs no forwarding address. */
void gc_store_space_copy_young (GcStoreBuffers *buffers, GcStore **home);
void gc_store_space_copy_old (GcStoreBuffers *buffers, GcStore **home);
void gc_store_buffers_retire (GcStoreBuffers *buffers);

/* World stopped. The first makes the semispace in use the one to copy from, and returns whether it
 * has anything; the second drops it. */
gboolean gc_semispace_flip (void);
void gc_semispace_release (void);

/* World stopped. Calls @func for each store of the objects @set, in one group of @page. */
typedef void (*GcHomeFunc) (GcStore **home, gpointer user_data);
void
gc_page_foreach_store (GcPage *page, guint group, guint64 set, GcHomeFunc func, gpointer user_data);

void gc_store_space_before_fork (void);
void gc_store_space_after_fork (void);
