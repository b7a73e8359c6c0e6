/* How large the generations may grow, and the work that allocation has to do when idle time and the
 * helpers have not done it. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"
#include "heap/base/world.h"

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
} GcPace;

extern GcPace gc_pace GC_HIDDEN;

void gc_pacer_poll_slow (GcPermit offered);

/* Heap's thread. */
static inline void
gc_pacer_poll (GcPermit permit)
{
  if G_UNLIKELY (gc_atomic_load (&gc_pace.young_size) >=
                 gc_atomic_load (&gc_pace.next_poll[permit]))
    gc_pacer_poll_slow (permit);
}

/* Any thread. Collects if this is the heap's and allocation has made it due. Runs no user code. */
static inline void
gc_pacer_poll_quietly (void)
{
  if (gc_world_is_heap_thread_fast ())
    gc_pacer_poll (GC_MAY_NOT_RUN_CODE);
}

/* Any thread. */
void gc_pacer_count_young (gsize bytes);
void gc_pacer_count_old (gssize bytes);

/* What all threads have allocated since the last young collection. */
gsize gc_pacer_young_size (void);

/* The empty pages that the heap expects to need before its next full collection. Any thread. */
gsize gc_pacer_spare_size_wanted (void);

/* The old generation's size when marking started. */
gsize gc_pacer_size_being_marked (void);

/* What the collector has done. */
void gc_pacer_note_scavenge (gsize survived, gsize aged);
void gc_pacer_note_tenure (void);
void gc_pacer_note_start (void);
void gc_pacer_note_finish (gsize survived);
void gc_pacer_note_step (gsize bytes, gint64 duration_ns);
void gc_pacer_note_progress (void); /* of marking or teardown */
void gc_pacer_shrink (void);

/* Makes the next allocation look at the collector's state again. */
void gc_pacer_poll_soon (void);

struct _GcStatus;
void gc_pacer_fill_status (struct _GcStatus *status);
