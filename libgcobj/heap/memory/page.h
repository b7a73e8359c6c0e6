/* A page: a header, bitmaps, and slots of one size. A cell is the address by which a slot is known;
 * for a resident that is the instance, which lies behind its private data. */
#pragma once

#include "heap/memory/region.h"
#include "heap/memory/space.h"

typedef struct _GcCell GcCell;
typedef struct _GcLayout GcLayout;
typedef struct _GcPage GcPage;
typedef struct _GcPool GcPool;

typedef enum
{
  GC_PAGE_RESIDENTS, /* of one type */
  GC_PAGE_GUESTS,    /* GcGuest cells */
  GC_PAGE_DATA,
  GC_PAGE_STORES,
  GC_PAGE_SEMISPACE, /* young stores of any size; no bitmaps */
} GcPageKind;

/* The state of 64 slots, in one cache line.
 *
 *   bitmap      written by                           read without a pause by
 *   allocated   the page's allocator, the sweeper    -
 *   old         pauses, the sweeper                  barrier, marking helpers
 *   aged        the scavenger                        -
 *   survives    the scavenger                        -
 *   remembered  barrier, scavenger                   barrier
 *   linked      barrier, markers, the sweeper        barrier, marking helpers
 *   rooted      markers, the sweeper                 marking helpers
 *   condemned   the heap's thread                    marking helpers
 */
typedef struct
{
  guint64 allocated;
  guint64 old;
  guint64 aged;       /* young, and has survived once */
  guint64 survives;   /* the mark of a young collection */
  guint64 remembered; /* old, and may point to something young */
  guint64 linked;     /* marked, and keeps its hold: a field points to it */
  guint64 rooted;     /* marked as a root that has a hold */
  guint64 condemned;  /* waits for teardown, and is a root until then */
} GcBits;

struct _GcPage
{
  char *first;            /* the cell of slot 0 */
  const GcLayout *layout; /* of residents; elsewhere one that has no fields */
  guint32 reciprocal;     /* of slot_size, in units of 2^-32 */
  guint32 slot_size;      /* 0 in a large page */
  gsize weight;           /* the bytes that a slot counts for */
  guint16 n_slots;
  guint16 n_groups; /* of bits */
  guint8 kind;
  guint8 is_remembered; /* on the remembered set's list */
  guint8 is_young;      /* on the list of young pages */
  guint8 has_old;       /* may have old slots */
  guint8 is_available;  /* on its pool's queue */
  guint8 has_owners;    /* of foreign objects; never cleared */
  guint8 has_rooted;
  guint8 had_roots;       /* at its last scan beside the program */
  guint8 has_observables; /* or suspects, which this marking has passed over */
  guint8 is_evacuating;
  guint8 is_hollow;       /* its free memory has been handed back */
  guint8 holds_survivors; /* semispace */

  GcPool *pool; /* NULL in a large or semispace page */
  gsize size;   /* of the block or mapping */
  guint index;  /* in the list of all pages */
  guint number; /* of a guest page */
  GList link;   /* for the pool's queue */
  GcPage *next_remembered;
  struct _GcPageCut *cut; /* marking/cutter.h */

  /* A large store */
  guint8 *cards;
  gsize marked_up_to;
  gsize bailed_up_to;
  guint8 bailed_out;

  GcBits bits[] GC_CACHE_ALIGNED;
};

/* Where a cell's state is. */
typedef struct
{
  GcBits *bits;
  guint64 mask;
} GcBit;

static inline GcPage *
gc_page_of (gconstpointer cell)
{
  return (GcPage *) ((const char *) cell - ((guintptr) cell & (GC_PAGE_SIZE - 1)));
}

static inline guint
gc_page_index_of (const GcPage *page, gconstpointer cell)
{
  return (guint) ((guint64) ((const char *) cell - page->first) * page->reciprocal >> 32);
}

static inline GcBit
gc_page_bit_of (GcPage *page, gconstpointer cell)
{
  guint index = gc_page_index_of (page, cell);

  return (GcBit){ &page->bits[index / 64], G_GUINT64_CONSTANT (1) << (index % 64) };
}

static inline GcBit
gc_bit_of (gconstpointer cell)
{
  return gc_page_bit_of (gc_page_of (cell), cell);
}

#define gc_bit_test(bit, bitmap) ((gc_atomic_load (&(bit).bits->bitmap) & (bit).mask) != 0)

/* During marking. A cell that is being promoted is marked before it is old. */
static inline guint64
gc_bits_unmarked (const GcBits *bits)
{
  guint64 old = gc_atomic_acquire (&bits->old);

  return old & ~(gc_atomic_load (&bits->linked) | gc_atomic_load (&bits->rooted));
}

/* The cell of the lowest bit that is set in @set, a word of group @group. */
static inline gpointer
gc_page_cell_at (const GcPage *page, guint group, guint64 set)
{
  return page->first + ((gsize) group * 64 + __builtin_ctzll (set)) * page->slot_size;
}

#define GC_FOREACH_BIT(rest, set) for (guint64 rest = (set); rest != 0; rest &= rest - 1)

/* Sets @mask and returns whether this call did. Without @shared, no other thread may be writing. */
static inline gboolean
gc_bitmap_claim (guint64 *bitmap, guint64 mask, gboolean shared)
{
  guint64 before = gc_atomic_load (bitmap);

  if ((before & mask) != 0)
    return FALSE;
  if (shared)
    return (gc_atomic_or (bitmap, mask) & mask) == 0;
  gc_atomic_set (bitmap, before | mask);
  return TRUE;
}

static inline gboolean
gc_cell_is_old (gconstpointer cell)
{
  GcPage *page = gc_page_of (cell);

  return page->kind != GC_PAGE_SEMISPACE && gc_bit_test (gc_page_bit_of (page, cell), old);
}

static inline gboolean
gc_page_holds_objects (const GcPage *page)
{
  return page->kind <= GC_PAGE_GUESTS;
}

static inline gboolean
gc_page_is_large (const GcPage *page)
{
  return page->slot_size == 0;
}

/* How far an allocation may go to get a page. */
typedef enum
{
  GC_URGENCY_NORMAL, /* may fail; the caller collects and tries again */
  GC_URGENCY_WORKER, /* another thread, which cannot collect: may go to twice the max size */
  GC_URGENCY_PAUSE,  /* the collector's own: ignores the max size */
} GcUrgency;

/* Any thread. These return NULL only for GC_URGENCY_NORMAL; otherwise failure is fatal. */
GcPage *gc_page_new (GcPool *pool, GcUrgency urgency);
GcPage *gc_page_new_large (GcPageKind kind, gsize size, gsize n_cards, GcUrgency urgency);
GcPage *gc_page_new_semispace (GcUrgency urgency);

/* Not while marking: a helper may still look at the header (invariant STALE). */
void gc_page_free (GcPage *page);

G_NORETURN void gc_page_report_exhaustion (gsize size);

/* The slots of group @group that exist. */
static inline guint64
gc_page_group_mask (const GcPage *page, guint group)
{
  guint n_slots = page->n_slots - group * 64;

  return n_slots >= 64 ? G_MAXUINT64 : (G_GUINT64_CONSTANT (1) << n_slots) - 1;
}

/* Makes @allocated the group's bitmap, and poisons the slots that this frees. */
void gc_page_keep_slots (GcPage *page, guint group, guint64 allocated);

guint gc_page_count_allocated (const GcPage *page);

/* A new array of every page but the semispaces'. */
GPtrArray *gc_pages_list (void);

/* One of them, or NULL past the end. Freeing a page changes the index of another. */
GcPage *gc_pages_get (guint index);

gsize gc_pages_total_size (void);

/* Any thread. 0 means no limit. */
void gc_pages_set_max_size (gsize bytes);
gsize gc_pages_get_max_size (void);

void gc_pages_before_fork (void);
void gc_pages_after_fork (void);
