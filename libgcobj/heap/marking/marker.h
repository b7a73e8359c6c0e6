/* One thread's part in marking the old generation: scanning cells, and scanning pages for roots. */
#pragma once

#include "heap/memory/claims.h"
#include "heap/memory/worklist.h"

typedef struct
{
  GcWorklist work;

  /* What only the heap's thread may do, with the world stopped: guests, which GLib frees without
   * asking, and suspects, which the object groups must hear of. */
  GcWorklist bailouts;

  int survey;         /* the `suspected_in` of this cycle's suspects, or -1 */
  gboolean is_final;  /* the world is stopped, so what the root scan finds dead is dead */
  gsize marked_size;  /* bytes */
  gsize scanned_size; /* bytes that the root scan has read */

  GcLock lock;
  GPtrArray *observables; /* cells that the final root scan found dead, but not plain */
} GcMarkState;

extern GcMarkState gc_mark_state GC_HIDDEN;

typedef struct
{
  gboolean is_helper;
  gboolean is_shared;     /* another thread may be marking */
  gboolean is_condemning; /* what it marks is garbage that teardown needs intact */
  gsize marked_size;
  gsize scanned_size;
  GcClaims claims; /* empty between two calls */
  GcStack stack;
  GcStack bailouts;
} GcMarker;

void gc_marker_init (GcMarker *marker, gboolean is_helper);

/* Marks an old cell and queues it, as the target of a field or as a root. */
void gc_marker_link (GcMarker *marker, GcCell *cell);
void gc_marker_root (GcMarker *marker, GcCell *cell);

/* Does some tens of microseconds of work. Returns the bytes of it, or 0 if there was none. */
gsize gc_marker_work (GcMarker *marker);

/* Publishes its cells and its counts. */
void gc_marker_flush (GcMarker *marker);
void gc_marker_flush_counts (GcMarker *marker);
