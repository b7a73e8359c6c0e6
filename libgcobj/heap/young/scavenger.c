#include "heap/young/scavenger.h"

#include "heap/base/helpers.h"
#include "heap/base/hooks.h"
#include "heap/memory/claims.h"
#include "heap/memory/prefetch.h"
#include "heap/memory/remembered-set.h"
#include "heap/memory/root-scan.h"
#include "heap/memory/store-space.h"
#include "heap/memory/worklist.h"
#include "heap/teardown/teardown.h"
#include "heap/young/generations.h"

/* Waking a helper pays only if this many cells have been scanned and more are to come, or if the
 * last collection scanned that many. */
#define CELLS_BEFORE_CALLING_HELPERS 32768
#define CELLS_TO_CALL_HELPERS_AT_ONCE 49152
#define CELLS_BETWEEN_OFFERS 128

typedef struct
{
  gboolean is_shared;
  gboolean may_call_helpers;
  gboolean is_condemning;
  gsize n_scanned;
  gsize copied_size;
  gsize aged_size; /* the part of it that stays young */
  GPtrArray *observables;
  GcClaims claims;
  GcStoreBuffers buffers;
  GcStack stack;
} Scavenger;

static GcWorklist worklist = GC_WORKLIST_INIT;

static GcLock results_lock = GC_LOCK_INIT;
static struct
{
  GPtrArray *observables;
  gsize n_scanned;
  gsize copied_size;
  gsize aged_size;
  guint n_shifts;
} results;

/* A store must be copied once, so its owner is claimed for certain. */
GC_ALWAYS_INLINE gboolean
claim (Scavenger *self, const GcPage *page, GcBit bit)
{
  if (self->is_shared && !gc_page_may_own_stores (page))
    return (gc_claims_add (&self->claims, &bit.bits->survives, bit.mask) & bit.mask) == 0;
  return gc_bitmap_claim (&bit.bits->survives, bit.mask, self->is_shared);
}

/* The visitors return whether the target will still be young after this collection. */

GC_ALWAYS_INLINE gboolean
visit_cell (Scavenger *self, gpointer cell, gboolean has_fields)
{
  GcBit bit = gc_bit_of (cell);

  if (gc_bit_test (bit, old))
    return FALSE;
  if (claim (self, gc_page_of (cell), bit) && has_fields)
    gc_stack_push (&self->stack, cell);
  return (bit.bits->aged & bit.mask) == 0;
}

GC_ALWAYS_INLINE gboolean
visit_object (Scavenger *self, const GcInstance *owner, gpointer target)
{
  GcCell *cell = gc_target_cell (owner, target);

  return cell != NULL && visit_cell (self, cell, TRUE);
}

static gboolean
scan_words (Scavenger *self, const GcInstance *owner, const GcWord *words, gsize n_words)
{
  gboolean has_young = FALSE;

  for (gsize i = 0; i < n_words; i++)
    if (gc_word_is_object (words[i]))
      has_young |= visit_object (self, owner, gc_word_to_pointer (words[i]));
    else if (words[i] & GC_WORD_TAG_STRING)
      has_young |= visit_cell (self, gc_word_to_pointer (words[i]), FALSE);
  return has_young;
}

static gboolean
scan_cards (Scavenger *self, const GcInstance *owner, const GcStore *store, guint8 *cards)
{
  guint8 *end = cards + gc_store_n_cards (store->capacity);
  gboolean has_young = FALSE;

  for (guint8 *card = cards; (card = memchr (card, TRUE, end - card)) != NULL; card++)
    {
      gsize first = (gsize) (card - cards) * GC_WORDS_PER_CARD;

      *card = scan_words (self, owner, store->words + first,
                          MIN (GC_WORDS_PER_CARD, store->capacity - first));
      has_young |= *card;
    }
  return has_young;
}

static gboolean
visit_store (Scavenger *self, const GcInstance *owner, GcStore **home)
{
  gboolean is_young = FALSE;
  GcPage *page;

  if (*home == NULL)
    return FALSE;

  page = gc_page_of (*home);
  if (page->cards != NULL)
    {
      is_young = visit_cell (self, *home, FALSE);
      return scan_cards (self, owner, *home, page->cards) || is_young;
    }

  if (page->kind == GC_PAGE_SEMISPACE)
    {
      is_young = !page->holds_survivors;
      (is_young ? gc_store_space_copy_young : gc_store_space_copy_old) (&self->buffers, home);
      self->copied_size += gc_store_size_for ((*home)->capacity);
      self->aged_size += is_young ? gc_store_size_for ((*home)->capacity) : 0;
    }
  return scan_words (self, owner, (*home)->words, (*home)->capacity) || is_young;
}

static gboolean
scan_other_fields (Scavenger *self, GcInstance *instance, const GcLayout *layout)
{
  gboolean has_young = FALSE;

  GC_FOREACH_FIELD (i, layout, GC_FIELD_STRING)
    {
      gpointer text = *gc_layout_field_address (layout, instance, i);

      has_young |= text != NULL && visit_cell (self, text, FALSE);
    }
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    has_young |=
        visit_store (self, instance, (GcStore **) gc_layout_field_address (layout, instance, i));
  return has_young;
}

GC_ALWAYS_INLINE void
scan_cell (Scavenger *self, GcCell *cell)
{
  GcPage *page = gc_page_of (cell);
  const GcLayout *layout = page->layout;
  GcInstance *instance = (GcInstance *) cell;
  gboolean has_young = FALSE;

  if G_UNLIKELY (page->kind == GC_PAGE_GUESTS)
    {
      GcGuest *guest = (GcGuest *) cell;

      instance = guest->instance;
      layout = guest->layout;
      if (instance == NULL)
        return;
      has_young = visit_store (self, instance, (GcStore **) &guest->slots);
    }

  for (guint i = layout->ends[GC_FIELD_OBJECT]; i-- > 0;)
    {
      gpointer target = *gc_layout_field_address (layout, instance, i);

      if (target != NULL)
        has_young |= visit_object (self, instance, target);
    }
  if (layout->ends[GC_FIELD_STORE] != layout->ends[GC_FIELD_OBJECT])
    has_young |= scan_other_fields (self, instance, layout);

  if (has_young)
    {
      GcBit bit = gc_page_bit_of (page, cell);

      if (((gc_atomic_load (&bit.bits->old) | bit.bits->aged) & bit.mask) != 0)
        gc_remembered_set_add (page, bit);
    }
  if G_UNLIKELY (self->is_condemning)
    gc_teardown_condemn (cell, instance);
}

static void help_to_scavenge (void);

static void
call_helpers (Scavenger *self)
{
  guint n_helpers = gc_helpers_get_count ();

  self->may_call_helpers = FALSE;
  if (n_helpers == 0 || (n_helpers == 1 && gc_helpers_are_on (GC_JOB_MARK)))
    return;

  self->is_shared = TRUE;
  gc_worklist_open (&worklist);
  gc_helpers_post (GC_JOB_SCAVENGE, help_to_scavenge, n_helpers);
}

static void
drain (Scavenger *self)
{
  GcCell *queue[GC_PREFETCH_DEPTH];
  guint n_taken = 0, n_scanned = 0;

  for (;;)
    {
      /* Steal only when the queue is dry too, or a thread would take back what it has offered. */
      while (n_taken - n_scanned < GC_PREFETCH_DEPTH &&
             (self->stack.length > 0 || (n_taken == n_scanned && gc_stack_steal (&self->stack))))
        gc_prefetch_cell (queue[n_taken++ % GC_PREFETCH_DEPTH] = gc_stack_pop (&self->stack));
      if (n_scanned == n_taken)
        break;

      scan_cell (self, queue[n_scanned++ % GC_PREFETCH_DEPTH]);
      if G_LIKELY (++self->n_scanned % CELLS_BETWEEN_OFFERS != 0)
        continue;

      if (self->is_shared)
        gc_stack_share_if_wanted (&self->stack);
      else if (self->may_call_helpers && self->n_scanned >= CELLS_BEFORE_CALLING_HELPERS)
        call_helpers (self);
    }
  gc_claims_publish (&self->claims);
}

static void
found_cell (GcCell *cell, GcInstance *instance, GcFate fate, gpointer user_data)
{
  Scavenger *self = user_data;

  if (fate == GC_FATE_ROOT)
    visit_cell (self, cell, TRUE);
  else
    g_ptr_array_add (self->observables, cell);
}

static inline guint64
unvisited_in (const GcBits *bits)
{
  return bits->allocated & ~(bits->old | gc_atomic_load (&bits->survives));
}

static void
scan_page (Scavenger *self, GcPage *page)
{
  for (guint group = 0; group < page->n_groups; group++)
    {
      GcBits *bits = &page->bits[group];

      /* This collection sets the bit for the objects that it is promoting, too. */
      guint64 remembered = gc_atomic_load (&bits->remembered) & gc_atomic_load (&bits->old);

      if (remembered != 0)
        gc_atomic_and (&bits->remembered, ~remembered);
      GC_FOREACH_BIT (rest, remembered)
        gc_stack_push (&self->stack, gc_page_cell_at (page, group, rest));

      if (page->is_young)
        {
          if (group + 1 < page->n_groups)
            gc_prefetch_cells (page, group + 1, unvisited_in (bits + 1));
          gc_root_scan (page, group, unvisited_in (bits), found_cell, self);
        }

      /* Old objects lie far apart, and their memory is best waited for together. */
      if (self->stack.length > (page->is_young ? 0 : GC_PREFETCH_DEPTH))
        drain (self);
    }
}

static void
work (Scavenger *self)
{
  GcPage *page;

  drain (self);
  while ((page = gc_worklist_next_page (&worklist)) != NULL)
    scan_page (self, page);
  drain (self);
}

static void
scavenger_init (Scavenger *self, gboolean is_shared)
{
  memset (self, 0, G_STRUCT_OFFSET (Scavenger, stack));
  self->is_shared = is_shared;
  self->observables = g_ptr_array_new ();
  gc_stack_init (&self->stack, &worklist);
}

static void
scavenger_report (Scavenger *self)
{
  gc_store_buffers_retire (&self->buffers);

  gc_lock (&results_lock);
  g_ptr_array_extend_and_steal (results.observables, g_steal_pointer (&self->observables));
  results.n_scanned += self->n_scanned;
  results.copied_size += self->copied_size;
  results.aged_size += self->aged_size;
  results.n_shifts++;
  gc_unlock (&results_lock);
}

static void
help_to_scavenge (void)
{
  Scavenger self;

  while (gc_worklist_join (&worklist, TRUE))
    {
      scavenger_init (&self, TRUE);
      work (&self);
      scavenger_report (&self);
      gc_worklist_quit (&worklist);
    }
}

static GPtrArray *
list_pages_to_scan (void)
{
  g_autoptr (GPtrArray) remembered = gc_remembered_set_take ();
  GPtrArray *young = gc_young_pages ();
  GPtrArray *pages = g_ptr_array_sized_new (remembered->len + young->len);

  /* Old objects first: what they keep alive is then passed over by the scan for roots. */
  for (guint i = 0; i < remembered->len; i++)
    if (!((GcPage *) remembered->pdata[i])->is_young)
      g_ptr_array_add (pages, remembered->pdata[i]);
  for (guint i = 0; i < young->len; i++)
    if (gc_page_holds_objects (young->pdata[i]))
      g_ptr_array_add (pages, young->pdata[i]);
  return pages;
}

/* Garbage that somebody could observe survives with all that it reaches, until its teardown. */
static void
condemn (Scavenger *self, const GPtrArray *observables)
{
  self->is_shared = self->may_call_helpers = FALSE;
  self->is_condemning = TRUE;
  for (guint i = 0; i < observables->len; i++)
    {
      GcCell *cell = observables->pdata[i];

      if (gc_bit_test (gc_bit_of (cell), survives) || gc_cell_is_falsely_observable (cell))
        continue;

      visit_cell (self, cell, TRUE);
      drain (self);
    }
}

gsize
gc_scavenge (GcEvent *event)
{
  gboolean expects_much = results.n_scanned >= CELLS_TO_CALL_HELPERS_AT_ONCE;
  gsize aged_size;
  Scavenger self;

  gc_pools_retire_buffers ();
  gc_hooks_verify (GC_CHECKPOINT_BEFORE);

  results.observables = g_ptr_array_new ();
  results.n_scanned = results.copied_size = results.aged_size = results.n_shifts = 0;
  gc_semispace_flip ();
  gc_worklist_set_pages (&worklist, list_pages_to_scan ());

  scavenger_init (&self, FALSE);
  self.may_call_helpers = TRUE;
  if (expects_much)
    call_helpers (&self);

  do
    work (&self);
  while (gc_worklist_wait (&worklist, NULL) || !gc_worklist_try_close (&worklist));
  if (self.is_shared)
    gc_helpers_withdraw (GC_JOB_SCAVENGE);

  condemn (&self, self.observables);
  condemn (&self, results.observables);
  scavenger_report (&self);
  g_clear_pointer (&results.observables, g_ptr_array_unref);

  gc_semispace_release ();
  event->survived = gc_generations_age (&aged_size) + results.copied_size;
  event->n_threads = MIN (results.n_shifts, 1 + gc_helpers_get_count ());
  gc_hooks_verify (GC_CHECKPOINT_SCAVENGED);
  return aged_size + results.aged_size;
}
