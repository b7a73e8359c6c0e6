/* How much has been allocated, and when allocation next looks whether there is work to do. Any
 * thread, unless it says otherwise. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

typedef enum
{
  GC_MAY_NOT_RUN_CODE, /* a setter */
  GC_MAY_RUN_CODE,     /* the allocation of an object */
} GcPermit;

typedef struct
{
  /* What the heap's thread has allocated since the last young collection, external memory
   * included. Other threads count apart, so that this takes no atomic addition. */
  gsize young_size;

  /* The young_size at which there may be something to do, by permit: setters must not use up the
   * turns of the allocations that can do more. */
  gsize next_poll[2];
} GcUsage;

extern GcUsage gc_usage GC_HIDDEN;

void gc_usage_count_young (gsize bytes);
void gc_usage_count_old (gssize bytes);
void gc_usage_count_external (gssize bytes);

/* What all threads have allocated since the last young collection. */
gsize gc_usage_young_size (void);
gsize gc_usage_workers_young_size (void); /* the part that is not the heap's thread's */

gsize gc_usage_old_size (void);

/* Memory outside the heap, and the least that it has been since the last full collection: the part
 * that lives. */
gssize gc_usage_external_size (void);
gssize gc_usage_external_floor (void);

/* Makes the next allocation look at the collector's state again. */
void gc_usage_poll_soon (void);

/* Heap's thread. Bytes, ever. */
guint64 gc_usage_allocated (void);

/* World stopped, after a young and a full collection. The first returns the young size. */
gsize gc_usage_reset_young (void);
void gc_usage_reset_floor (void);
