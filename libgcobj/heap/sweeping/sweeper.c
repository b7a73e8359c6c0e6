#include "heap/sweeping/sweeper.h"

#include <sched.h>

#include "heap/base/helpers.h"
#include "heap/base/lock.h"
#include "heap/growth/limits.h"
#include "heap/memory/pool.h"
#include "heap/memory/remembered-set.h"
#include "heap/memory/usage.h"

/* Fewer are swept before a helper has woken up. */
#define MIN_PAGES_FOR_HELPER 16

static GcLock lock = GC_LOCK_INIT;
static GPtrArray *queue;
static guint n_queued;
static guint n_unswept; /* with those that a thread is in */
static gsize store_gaps;

static void
sweep_page (GcPage *page)
{
  guint n_freed = 0, n_kept = 0;

  for (guint group = 0; group < page->n_groups; group++)
    {
      GcBits *bits = &page->bits[group];
      guint64 dead = bits->old & ~(bits->linked | bits->rooted);

      if (dead != 0)
        {
          gc_atomic_set (&bits->old, bits->old & ~dead);
          gc_page_keep_slots (page, group, bits->allocated & ~dead);
          n_freed += __builtin_popcountll (dead);
        }
      gc_atomic_set (&bits->linked, 0);
      gc_atomic_set (&bits->rooted, 0);
      n_kept += __builtin_popcountll (bits->allocated);
    }

  page->has_rooted = page->has_observables = page->bailed_out = FALSE;
  page->marked_up_to = page->bailed_up_to = 0;
  page->is_hollow &= n_freed == 0;

  if (page->kind == GC_PAGE_STORES && n_kept > 0)
    gc_atomic_add (&store_gaps, (page->n_slots - n_kept) * page->weight);
  gc_usage_count_old (-(gssize) (n_freed * page->weight));
  gc_pool_place_page (page);
}

/* A dead object's fields may dangle, so the next young collection must not find it remembered. */
static void
forget_the_dead (void)
{
  g_autoptr (GPtrArray) pages = gc_remembered_set_take ();

  for (guint i = 0; i < pages->len; i++)
    {
      GcPage *page = pages->pdata[i];

      for (guint group = 0; group < page->n_groups; group++)
        {
          GcBits *bits = &page->bits[group];
          guint64 alive = bits->remembered & (bits->linked | bits->rooted);

          gc_atomic_set (&bits->remembered, 0);
          if (alive != 0)
            gc_remembered_set_add (page, (GcBit){ bits, alive });
        }
    }
}

void
gc_sweeper_start (void)
{
  GPtrArray *pages = gc_pages_list ();
  guint n_pages = 0;

  gc_pools_withdraw_all ();
  forget_the_dead ();
  gc_sweeper_forget_store_gaps ();

  /* The scavenger rewrites the bits of young pages, so those cannot wait. */
  for (guint i = 0; i < pages->len; i++)
    if (((GcPage *) pages->pdata[i])->is_young)
      sweep_page (pages->pdata[i]);
    else
      pages->pdata[n_pages++] = pages->pdata[i];

  gc_lock (&lock);
  g_clear_pointer (&queue, g_ptr_array_unref);
  queue = pages;
  gc_atomic_set (&n_unswept, n_pages);
  gc_atomic_set (&n_queued, n_pages);
  gc_unlock (&lock);
}

gboolean
gc_sweeper_sweep_one (void)
{
  GcPage *page = NULL;

  if (gc_atomic_load (&n_queued) == 0)
    return FALSE;

  gc_lock (&lock);
  if (n_queued > 0)
    page = queue->pdata[gc_atomic_sub (&n_queued, 1) - 1];
  gc_unlock (&lock);
  if (page == NULL)
    return FALSE;

  sweep_page (page);
  g_atomic_int_add (&n_unswept, -1);
  return TRUE;
}

static void
help_to_sweep (void)
{
  while (!gc_helpers_should_yield () &&
         (gc_sweeper_sweep_one () || gc_region_discard_one (gc_limits_spare_size_wanted ())))
    ;
}

void
gc_sweeper_delegate (void)
{
  if (gc_atomic_load (&n_queued) >= MIN_PAGES_FOR_HELPER)
    gc_helpers_post (GC_JOB_SWEEP, help_to_sweep, 1);
}

gboolean
gc_sweeper_is_done (void)
{
  return gc_atomic_acquire (&n_unswept) == 0;
}

void
gc_sweeper_finish (void)
{
  while (!gc_sweeper_is_done ())
    if (!gc_sweeper_sweep_one ())
      sched_yield ();
}

gsize
gc_sweeper_store_gaps (void)
{
  return gc_atomic_load (&store_gaps);
}

void
gc_sweeper_forget_store_gaps (void)
{
  gc_atomic_set (&store_gaps, 0);
}

/* The child would wait for ever for a page that a thread of the parent is in. */
void
gc_sweeper_before_fork (void)
{
  gc_lock (&lock);
  while (gc_atomic_acquire (&n_unswept) != n_queued)
    sched_yield ();
}

void
gc_sweeper_after_fork (void)
{
  gc_unlock (&lock);
}
