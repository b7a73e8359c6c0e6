/* Address space: blocks of GC_PAGE_SIZE cut from aligned regions, and large mappings. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

#define GC_PAGE_SIZE ((gsize) 256 * 1024)
#define GC_REGION_SHIFT 22
#define GC_N_REGION_NUMBERS ((gsize) 1 << (MIN (48, GLIB_SIZEOF_VOID_P * 8) - GC_REGION_SHIFT))

/* A bit for each region of the address space. Only the parts in use are ever backed by memory. */
extern guint64 gc_region_map[GC_N_REGION_NUMBERS / 64] GC_HIDDEN;

/* The regions that have come to lie side by side, which is all of them unless the address space is
 * crowded. `size` only grows, and is 0 until `start` is set. */
typedef struct
{
  guintptr start;
  gsize size;
} GcSpan;

extern GcSpan gc_region_span GC_HIDDEN;

/* For fast paths: TRUE means that gc_region_contains() does, and FALSE leaves it open. */
static inline gboolean
gc_region_span_contains (gconstpointer pointer)
{
  gsize size = gc_atomic_acquire (&gc_region_span.size);

  return (guintptr) pointer - gc_atomic_load (&gc_region_span.start) < size;
}

/* Whether @pointer is in one of the heap's regions. It is not followed, so it may be stale. An
 * object for which this holds is a resident. */
static inline gboolean
gc_region_contains (gconstpointer pointer)
{
  guintptr number = (guintptr) pointer >> GC_REGION_SHIFT;

  return G_LIKELY (gc_region_span_contains (pointer)) ||
         (number < GC_N_REGION_NUMBERS &&
          (gc_atomic_load (&gc_region_map[number / 64]) >> (number % 64) & 1) != 0);
}

/* These return NULL if the system has no memory. A large mapping is zeroed and aligned as a block
 * is, but is in no region. */
gpointer gc_region_take_block (gboolean *zeroed);
gpointer gc_region_map_large (gsize size);

void gc_region_return_block (gpointer block);

/* With @may_recur the mapping may be kept as a spare, for a request of the same size. */
void gc_region_return_large (gpointer start, gsize size, gboolean may_recur);

/* Bytes of returned blocks and mappings that still take memory. */
gsize gc_region_spare_size (void);
gboolean gc_region_has_spare_block (void);

/* Hands one spare block or mapping back to the system, unless no more than @keep bytes are spare.
 */
gboolean gc_region_discard_one (gsize keep);

/* Hands back the whole system pages between two addresses of a block. */
void gc_region_discard_range (gpointer start, gpointer end);

void gc_region_before_fork (void);
void gc_region_after_fork (void);
