/* A depth-first walk leaves a cell after all that it reaches, unless that leads back to a cell
 * which is still open. So the order of leaving can be cut wherever no such loop is open.
 *
 * The program may change fields meanwhile. That can only take edges away: whatever it stores is
 * marked by the barrier, and so is no longer among the cells that are being cut. */

#include "heap/marking/cutter.h"

#include "heap/memory/cycle.h"
#include "heap/memory/prefetch.h"
#include "heap/memory/root-scan.h"
#include "heap/memory/words.h"

#define STEPS_PER_ROUND 4096
#define STEPS_PER_GROUP 16
#define WORDS_PER_STEP 64

/* The walk from one group tends to lead into the next. */
#define GROUPS_AHEAD 3

/* Objects of a few types tend to take turns. */
#define RUNS_TO_LOOK_BACK 4

enum
{
  PASS_GUESTS,
  /* The program can come by a root or an observable object at any time, and from there by all that
   * it reaches. This pass puts those out of the way, in no piece. */
  PASS_REACHABLE,
  PASS_PIECES,
  PASS_END,
};

/* The low bits of a word on the stack. */
enum
{
  ENTER,
  LEAVE,
  SCAN_STORE, /* from the index that lies below it */
  ACTION_MASK,
};

void
gc_cutter_init (GcCutter *cutter, guint min_cells)
{
  *cutter = (GcCutter){
    .runs = g_array_new (FALSE, FALSE, sizeof (GcBit)),
    .starts = g_array_new (FALSE, FALSE, sizeof (guint)),
    .pages = gc_pages_list (),
    .min_cells = min_cells,
  };
}

void
gc_cutter_clear (GcCutter *cutter)
{
  for (guint i = 0; i < cutter->pages->len; i++)
    g_clear_pointer (&((GcPage *) cutter->pages->pdata[i])->cut, g_free);
  g_ptr_array_unref (cutter->pages);
  g_array_unref (cutter->runs);
  g_array_unref (cutter->starts);
  g_free (cutter->stack);
}

static inline void
push (GcCutter *cutter, guintptr word)
{
  if G_UNLIKELY (cutter->depth == cutter->max_depth)
    {
      cutter->max_depth = MAX (2 * cutter->max_depth, 1024);
      cutter->stack = g_renew (guintptr, cutter->stack, cutter->max_depth);
    }
  cutter->stack[cutter->depth++] = word;
}

static inline GcPageCut *
cut_of (GcPage *page)
{
  if G_UNLIKELY (page->cut == NULL)
    page->cut = g_malloc0 (sizeof (GcPageCut) + page->n_groups * sizeof (GcGroupCut));
  return page->cut;
}

/* @target may be young, and then even stale (invariant STALE). */
GC_ALWAYS_INLINE void
follow (GcCutter *cutter, gpointer target)
{
  GcPage *page = gc_page_of (target);
  GcGroupCut *cut;
  GcBit bit;

  if (target == NULL || !gc_region_contains (target))
    return;

  bit = gc_page_bit_of (page, target);
  if ((gc_bits_unmarked (bit.bits) & bit.mask) == 0)
    return;

  cut = &cut_of (page)->groups[bit.bits - page->bits];
  if ((cut->seen & bit.mask) == 0)
    {
      gc_prefetch_cell (target);
      push (cutter, (guintptr) target | ENTER);
    }
  else if (((cut->left | cut->looped) & bit.mask) == 0)
    {
      cut->looped |= bit.mask;
      cutter->n_loops++;
    }
}

static void
queue_store (GcCutter *cutter, GcStore *store, gsize first)
{
  push (cutter, first);
  push (cutter, (guintptr) store | SCAN_STORE);
}

/* The words of a store that is young, or that has been shaded, are marked or no longer in use. */
static void
scan_store (GcCutter *cutter, GcStore *store, gsize first)
{
  gsize end = MIN (first + WORDS_PER_STEP, store->capacity);

  if (gc_atomic_load (&store->shaded_in) == gc_cycle_number)
    return;

  if (end < store->capacity)
    queue_store (cutter, store, end);
  for (gsize i = first; i < end; i++)
    {
      GcWord word = gc_atomic_acquire (&store->words[i]);

      if (gc_word_is_object (word))
        follow (cutter, gc_word_to_pointer (word));
    }
}

G_NO_INLINE static void
add_run (GcCutter *cutter, GcBit bit)
{
  GcBit *runs = (GcBit *) cutter->runs->data;
  guint n_runs = cutter->runs->len, start;

  if (cutter->n_cells == 0)
    g_array_append_val (cutter->starts, n_runs);
  start = g_array_index (cutter->starts, guint, cutter->starts->len - 1);

  for (guint i = n_runs; i > start && i + RUNS_TO_LOOK_BACK > n_runs; i--)
    if (runs[i - 1].bits == bit.bits)
      {
        cutter->last_run = &runs[i - 1];
        runs[i - 1].mask |= bit.mask;
        return;
      }
  g_array_append_val (cutter->runs, bit);
  cutter->last_run = &g_array_index (cutter->runs, GcBit, n_runs);
}

GC_ALWAYS_INLINE void
leave (GcCutter *cutter, GcPage *page, GcBit bit)
{
  GcGroupCut *cut = &page->cut->groups[bit.bits - page->bits];

  cut->left |= bit.mask;
  cutter->n_loops -= (cut->looped & bit.mask) != 0;
  if (cutter->pass != PASS_PIECES)
    return;

  if (cutter->n_cells > 0 && cutter->last_run->bits == bit.bits)
    cutter->last_run->mask |= bit.mask;
  else
    add_run (cutter, bit);
  if (++cutter->n_cells >= cutter->min_cells && cutter->n_loops == 0)
    cutter->n_cells = 0;
}

G_NO_INLINE static void
queue_stores (GcCutter *cutter, GcInstance *instance, const GcLayout *layout)
{
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    {
      GcStore *store = gc_atomic_acquire (gc_layout_field_address (layout, instance, i));

      if (store != NULL && gc_page_of (store)->kind != GC_PAGE_SEMISPACE &&
          (gc_atomic_acquire (&gc_bit_of (store).bits->old) & gc_bit_of (store).mask) != 0)
        queue_store (cutter, store, 0);
    }
}

GC_ALWAYS_INLINE void
enter (GcCutter *cutter, GcPage *page, GcBit bit, GcInstance *instance)
{
  GcGroupCut *cut = &cut_of (page)->groups[bit.bits - page->bits];
  const GcLayout *layout = page->layout;
  gsize depth;

  if ((cut->seen & bit.mask) != 0)
    return;

  cut->seen |= bit.mask;
  page->cut->n_unchecked++;
  cutter->seen_size += page->weight;
  push (cutter, (guintptr) instance | LEAVE);
  depth = cutter->depth;

  if G_LIKELY (!gc_instance_has (instance, GC_FLAG_FINALIZED))
    {
      for (guint i = layout->ends[GC_FIELD_OBJECT]; i-- > 0;)
        follow (cutter, gc_atomic_acquire (gc_layout_field_address (layout, instance, i)));
      if (layout->ends[GC_FIELD_STORE] != layout->ends[GC_FIELD_STRING])
        queue_stores (cutter, instance, layout);
    }

  /* Most cells lead to nothing new. */
  if (cutter->depth == depth)
    {
      cutter->depth--;
      leave (cutter, page, bit);
    }
}

/* The next page of @kind that this pass has groups left in. After the last, the next pass begins.
 */
static GcPage *
find_page (GcCutter *cutter, GcPageKind kind)
{
  for (; cutter->next_page < cutter->pages->len; cutter->next_page++, cutter->next_group = 0)
    {
      GcPage *page = cutter->pages->pdata[cutter->next_page];

      if (page->kind == kind && cutter->next_group < page->n_groups)
        return page;
    }

  cutter->next_page = 0;
  cutter->pass++;
  return NULL;
}

static inline void
follow_word (GcInstance *owner, GcWord word, const GcField *field, gssize index, gpointer cutter)
{
  if (gc_word_is_object (word))
    follow (cutter, gc_word_to_pointer (word));
}

gboolean
gc_cutter_read_guests (GcCutter *cutter)
{
  GcPage *page = find_page (cutter, GC_PAGE_GUESTS);

  for (; page != NULL && cutter->next_group < page->n_groups; cutter->next_group++)
    GC_FOREACH_BIT (rest, gc_bits_unmarked (&page->bits[cutter->next_group]))
      {
        GcGuest *guest = gc_page_cell_at (page, cutter->next_group, rest);

        cutter->seen_size += page->weight;
        if (guest->instance != NULL)
          gc_instance_foreach_word (guest->instance, follow_word, cutter);
      }
  return page != NULL;
}

static void
start_if_reachable (GcCell *cell, GcInstance *instance, GcFate fate, gpointer cutter)
{
  if (fate == GC_FATE_ROOT || !gc_cell_is_falsely_observable (cell))
    push (cutter, (guintptr) cell | ENTER);
}

/* Gives the walk the next group's cells to start from. */
static void
start_group (GcCutter *cutter)
{
  GcPage *page = find_page (cutter, GC_PAGE_RESIDENTS);
  guint group;
  guint64 set;

  if (page == NULL)
    return;

  if (cutter->pass == PASS_REACHABLE && !gc_atomic_load (&page->has_observables))
    {
      cutter->next_group = page->n_groups;
      return;
    }

  group = cutter->next_group++;
  set = gc_bits_unmarked (&page->bits[group]);
  if (page->cut != NULL)
    set &= ~page->cut->groups[group].seen;

  if (group + GROUPS_AHEAD < page->n_groups)
    gc_prefetch_cells (page, group + GROUPS_AHEAD,
                       gc_bits_unmarked (&page->bits[group + GROUPS_AHEAD]));

  if (cutter->pass == PASS_REACHABLE)
    gc_root_scan (page, group, set, start_if_reachable, cutter);
  else
    cutter->to_enter = (GcBit){ &page->bits[group], set };
}

/* Goes through the rest of that group until a cell leads further. Returns how many it has taken. */
static guint
enter_group (GcCutter *cutter)
{
  GcBits *bits = cutter->to_enter.bits;
  GcPage *page = gc_page_of (bits);
  guint group = bits - page->bits, n_taken = 0;
  guint64 rest = cutter->to_enter.mask & ~cut_of (page)->groups[group].seen;

  for (; rest != 0 && cutter->depth == 0; rest &= rest - 1, n_taken++)
    enter (cutter, page, (GcBit){ bits, rest & -rest }, gc_page_cell_at (page, group, rest));
  cutter->to_enter.mask = rest;
  return n_taken;
}

static inline void
take_step (GcCutter *cutter)
{
  guintptr word = cutter->stack[--cutter->depth];
  gpointer pointer = (gpointer) (word & ~(guintptr) ACTION_MASK);

  if ((word & ACTION_MASK) == ENTER)
    enter (cutter, gc_page_of (pointer), gc_bit_of (pointer), pointer);
  else if ((word & ACTION_MASK) == LEAVE)
    leave (cutter, gc_page_of (pointer), gc_bit_of (pointer));
  else
    scan_store (cutter, pointer, cutter->stack[--cutter->depth]);
}

gboolean
gc_cutter_work (GcCutter *cutter)
{
  for (guint n_steps = 0; n_steps < STEPS_PER_ROUND && cutter->pass != PASS_END; n_steps++)
    if (cutter->depth > 0)
      take_step (cutter);
    else if (cutter->to_enter.mask != 0)
      n_steps += enter_group (cutter);
    else
      {
        start_group (cutter);
        n_steps += STEPS_PER_GROUP;
      }
  return cutter->pass != PASS_END;
}
