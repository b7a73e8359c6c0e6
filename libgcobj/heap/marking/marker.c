#include "heap/marking/marker.h"

#include "heap/base/hooks.h"
#include "heap/marking/cutter.h"
#include "heap/memory/cycle.h"
#include "heap/memory/prefetch.h"
#include "heap/memory/root-scan.h"
#include "heap/memory/store-space.h"
#include "heap/teardown/teardown.h"

#define CELLS_PER_ROUND 1024
#define CELLS_BETWEEN_OFFERS 128
#define WORDS_PER_SLICE 4096
#define MAX_PREFETCHED_SLOT_SIZE 128

GcMarkState gc_mark_state = {
  .work = GC_WORKLIST_INIT,
  .bailouts = GC_WORKLIST_INIT,
  .survey = -1,
  .lock = GC_LOCK_INIT,
};

void
gc_marker_init (GcMarker *marker, gboolean is_helper)
{
  marker->is_helper = is_helper;
  marker->is_shared = TRUE;
  marker->is_condemning = FALSE;
  marker->marked_size = marker->scanned_size = 0;
  marker->claims = (GcClaims){ 0 };
  gc_stack_init (&marker->stack, &gc_mark_state.work);
  gc_stack_init (&marker->bailouts, &gc_mark_state.bailouts);
}

/* Objects that were made together tend to be reached together, so the first mark in a group fetches
 * all of it. */
G_NO_INLINE static void
prefetch_group (const GcPage *page, const GcBits *bits)
{
  const char *start = gc_page_cell_at (page, bits - page->bits, 1);

  if (page->kind == GC_PAGE_RESIDENTS && page->slot_size <= MAX_PREFETCHED_SLOT_SIZE)
    for (gsize offset = 0; offset < (gsize) 64 * page->slot_size;
         offset += MAX (64, page->slot_size))
      __builtin_prefetch (start + offset + G_STRUCT_OFFSET (GcInstance, state), 0, 2);
}

/* @cell may be young, and then even stale: only its page's header is read (invariant STALE). */
GC_ALWAYS_INLINE gboolean
mark_linked (GcMarker *marker, gconstpointer cell)
{
  GcPage *page = gc_page_of (cell);
  GcBit bit = gc_page_bit_of (page, cell);
  guint64 before;

  if ((gc_atomic_acquire (&bit.bits->old) & bit.mask) == 0)
    return FALSE;

  if (marker->is_shared)
    before = gc_claims_add (&marker->claims, &bit.bits->linked, bit.mask);
  else
    {
      before = gc_atomic_load (&bit.bits->linked);
      gc_atomic_set (&bit.bits->linked, before | bit.mask);
    }
  if (((before | gc_atomic_load (&bit.bits->rooted)) & bit.mask) != 0)
    return FALSE;

  if G_UNLIKELY (before == 0)
    prefetch_group (page, bit.bits);
  marker->marked_size += page->weight;
  return TRUE;
}

GC_ALWAYS_INLINE void
link_cell (GcMarker *marker, gpointer cell)
{
  if (mark_linked (marker, cell))
    gc_stack_push (&marker->stack, cell);
}

void
gc_marker_link (GcMarker *marker, GcCell *cell)
{
  if (mark_linked (marker, cell) && gc_page_of (cell)->kind != GC_PAGE_DATA)
    gc_stack_push (&marker->stack, cell);
  gc_claims_publish (&marker->claims);
}

void
gc_marker_root (GcMarker *marker, GcCell *cell)
{
  GcInstance *instance = gc_cell_instance (cell);
  GcPage *page = gc_page_of (cell);
  GcBit bit = gc_page_bit_of (page, cell);

  /* Only a root with a hold to give up needs telling from the rest. */
  if (instance == NULL || gc_atomic_load (&instance->hold) != GC_HOLD_HELD ||
      gc_bit_test (bit, condemned))
    gc_marker_link (marker, cell);
  else if (!gc_bit_test (bit, linked) &&
           gc_bitmap_claim (&bit.bits->rooted, bit.mask, marker->is_shared))
    {
      gc_atomic_set (&page->has_rooted, TRUE);
      marker->marked_size += page->weight;
      gc_stack_push (&marker->stack, cell);
    }
}

/* Returns FALSE if it takes the heap's thread to tell what @target is. */
GC_ALWAYS_INLINE gboolean
visit_object (GcMarker *marker, gpointer target, gboolean may_be_guest)
{
  if G_LIKELY (gc_region_contains (target))
    link_cell (marker, target);
  else if (may_be_guest && marker->is_helper)
    return FALSE;
  else if (may_be_guest && gc_object_is_managed (target))
    link_cell (marker, gc_guest_of (target));
  return TRUE;
}

static gboolean
scan_words (GcMarker *marker, GcStore *store, gsize first, gsize end)
{
  gboolean complete = TRUE;

  for (gsize i = first; i < end; i++)
    {
      GcWord word = gc_atomic_acquire (&store->words[i]);

      if (gc_word_is_object (word))
        complete &= visit_object (marker, gc_word_to_pointer (word), TRUE);
      else if (word & GC_WORD_TAG_STRING)
        mark_linked (marker, gc_word_to_pointer (word));
    }
  marker->scanned_size += (end - first) * sizeof (GcWord);
  return complete;
}

/* A large store is scanned a slice at a time, and stays queued while @progress is short of its end.
 * It is queued below the cells of the slice, so that the stack stays shallow. */
static gboolean
scan_slice (GcMarker *marker, GcStore *store, gsize *progress, GcStack *queue)
{
  gsize first = gc_atomic_add (progress, WORDS_PER_SLICE);
  gsize end = MIN (first + WORDS_PER_SLICE, store->capacity);

  if (end < store->capacity)
    gc_stack_push (queue, store);
  return first >= end || scan_words (marker, store, first, end);
}

static void
scan_store (GcMarker *marker, GcStore *store, gboolean is_bailout)
{
  GcPage *page = gc_page_of (store);

  if (gc_atomic_load (&store->shaded_in) == gc_cycle_number)
    return;

  if (!gc_page_is_large (page))
    {
      if (!scan_words (marker, store, 0, store->capacity))
        gc_stack_push (&marker->bailouts, store);
    }
  else if (is_bailout)
    scan_slice (marker, store, &page->bailed_up_to, &marker->bailouts);
  else if (!scan_slice (marker, store, &page->marked_up_to, &marker->stack) &&
           !gc_atomic_swap (&page->bailed_out, TRUE))
    gc_stack_push (&marker->bailouts, store);
}

static void
visit_store (GcMarker *marker, gpointer *home)
{
  GcStore *store = gc_atomic_acquire (home);

  if (store != NULL && gc_page_of (store)->kind != GC_PAGE_SEMISPACE)
    link_cell (marker, store);
}

static void
scan_other_fields (GcMarker *marker, GcInstance *instance, const GcLayout *layout)
{
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STRING)
    {
      const char *text = gc_atomic_acquire (gc_layout_field_address (layout, instance, i));

      if (text != NULL)
        mark_linked (marker, text);
    }
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    visit_store (marker, gc_layout_field_address (layout, instance, i));
}

GC_ALWAYS_INLINE void
scan_instance (GcMarker *marker, GcCell *cell, GcInstance *instance, const GcLayout *layout)
{
  /* A guest that is stored after this read is shaded by the barrier. */
  gboolean has_guest = gc_instance_has (instance, GC_FLAG_HAS_GUEST);
  gboolean complete = TRUE;

  /* Backwards, so that the first field is followed first: that is how trees tend to be laid out. */
  for (guint i = layout->ends[GC_FIELD_OBJECT]; i-- > 0;)
    {
      gpointer target = gc_atomic_acquire (gc_layout_field_address (layout, instance, i));

      if (target != NULL)
        complete &= visit_object (marker, target, has_guest);
    }
  if (layout->ends[GC_FIELD_STORE] != layout->ends[GC_FIELD_OBJECT])
    scan_other_fields (marker, instance, layout);

  if G_UNLIKELY (marker->is_condemning)
    gc_teardown_condemn (cell, instance);
  else if G_UNLIKELY (gc_atomic_load (&instance->suspected_in) == gc_mark_state.survey)
    {
      if (marker->is_helper)
        complete = FALSE;
      else
        gc_group_hooks->reached (cell);
    }

  if G_UNLIKELY (!complete)
    gc_stack_push (&marker->bailouts, cell);
}

static void
scan_rare_cell (GcMarker *marker, GcCell *cell, gboolean is_bailout)
{
  GcPage *page = gc_page_of (cell);
  GcGuest *guest = (GcGuest *) cell;

  if (page->kind == GC_PAGE_STORES)
    scan_store (marker, (GcStore *) cell, is_bailout);
  else if (page->kind == GC_PAGE_RESIDENTS)
    scan_instance (marker, cell, (GcInstance *) cell, page->layout);
  else if (marker->is_helper)
    gc_stack_push (&marker->bailouts, cell);
  else if (guest->instance != NULL)
    {
      scan_instance (marker, cell, guest->instance, guest->layout);
      visit_store (marker, &guest->slots);
    }
}

static guint
drain (GcMarker *marker)
{
  gsize scanned_before = marker->scanned_size;
  GcCell *queue[GC_PREFETCH_DEPTH];
  guint n_taken = 0, n_scanned = 0, limit = CELLS_PER_ROUND;

  for (;;)
    {
      GcCell *cell;
      GcPage *page;

      /* Steal only when the queue is dry too, or a thread would take back what it has offered. */
      while (
          n_taken - n_scanned < GC_PREFETCH_DEPTH && n_taken < limit &&
          (marker->stack.length > 0 || (n_taken == n_scanned && gc_stack_steal (&marker->stack))))
        {
          cell = gc_stack_pop (&marker->stack);
          gc_prefetch_cell (cell);
          queue[n_taken++ % GC_PREFETCH_DEPTH] = cell;
        }
      if (n_scanned == n_taken)
        return n_scanned;

      cell = queue[n_scanned++ % GC_PREFETCH_DEPTH];
      page = gc_page_of (cell);
      if G_LIKELY (page->kind == GC_PAGE_RESIDENTS)
        scan_instance (marker, cell, (GcInstance *) cell, page->layout);
      else
        {
          scan_rare_cell (marker, cell, FALSE);
          if (marker->scanned_size - scanned_before >= WORDS_PER_SLICE * sizeof (GcWord))
            limit = 0;
        }

      if (n_scanned % CELLS_BETWEEN_OFFERS == 0 || limit == 0)
        gc_stack_share_if_wanted (&marker->stack);
    }
}

static guint
drain_bailouts (GcMarker *marker)
{
  gsize scanned_before = marker->scanned_size;
  guint n_scanned = 0;
  GcCell *cell;

  while (n_scanned < CELLS_PER_ROUND &&
         marker->scanned_size - scanned_before < WORDS_PER_SLICE * sizeof (GcWord) &&
         (cell = gc_stack_pop (&marker->bailouts)) != NULL)
    {
      scan_rare_cell (marker, cell, TRUE);
      n_scanned++;
    }
  return n_scanned;
}

typedef struct
{
  GcMarker *marker;
  GPtrArray *observables; /* NULL before the final pause */
  gboolean has_roots;
} RootScan;

static void
found_cell (GcCell *cell, GcInstance *instance, GcFate fate, gpointer user_data)
{
  RootScan *scan = user_data;

  if (fate == GC_FATE_ROOT &&
      (instance == NULL || gc_atomic_load (&instance->suspected_in) != gc_mark_state.survey ||
       gc_bit_test (gc_bit_of (cell), condemned)))
    {
      gc_marker_root (scan->marker, cell);
      scan->has_roots = TRUE;
    }
  else if (scan->observables != NULL)
    g_ptr_array_add (scan->observables, cell);
  else
    gc_atomic_set (&gc_page_of (cell)->has_observables, TRUE);
}

static inline guint64
unmarked_in (const GcPage *page, guint group)
{
  return gc_bits_unmarked (&page->bits[group]) & ~gc_cutter_dead_in (page, group);
}

/* A marked object's count does not matter, so the scan reads little but garbage and roots. */
static void
scan_page (GcMarker *marker, GcPage *page)
{
  RootScan scan = { marker,
                    gc_atomic_acquire (&gc_mark_state.is_final) ? g_ptr_array_new () : NULL };

  for (guint group = 0; group < page->n_groups; group++)
    {
      guint64 unmarked = unmarked_in (page, group);

      if (group + 1 < page->n_groups)
        gc_prefetch_cells (page, group + 1, unmarked_in (page, group + 1));

      marker->scanned_size += __builtin_popcountll (unmarked) * page->weight;
      gc_root_scan (page, group, unmarked, found_cell, &scan);
    }

  if (scan.observables != NULL)
    {
      gc_lock (&gc_mark_state.lock);
      g_ptr_array_extend_and_steal (gc_mark_state.observables, scan.observables);
      gc_unlock (&gc_mark_state.lock);
    }
  else
    gc_atomic_set (&page->had_roots, scan.has_roots);
}

gsize
gc_marker_work (GcMarker *marker)
{
  gsize before = marker->marked_size + marker->scanned_size;
  guint n_cells = marker->is_helper ? 0 : drain_bailouts (marker);
  GcPage *page = NULL;

  n_cells += drain (marker);
  gc_claims_publish (&marker->claims);
  if (n_cells == 0)
    {
      if (!marker->is_helper)
        page = gc_worklist_next_page (&gc_mark_state.bailouts);
      if (page == NULL)
        page = gc_worklist_next_page (&gc_mark_state.work);
      if (page == NULL)
        return 0;
      scan_page (marker, page);
    }

  return MAX (marker->marked_size + marker->scanned_size - before, n_cells + 1);
}

void
gc_marker_flush (GcMarker *marker)
{
  gc_stack_publish (&marker->bailouts);
  gc_stack_publish (&marker->stack);
  gc_marker_flush_counts (marker);
}

void
gc_marker_flush_counts (GcMarker *marker)
{
  gc_atomic_add (&gc_mark_state.marked_size, marker->marked_size);
  gc_atomic_add (&gc_mark_state.scanned_size, marker->scanned_size);
  marker->marked_size = marker->scanned_size = 0;
}
