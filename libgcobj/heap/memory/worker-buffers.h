/* The allocation buffers of the threads other than the heap's. A worker touches its own only while
 * it is entered, and the heap's thread only in a pause, so neither takes a lock (invariant
 * OWN-BUFFERS). */
#pragma once

#include "heap/base/world.h"
#include "heap/memory/pool.h"

/* The free end of a semispace page. */
typedef struct
{
  char *top;
  char *limit;
} GcBump;

typedef struct _GcWorkerBuffers
{
  GcBuffer *by_pool;
  guint length;
  gboolean is_used; /* since they were last retired */
  GcBump semispace;
} GcWorkerBuffers;

/* Entered. */
GcWorkerBuffers *gc_worker_buffers_get (void);

gpointer gc_worker_buffers_take_slow (GcPool *pool);

/* Entered. A cell, as from gc_buffer_take(). For residents it is NULL if a guest would do better.
 */
static inline gpointer
gc_worker_buffers_take (GcPool *pool)
{
  GcWorkerBuffers *buffers = gc_thread.worker != NULL ? gc_thread.worker->buffers : NULL;

  if G_UNLIKELY (buffers == NULL || pool->number >= buffers->length ||
                 buffers->by_pool[pool->number].free == 0)
    return gc_worker_buffers_take_slow (pool);
  return gc_buffer_take (&buffers->by_pool[pool->number], pool);
}

/* A resident of @pool has died by its last unref on a worker. */
static inline void
gc_worker_buffers_note_drop (GcPool *pool)
{
  gc_atomic_add (&pool->n_dropped, 1);
}

/* World stopped. */
void gc_worker_buffers_retire (void);

void gc_worker_buffers_before_fork (void);
void gc_worker_buffers_after_fork (void);
