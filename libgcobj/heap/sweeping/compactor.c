/* A store has one pointer to it, in its owner. So the compactor picks the emptiest store pages,
 * then walks the owners and moves each store that it finds on one of them. Every step leaves the
 * heap whole, and there are no pointers to update afterwards. */

#include "heap/sweeping/compactor.h"

#include "heap/base/debug.h"
#include "heap/base/events.h"
#include "heap/memory/store-space.h"
#include "heap/memory/usage.h"
#include "heap/sweeping/sweeper.h"

#define MIN_GAPS_WORTH_CLOSING ((gsize) 2 * 1024 * 1024)

typedef struct
{
  GcPage *page;
  guint n_allocated;
} Occupancy;

static GPtrArray *evacuating;
static guint next_owner_page;

gboolean
gc_compactor_is_wanted (void)
{
  gsize gaps = gc_sweeper_store_gaps ();

  return evacuating != NULL ||
         (gaps >= MIN_GAPS_WORTH_CLOSING && gaps >= gc_space_size (GC_SPACE_STORES) / 4);
}

static int
compare_by_pool_then_fullest (gconstpointer a, gconstpointer b)
{
  const Occupancy *first = a, *second = b;

  if (first->page->slot_size != second->page->slot_size)
    return first->page->slot_size < second->page->slot_size ? -1 : 1;
  return (int) second->n_allocated - (int) first->n_allocated;
}

static void
choose_pages (void)
{
  g_autoptr (GArray) pages = g_array_new (FALSE, FALSE, sizeof (Occupancy));
  GcPage *page;

  for (guint i = 0; (page = gc_pages_get (i)) != NULL; i++)
    if (page->kind == GC_PAGE_STORES && !gc_page_is_large (page))
      g_array_append_vals (pages, &(Occupancy){ page, gc_page_count_allocated (page) }, 1);
  g_array_sort (pages, compare_by_pool_then_fullest);

  evacuating = g_ptr_array_new ();
  next_owner_page = 0;
  for (guint start = 0, end; start < pages->len; start = end)
    {
      const Occupancy *all = (Occupancy *) pages->data;
      gsize n_stores = 0, n_needed;

      for (end = start; end < pages->len && all[end].page->pool == all[start].page->pool; end++)
        n_stores += all[end].n_allocated;

      n_needed = (n_stores + all[start].page->n_slots - 1) / all[start].page->n_slots;
      if (gc_debug_flags & GC_DEBUG_STRESS)
        n_needed = 0;

      for (gsize i = start + n_needed; i < end; i++)
        {
          all[i].page->is_evacuating = TRUE;
          gc_pool_withdraw_page (all[i].page);
          g_ptr_array_add (evacuating, all[i].page);
        }
    }
}

static void
evacuate (GcStore **home, gpointer buffers)
{
  GcPage *page = gc_page_of (*home);
  GcBit bit;

  if (!page->is_evacuating)
    return;

  bit = gc_page_bit_of (page, *home);
  gc_store_space_copy_old (buffers, home);
  bit.bits->old &= ~bit.mask;
  gc_page_keep_slots (page, bit.bits - page->bits, bit.bits->allocated & ~bit.mask);
  gc_usage_count_old (-(gssize) page->weight);
}

gboolean
gc_compactor_step (gint64 deadline)
{
  GcStoreBuffers buffers = { 0 };
  GcPage *page = NULL;

  gc_pools_retire_buffers ();
  if (evacuating == NULL)
    choose_pages ();

  /* A young collection between two steps can make this miss a page. Its stores then stay put. */
  while (evacuating->len > 0 && (page = gc_pages_get (next_owner_page++)) != NULL)
    {
      for (guint group = 0; gc_page_holds_objects (page) && group < page->n_groups; group++)
        gc_page_foreach_store (page, group, page->bits[group].allocated, evacuate, &buffers);
      if (gc_deadline_passed (deadline))
        break;
    }
  gc_store_buffers_retire (&buffers);

  if (page != NULL)
    return FALSE;
  gc_compactor_stop ();
  return TRUE;
}

void
gc_compactor_stop (void)
{
  g_autoptr (GPtrArray) pages = g_steal_pointer (&evacuating);

  for (guint i = 0; pages != NULL && i < pages->len; i++)
    {
      ((GcPage *) pages->pdata[i])->is_evacuating = FALSE;
      gc_pool_place_page (pages->pdata[i]);
    }
  gc_sweeper_forget_store_gaps ();
}
