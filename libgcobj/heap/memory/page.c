#include "heap/memory/page.h"

#include <string.h>

#include "heap/base/debug.h"
#include "heap/base/lock.h"
#include "heap/memory/guest.h"
#include "heap/memory/layout.h"
#include "heap/memory/poison.h"
#include "heap/memory/pool.h"

/* A failure may pass, and a caller that cannot collect has nothing else to try. */
#define N_ATTEMPTS 4

static const GcLayout no_layout;

static GcLock lock = GC_LOCK_INIT;
static GPtrArray *all_pages;
static gsize space_sizes[GC_N_SPACES];
static gsize max_size;

void
gc_pages_set_max_size (gsize bytes)
{
  gc_atomic_set (&max_size, bytes);
}

gsize
gc_pages_get_max_size (void)
{
  return gc_atomic_load (&max_size);
}

gsize
gc_space_size (GcSpace space)
{
  return gc_atomic_load (&space_sizes[space]);
}

gsize
gc_pages_total_size (void)
{
  gsize total = 0;

  for (GcSpace space = 0; space < GC_N_SPACES; space++)
    total += gc_space_size (space);
  return total;
}

static GcSpace
space_of (const GcPage *page)
{
  if (gc_page_is_large (page))
    return GC_SPACE_LARGE;
  if (gc_page_holds_objects (page))
    return GC_SPACE_INSTANCES;
  return page->kind == GC_PAGE_DATA ? GC_SPACE_DATA : GC_SPACE_STORES;
}

static gboolean
is_within_max_size (gsize size, GcUrgency urgency)
{
  gsize limit = gc_pages_get_max_size ();

  return limit == 0 || urgency == GC_URGENCY_PAUSE ||
         (gc_pages_total_size () + size) / (urgency == GC_URGENCY_WORKER ? 2 : 1) <= limit;
}

void
gc_page_report_exhaustion (gsize size)
{
  if (!is_within_max_size (size, GC_URGENCY_NORMAL))
    g_error ("The managed heap is out of memory: it takes %" G_GSIZE_FORMAT " bytes, and "
             "%" G_GSIZE_FORMAT " more would pass GcHeap:max-size (%" G_GSIZE_FORMAT " bytes)",
             gc_pages_total_size (), size, gc_pages_get_max_size ());

  g_error ("The managed heap is out of memory: it takes %" G_GSIZE_FORMAT " bytes, and the system "
           "refused %" G_GSIZE_FORMAT " more",
           gc_pages_total_size (), size);
}

/* A block, or a large mapping, whose first @header_size bytes are zero. */
static GcPage *
take_memory (gsize size, gsize header_size, gboolean large, GcUrgency urgency)
{
  guint n_attempts = urgency == GC_URGENCY_NORMAL ? 1 : N_ATTEMPTS;
  gboolean zeroed = TRUE;
  GcPage *page = NULL;

  while (page == NULL && n_attempts-- > 0 && is_within_max_size (size, urgency))
    if (!gc_debug_should_fail (GC_FAULT_PAGE))
      page = large ? gc_region_map_large (size) : gc_region_take_block (&zeroed);

  if (page == NULL)
    {
      if (urgency != GC_URGENCY_NORMAL)
        gc_page_report_exhaustion (size);
      return NULL;
    }

  gc_unpoison (page, header_size);
  if (!large)
    gc_poison ((char *) page + header_size, size - header_size);
  if (!zeroed)
    memset (page, 0, header_size);

  page->first = (char *) page + header_size;
  page->layout = &no_layout;
  page->size = size;
  page->link.data = page;
  return page;
}

static GcPage *
publish (GcPage *page)
{
  gc_atomic_add (&space_sizes[space_of (page)], page->size);
  if (page->kind == GC_PAGE_SEMISPACE)
    return page;

  gc_lock (&lock);
  if (all_pages == NULL)
    all_pages = g_ptr_array_new ();
  page->index = all_pages->len;
  g_ptr_array_add (all_pages, page);
  if (page->kind == GC_PAGE_GUESTS)
    gc_guest_number_page (page);
  gc_unlock (&lock);
  return page;
}

GcPage *
gc_page_new (GcPool *pool, GcUrgency urgency)
{
  /* Each slot costs a byte of bitmaps, and the last group is seldom full. */
  guint n_slots = (GC_PAGE_SIZE - sizeof (GcPage) - sizeof (GcBits)) / (pool->slot_size + 1);
  guint n_groups = (n_slots + 63) / 64;
  GcPage *page =
      take_memory (GC_PAGE_SIZE, sizeof (GcPage) + n_groups * sizeof (GcBits), FALSE, urgency);

  if (page == NULL)
    return NULL;

  page->kind = pool->kind;
  page->pool = pool;
  page->slot_size = pool->slot_size;
  page->weight = pool->weight;
  page->reciprocal = G_MAXUINT32 / pool->slot_size + 1;
  page->n_slots = n_slots;
  page->n_groups = n_groups;
  if (pool->layout != NULL)
    {
      page->layout = pool->layout;
      page->first += pool->layout->private_size;
    }
  return publish (page);
}

GcPage *
gc_page_new_large (GcPageKind kind, gsize size, gsize n_cards, GcUrgency urgency)
{
  gsize header_size = sizeof (GcPage) + sizeof (GcBits);
  GcPage *page = take_memory (header_size + size + n_cards, header_size, TRUE, urgency);

  if (page == NULL)
    return NULL;

  page->kind = kind;
  page->weight = size;
  page->n_slots = 1;
  page->n_groups = 1;
  page->bits[0].allocated = 1;
  if (n_cards > 0)
    page->cards = (guint8 *) page->first + size;
  return publish (page);
}

GcPage *
gc_page_new_semispace (GcUrgency urgency)
{
  GcPage *page = take_memory (GC_PAGE_SIZE, sizeof (GcPage), FALSE, urgency);

  if (page == NULL)
    return NULL;

  page->kind = GC_PAGE_SEMISPACE;
  page->slot_size = 1;
  return publish (page);
}

void
gc_page_free (GcPage *page)
{
  gc_atomic_sub (&space_sizes[space_of (page)], page->size);

  if (page->kind != GC_PAGE_SEMISPACE)
    {
      gc_lock (&lock);
      g_ptr_array_remove_index_fast (all_pages, page->index);
      if (page->index < all_pages->len)
        ((GcPage *) all_pages->pdata[page->index])->index = page->index;
      if (page->kind == GC_PAGE_GUESTS)
        gc_guest_forget_page (page);
      gc_unlock (&lock);
    }

  if (gc_page_is_large (page))
    {
      gc_region_return_large (page, page->size, page->kind == GC_PAGE_STORES);
      return;
    }

  /* A setter that is handed a freed resident reads this before anything else. */
  page->layout = &no_layout;
  gc_region_return_block (page);
}

/* Under stress a stale pointer should show where no memory checker looks: its object has no class.
 */
G_NO_INLINE static void
spoil_slots (GcPage *page, guint group, guint64 slots)
{
  gboolean wipes = (gc_debug_flags & GC_DEBUG_STRESS) != 0 &&
                   (page->kind == GC_PAGE_RESIDENTS || page->kind == GC_PAGE_DATA);

  GC_FOREACH_BIT (rest, slots)
    {
      char *start = (char *) gc_page_cell_at (page, group, rest) - page->layout->private_size;

      if (wipes)
        {
          gc_unpoison (start, page->slot_size);
          memset (start, 0, page->slot_size);
        }
      gc_poison (start, page->slot_size);
    }
}

void
gc_page_keep_slots (GcPage *page, guint group, guint64 allocated)
{
  if G_UNLIKELY (gc_poisoning || (gc_debug_flags & GC_DEBUG_STRESS) != 0)
    spoil_slots (page, group, page->bits[group].allocated & ~allocated);

  page->bits[group].allocated = allocated;
}

guint
gc_page_count_allocated (const GcPage *page)
{
  guint n_allocated = 0;

  for (guint group = 0; group < page->n_groups; group++)
    n_allocated += __builtin_popcountll (page->bits[group].allocated);
  return n_allocated;
}

GPtrArray *
gc_pages_list (void)
{
  GPtrArray *pages;

  gc_lock (&lock);
  pages = all_pages != NULL ? g_ptr_array_copy (all_pages, NULL, NULL) : g_ptr_array_new ();
  gc_unlock (&lock);
  return pages;
}

GcPage *
gc_pages_get (guint index)
{
  GcPage *page;

  gc_lock (&lock);
  page = all_pages != NULL && index < all_pages->len ? all_pages->pdata[index] : NULL;
  gc_unlock (&lock);
  return page;
}

void
gc_pages_before_fork (void)
{
  gc_lock (&lock);
}

void
gc_pages_after_fork (void)
{
  gc_unlock (&lock);
}
