#include "heap/memory/worker-buffers.h"

#include <string.h>

#include "heap/base/lock.h"
#include "heap/memory/layout.h"

/* Well below the usual limit on descriptors, which each of them might have. */
#define MAX_DROPPED 256

/* For refills, so that a fork finds none half done. Taken before any other lock of this room. */
static GcLock lock = GC_LOCK_INIT;

GcWorkerBuffers *
gc_worker_buffers_get (void)
{
  GcWorker *worker = gc_world_get_worker ();

  if (worker->buffers == NULL)
    worker->buffers = g_new0 (GcWorkerBuffers, 1);
  return worker->buffers;
}

/* A resident that dies on a worker needs a guard, and waits for the heap's thread, which may be
 * blocked, to be finalized. A guest is gone at once. So temporaries are better off as guests. */
static gboolean
makes_temporaries (const GcPool *pool)
{
  guint n_dropped = gc_atomic_load (&pool->n_dropped);

  return n_dropped >= MAX_DROPPED &&
         (pool->layout->has_finalize || n_dropped > gc_atomic_load (&pool->n_claimed) / 4);
}

static GcBuffer *
find_buffer (GcWorkerBuffers *buffers, const GcPool *pool)
{
  if (pool->number >= buffers->length)
    {
      buffers->by_pool = g_renew (GcBuffer, buffers->by_pool, pool->number + 1);
      memset (buffers->by_pool + buffers->length, 0,
              (pool->number + 1 - buffers->length) * sizeof (GcBuffer));
      buffers->length = pool->number + 1;
    }
  return &buffers->by_pool[pool->number];
}

gpointer
gc_worker_buffers_take_slow (GcPool *pool)
{
  GcWorkerBuffers *buffers = gc_worker_buffers_get ();
  GcBuffer *buffer;

  if (makes_temporaries (pool))
    return NULL;

  gc_lock (&lock);
  buffers->is_used = TRUE;
  buffer = find_buffer (buffers, pool);
  if (buffer->free == 0)
    gc_buffer_refill (buffer, pool, GC_URGENCY_WORKER);
  gc_atomic_set (&pool->n_claimed, pool->n_claimed + __builtin_popcountll (buffer->free));
  gc_unlock (&lock);
  return gc_buffer_take (buffer, pool);
}

void
gc_worker_buffers_retire (void)
{
  for (GcWorker *worker = gc_world_list_workers (); worker != NULL; worker = worker->next)
    {
      GcWorkerBuffers *buffers = worker->buffers;

      if (buffers == NULL || !buffers->is_used)
        continue;

      for (guint i = 0; i < buffers->length; i++)
        gc_buffer_retire (&buffers->by_pool[i]);
      buffers->is_used = FALSE;
    }
}

void
gc_worker_buffers_before_fork (void)
{
  gc_lock (&lock);
}

void
gc_worker_buffers_after_fork (void)
{
  gc_unlock (&lock);
}
