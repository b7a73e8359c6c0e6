#include "heap/allocate.h"

#include <string.h>

#include "heap/base/world.h"
#include "heap/collector-private.h"
#include "heap/growth/throttle.h"
#include "heap/memory/store-space.h"
#include "heap/memory/usage.h"

#define N_COLLECTIONS_BEFORE_GIVING_UP 3

gpointer
gc_allocate_insisting (gpointer (*attempt) (gpointer data, GcUrgency urgency),
                       gpointer data,
                       gsize size,
                       GcPermit permit)
{
  gpointer result;

  if (!gc_world_is_heap_thread ())
    return attempt (data, GC_URGENCY_WORKER);
  if (gc_world_is_stopped ())
    return attempt (data, GC_URGENCY_PAUSE);

  for (int i = 0; (result = attempt (data, GC_URGENCY_NORMAL)) == NULL; i++)
    {
      if (i == N_COLLECTIONS_BEFORE_GIVING_UP)
        gc_page_report_exhaustion (size);
      /* Garbage that this caller may not tear down, or cannot stop the world for, is no reason to
       * end the program; it gets the allowance of a thread that cannot collect. */
      if (!gc_collector_collect_for_memory (permit))
        return attempt (data, GC_URGENCY_WORKER);
    }
  return result;
}

static gpointer
try_pool (gpointer data, GcUrgency urgency)
{
  GcPool *pool = data;

  /* A dispose that the last collection ran may have filled the buffer. */
  if (pool->buffer.free == 0 && !gc_buffer_refill (&pool->buffer, pool, urgency))
    return NULL;
  return gc_buffer_take (&pool->buffer, pool);
}

gpointer
gc_allocate_slow (GcPool *pool, GcPermit permit)
{
  gpointer cell;

  if (permit == GC_MAY_RUN_CODE)
    gc_pacer_poll (permit);
  if (!gc_world_is_stopped () && (cell = try_pool (pool, GC_URGENCY_NORMAL)) != NULL)
    return cell;
  return gc_allocate_insisting (try_pool, pool, GC_PAGE_SIZE, permit);
}

typedef struct
{
  GcPageKind kind;
  gsize size;
  gsize n_cards;
} LargeRequest;

static gpointer
try_large (gpointer data, GcUrgency urgency)
{
  const LargeRequest *request = data;

  return gc_page_new_large (request->kind, request->size, request->n_cards, urgency);
}

gpointer
gc_allocate_large (GcPageKind kind, gsize size, gsize n_cards)
{
  LargeRequest request = { kind, size, n_cards };
  GcPage *page = gc_allocate_insisting (try_large, &request, size, GC_MAY_NOT_RUN_CODE);

  gc_young_pages_add (page);
  gc_usage_count_young (size);
  return page->first;
}

static gpointer
try_semispace (gpointer size, GcUrgency urgency)
{
  return gc_semispace_allocate (GPOINTER_TO_SIZE (size), urgency);
}

GcStore *
gc_allocate_store (gsize capacity)
{
  gsize size = gc_store_size_for (capacity);
  GcStore *store;

  if (size > GC_LARGEST_SMALL_SIZE)
    store = gc_allocate_large (GC_PAGE_STORES, size, gc_store_n_cards (capacity));
  else
    {
      store = gc_allocate_insisting (try_semispace, GSIZE_TO_POINTER (size), GC_PAGE_SIZE,
                                     GC_MAY_NOT_RUN_CODE);
      memset (store, 0, size);
      gc_usage_count_young (size);
    }

  store->capacity = capacity;
  return store;
}

void
gc_allocate_guest (GcInstance *instance, const GcLayout *layout)
{
  if (gc_world_is_heap_thread_fast () || gc_world_is_heap_thread ())
    {
      gc_guest_register (gc_allocate (&gc_guest_pool, GC_MAY_RUN_CODE), instance, layout);
      return;
    }

  gc_throttle_apply ();
  gc_world_enter ();
  gc_guest_register (gc_worker_buffers_take (&gc_guest_pool), instance, layout);
  gc_world_leave ();
}
