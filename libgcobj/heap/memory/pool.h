/* A pool: the pages of one resident type or one size class, and allocation from them. */
#pragma once

#include "heap/memory/page.h"

/* The free slots of one bitmap group, which count as allocated until the buffer is retired. The
 * buffer has the page to itself. */
typedef struct
{
  guint64 free;
  char *base;
  GcPage *page;
  guint group;
} GcBuffer;

struct _GcPool
{
  GcBuffer buffer; /* the heap's thread's */
  guint32 slot_size;
  guint32 weight;
  GcPageKind kind;
  const GcLayout *layout;

  guint number;     /* finds a worker's buffer */
  GQueue available; /* swept pages with room */
  gboolean is_listed;
  GcPool *next;

  /* Since the buffers were last retired: the residents that workers have claimed slots for, and
   * those that have died by a last unref on a worker. */
  guint n_claimed;
  guint n_dropped;
};

void gc_pool_init (GcPool *pool, GcPageKind kind, gsize slot_size, const GcLayout *layout);

/* The next cell of a buffer that is not empty. Its slot is zeroed, unless it is for data. */
static inline gpointer
gc_buffer_take (GcBuffer *buffer, const GcPool *pool)
{
  guint64 free = buffer->free;

  buffer->free = free & (free - 1);
  return buffer->base + (gsize) __builtin_ctzll (free) * pool->slot_size;
}

/* Fills an empty buffer; FALSE if no page is to be had. Never collects. */
gboolean gc_buffer_refill (GcBuffer *buffer, GcPool *pool, GcUrgency urgency);

/* Gives back a buffer's slots and its page. */
void gc_buffer_retire (GcBuffer *buffer);

/* World stopped. Afterwards `allocated` bitmaps are exact. */
void gc_pools_retire_buffers (void);

/* Puts a swept page that no buffer has where it belongs: back to the system if it is empty, on its
 * pool's queue if it has room. */
void gc_pool_place_page (GcPage *page);

/* Takes one page, or all, off the queues. */
void gc_pool_withdraw_page (GcPage *page);
void gc_pools_withdraw_all (void);

/* The pages that may hold young slots. The array is the scavenger's while the world is stopped. */
GPtrArray *gc_young_pages (void);
void gc_young_pages_add (GcPage *page);

/* Size classes, for data and stores: steps of 16 bytes, then four to each doubling. */
#define GC_LARGEST_SMALL_SIZE ((gsize) 32 * 1024)
#define GC_N_SIZE_CLASSES 40

static inline guint
gc_size_class_of (gsize size)
{
  guint shift;

  if (size <= 128)
    return (size - 1) / 16;
  shift = g_bit_storage (size - 1) - 3;
  return 8 + (shift - 5) * 4 + (((size - 1) >> shift) & 3);
}

void
gc_pools_init_size_classes (GcPool pools[GC_N_SIZE_CLASSES], GcPageKind kind, gsize header_size);

extern GcPool gc_data_pools[GC_N_SIZE_CLASSES] GC_HIDDEN;

/* Before a pool takes a new page it calls @sweep_func, which sweeps one or returns FALSE. */
void gc_pools_init (gboolean (*sweep_func) (void));

void gc_pools_before_fork (void);
void gc_pools_after_fork (void);
