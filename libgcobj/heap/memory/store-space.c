#include "heap/memory/store-space.h"

#include <string.h>

#include "heap/base/lock.h"
#include "heap/base/world.h"
#include "heap/memory/cycle.h"
#include "heap/memory/poison.h"
#include "heap/memory/usage.h"

static GcPool old_pools[GC_N_SIZE_CLASSES];

static GcBump own_bump; /* the heap's thread's */

static GcLock list_lock = GC_LOCK_INIT;
static GQueue to_space, from_space;

/* These stay semispace pages, so a stale pointer into one is harmless (invariant STALE). */
static GQueue empty_pages;

void
gc_store_space_init (void)
{
  /* The header comes on top, so that a capacity that has been doubled fills its slot. */
  gc_pools_init_size_classes (old_pools, GC_PAGE_STORES, sizeof (GcStore));
}

static gboolean
next_page (GcBump *bump, gboolean for_survivors, GcUrgency urgency)
{
  GList *link;
  GcPage *page;

  gc_lock (&list_lock);
  link = g_queue_pop_head_link (&empty_pages);
  gc_unlock (&list_lock);

  page = link != NULL ? link->data : gc_page_new_semispace (urgency);
  if (page == NULL)
    return FALSE;

  page->holds_survivors = for_survivors;
  bump->top = page->first;
  bump->limit = (char *) page + GC_PAGE_SIZE;

  gc_lock (&list_lock);
  g_queue_push_head_link (&to_space, &page->link);
  gc_unlock (&list_lock);
  return TRUE;
}

static gpointer
bump_allocate (GcBump *bump, gsize size, gboolean for_survivors, GcUrgency urgency)
{
  char *start;

  if ((gsize) (bump->limit - bump->top) < size && !next_page (bump, for_survivors, urgency))
    return NULL;

  start = bump->top;
  bump->top += size;
  gc_unpoison (start, size);
  return start;
}

gpointer
gc_semispace_allocate (gsize size, GcUrgency urgency)
{
  GcBump *bump = gc_world_is_heap_thread_fast () ? &own_bump : &gc_worker_buffers_get ()->semispace;

  return bump_allocate (bump, size, FALSE, urgency);
}

void
gc_store_space_copy_young (GcStoreBuffers *buffers, GcStore **home)
{
  gsize size = gc_store_size_for ((*home)->capacity);
  GcStore *copy = bump_allocate (&buffers->survivors, size, TRUE, GC_URGENCY_PAUSE);

  gc_atomic_release (home, (GcStore *) memcpy (copy, *home, size));
}

void
gc_store_space_copy_old (GcStoreBuffers *buffers, GcStore **home)
{
  gsize size = gc_store_size_for ((*home)->capacity);
  guint size_class = gc_size_class_of (MAX (size - sizeof (GcStore), 1));
  GcBuffer *buffer = &buffers->old[size_class];
  GcPool *pool = &old_pools[size_class];
  GcStore *copy;
  GcBit bit;

  if (buffer->free == 0)
    gc_buffer_refill (buffer, pool, GC_URGENCY_PAUSE);
  copy = memcpy (gc_buffer_take (buffer, pool), *home, size);

  /* Invariant BORN-BLACK. */
  bit = gc_bit_of (copy);
  if (gc_is_marking ())
    gc_atomic_or (&bit.bits->linked, bit.mask);
  gc_atomic_set (&bit.bits->old, bit.bits->old | bit.mask);

  buffers->promoted_size += pool->weight;
  gc_atomic_release (home, copy);
}

void
gc_store_buffers_retire (GcStoreBuffers *buffers)
{
  if (buffers->promoted_size == 0)
    return;

  for (guint i = 0; i < GC_N_SIZE_CLASSES; i++)
    gc_buffer_retire (&buffers->old[i]);
  gc_usage_count_old ((gssize) buffers->promoted_size);
  buffers->promoted_size = 0;
}

gboolean
gc_semispace_flip (void)
{
  own_bump = (GcBump){ 0 };
  for (GcWorker *worker = gc_world_list_workers (); worker != NULL; worker = worker->next)
    if (worker->buffers != NULL)
      worker->buffers->semispace = (GcBump){ 0 };

  from_space = to_space;
  g_queue_init (&to_space);
  return from_space.length > 0;
}

void
gc_semispace_release (void)
{
  GList *link;

  while ((link = g_queue_pop_head_link (&from_space)) != NULL)
    {
      GcPage *page = link->data;

      gc_poison (page->first, GC_PAGE_SIZE - sizeof (GcPage));
      g_queue_push_head_link (&empty_pages, link);
    }

  while (!gc_is_marking () && (link = g_queue_pop_head_link (&empty_pages)) != NULL)
    gc_page_free (link->data);
}

static void
visit_home (gpointer home, GcHomeFunc func, gpointer user_data)
{
  if (*(GcStore **) home != NULL)
    func (home, user_data);
}

void
gc_page_foreach_store (GcPage *page, guint group, guint64 set, GcHomeFunc func, gpointer user_data)
{
  if (!gc_page_may_own_stores (page))
    return;

  GC_FOREACH_BIT (rest, set)
    {
      GcCell *cell = gc_page_cell_at (page, group, rest);
      GcInstance *instance = gc_cell_instance (cell);
      const GcLayout *layout;

      if (instance == NULL || gc_instance_has (instance, GC_FLAG_FINALIZED))
        continue;

      layout = gc_instance_layout (instance);
      GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
        visit_home (gc_layout_field_address (layout, instance, i), func, user_data);
      if (page->kind == GC_PAGE_GUESTS)
        visit_home (&((GcGuest *) cell)->slots, func, user_data);
    }
}

void
gc_store_space_before_fork (void)
{
  gc_lock (&list_lock);
}

void
gc_store_space_after_fork (void)
{
  gc_unlock (&list_lock);
}
