#include "heap/memory/pool.h"

#include <string.h>

#include "heap/base/debug.h"
#include "heap/base/lock.h"
#include "heap/memory/cycle.h"
#include "heap/memory/layout.h"
#include "heap/memory/poison.h"
#include "heap/memory/usage.h"
#include "heap/memory/worker-buffers.h"

/* A refill zeroes what it claims, so it claims no more than stays in the first-level cache. */
#define MAX_REFILL_SIZE 8192

/* What a guest counts for: its cell, and a typical instance in GLib's allocator. */
#define GUEST_WEIGHT 128

#define MAX_PAGES_SWEPT_PER_REFILL 32

GcPool gc_data_pools[GC_N_SIZE_CLASSES];

static gboolean (*sweep_one) (void);

static GcLock list_lock = GC_LOCK_INIT;
static GcPool *used_pools;
static GPtrArray *young_pages;

void
gc_pool_init (GcPool *pool, GcPageKind kind, gsize slot_size, const GcLayout *layout)
{
  static guint n_pools;

  pool->number = gc_atomic_add (&n_pools, 1);
  pool->kind = kind;
  pool->slot_size = slot_size;
  pool->weight = kind == GC_PAGE_GUESTS ? GUEST_WEIGHT : slot_size;
  pool->layout = layout;
}

void
gc_pools_init_size_classes (GcPool pools[GC_N_SIZE_CLASSES], GcPageKind kind, gsize header_size)
{
  for (guint i = 0; i < GC_N_SIZE_CLASSES; i++)
    gc_pool_init (&pools[i], kind,
                  header_size + (i < 8 ? (i + 1) * 16 : (5 + i % 4) << (3 + i / 4)), NULL);
}

void
gc_pools_init (gboolean (*sweep_func) (void))
{
  sweep_one = sweep_func;
  gc_pools_init_size_classes (gc_data_pools, GC_PAGE_DATA, 0);
}

GPtrArray *
gc_young_pages (void)
{
  if (young_pages == NULL)
    young_pages = g_ptr_array_new ();
  return young_pages;
}

void
gc_young_pages_add (GcPage *page)
{
  gc_lock (&list_lock);
  if (!page->is_young)
    g_ptr_array_add (gc_young_pages (), page);
  gc_atomic_set (&page->is_young, TRUE);
  gc_unlock (&list_lock);
}

static GcPage *
pop_available (GcPool *pool)
{
  GcPage *page = NULL;

  gc_lock (&list_lock);
  if (!pool->is_listed)
    {
      pool->is_listed = TRUE;
      pool->next = used_pools;
      used_pools = pool;
    }
  if (pool->available.head != NULL)
    {
      page = g_queue_pop_head_link (&pool->available)->data;
      page->is_available = FALSE;
      page->is_hollow = FALSE;
    }
  gc_unlock (&list_lock);
  return page;
}

static GcPage *
take_page (GcPool *pool, GcUrgency urgency)
{
  GcPage *page = pop_available (pool);

  for (guint i = 0; page == NULL && i < MAX_PAGES_SWEPT_PER_REFILL &&
                    !gc_region_has_spare_block () && sweep_one ();
       i++)
    page = pop_available (pool);

  if (page == NULL)
    page = gc_page_new (pool, urgency);

  /* Small stores are young only in the semispaces. */
  if (page != NULL && pool->kind != GC_PAGE_STORES)
    gc_young_pages_add (page);
  return page;
}

static guint64
lowest_bits (guint64 set, guint n_bits)
{
  guint64 rest = set;

  if (n_bits >= 64)
    return set;
  while (n_bits-- > 0 && rest != 0)
    rest &= rest - 1;
  return set & ~rest;
}

static void
prepare_slots (GcPage *page, guint group, guint64 slots)
{
  while (slots != 0)
    {
      guint64 after_run = slots & (slots + (slots & -slots));
      char *start = (char *) gc_page_cell_at (page, group, slots) - page->layout->private_size;
      gsize size = (gsize) __builtin_popcountll (slots ^ after_run) * page->slot_size;

      gc_unpoison (start, size);
      if (gc_page_holds_objects (page))
        memset (start, 0, size);
      slots = after_run;
    }
}

static gboolean
claim_from_page (GcBuffer *buffer, GcPool *pool)
{
  GcPage *page = buffer->page;

  for (; buffer->group < page->n_groups; buffer->group++)
    {
      GcBits *bits = &page->bits[buffer->group];
      guint64 free = ~bits->allocated & gc_page_group_mask (page, buffer->group);

      if (free == 0)
        continue;

      if G_UNLIKELY (gc_debug_flags & GC_DEBUG_STRESS)
        free = lowest_bits (free, 1);
      else if (pool->slot_size > MAX_REFILL_SIZE / 64)
        free = lowest_bits (free, MAX (1, MAX_REFILL_SIZE / pool->slot_size));

      /* In this order, in case a worker forks in between. */
      prepare_slots (page, buffer->group, free);
      gc_atomic_release (&bits->allocated, bits->allocated | free);
      buffer->free = free;
      buffer->base = gc_page_cell_at (page, buffer->group, 1);
      if (pool->kind != GC_PAGE_STORES)
        gc_usage_count_young ((gsize) __builtin_popcountll (free) * pool->weight);
      return TRUE;
    }
  return FALSE;
}

gboolean
gc_buffer_refill (GcBuffer *buffer, GcPool *pool, GcUrgency urgency)
{
  while (buffer->page == NULL || !claim_from_page (buffer, pool))
    {
      buffer->page = take_page (pool, urgency);
      buffer->group = 0;
      if (buffer->page == NULL)
        return FALSE;
    }
  return TRUE;
}

static void
make_available (GcPage *page)
{
  gc_lock (&list_lock);
  if (!page->is_available)
    g_queue_push_head_link (&page->pool->available, &page->link);
  page->is_available = TRUE;
  gc_unlock (&list_lock);
}

void
gc_buffer_retire (GcBuffer *buffer)
{
  GcPage *page = buffer->page;

  if (page == NULL)
    return;

  gc_page_keep_slots (page, buffer->group, page->bits[buffer->group].allocated & ~buffer->free);
  *buffer = (GcBuffer){ 0 };
  make_available (page);
}

void
gc_pools_retire_buffers (void)
{
  GcPool *pools;

  gc_lock (&list_lock);
  pools = used_pools;
  gc_unlock (&list_lock);

  for (GcPool *pool = pools; pool != NULL; pool = pool->next)
    {
      gc_buffer_retire (&pool->buffer);
      pool->n_claimed = 0;
      gc_atomic_set (&pool->n_dropped, 0);
    }
  gc_worker_buffers_retire ();
}

void
gc_pool_withdraw_page (GcPage *page)
{
  gc_lock (&list_lock);
  if (page->is_available)
    g_queue_unlink (&page->pool->available, &page->link);
  page->is_available = FALSE;
  gc_unlock (&list_lock);
}

void
gc_pools_withdraw_all (void)
{
  gc_lock (&list_lock);
  for (GcPool *pool = used_pools; pool != NULL; pool = pool->next)
    while (pool->available.head != NULL)
      ((GcPage *) g_queue_pop_head_link (&pool->available)->data)->is_available = FALSE;
  gc_unlock (&list_lock);
}

void
gc_pool_place_page (GcPage *page)
{
  guint n_allocated = gc_page_count_allocated (page);

  /* The scavenger places a young page again when it takes it off its list. */
  if (n_allocated == 0 && !gc_is_marking () && !page->is_young)
    {
      gc_pool_withdraw_page (page);
      gc_page_free (page);
    }
  /* A page that is nearly full would cost each young collection more than its few slots give. */
  else if (page->pool != NULL && page->n_slots - n_allocated > page->n_slots / 32U)
    make_available (page);
}

void
gc_pools_before_fork (void)
{
  gc_lock (&list_lock);
}

void
gc_pools_after_fork (void)
{
  gc_unlock (&list_lock);
}
