#include "heap/memory/region.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "heap/base/lock.h"
#include "heap/memory/poison.h"

#define REGION_SIZE ((gsize) 1 << GC_REGION_SHIFT)

#define WIDEST_GAP ((gsize) 1 << (GLIB_SIZEOF_VOID_P < 8 ? 28 : 36))

/* A small heap does without huge pages, which would round it up by megabytes. */
#define N_SMALL_REGIONS 2

/* An array that is filled again asks for the same few sizes, and faulting them in costs more than
 * filling them. Those of a region or more get huge pages instead. */
#define MAX_SPARE_MAPPINGS 32

typedef struct
{
  char *start;
  gsize size;
} Mapping;

guint64 gc_region_map[GC_N_REGION_NUMBERS / 64];
GcSpan gc_region_span;

static GcLock lock = GC_LOCK_INIT;
static GSList *spare_blocks;
static GSList *zeroed_blocks;
static Mapping spare_mappings[MAX_SPARE_MAPPINGS]; /* the oldest first */
static guint n_spare_mappings;
static gsize spare_size; /* of blocks and mappings */
static guint n_regions;

/* Regions are mapped as they are needed, so a limit on address space costs the heap nothing. */
static char *
map_aligned (gsize size, gsize alignment)
{
  char *mapping =
      mmap (NULL, size + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  gsize lead;

  if (mapping == MAP_FAILED)
    return NULL;

  lead = -(guintptr) mapping & (alignment - 1);
  if (lead > 0)
    munmap (mapping, lead);
  munmap (mapping + lead + size, alignment - lead);
  return mapping + lead;
}

/* The low end of a wide gap in the address space. The kernel fills gaps from the top, so the span
 * has room to grow without reserving any. */
static char *
find_gap (void)
{
  for (gsize size = WIDEST_GAP; size > REGION_SIZE; size /= 4)
    {
      char *gap = mmap (NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

      if (gap != MAP_FAILED)
        {
          munmap (gap, size);
          return gap + (-(guintptr) gap & (REGION_SIZE - 1));
        }
    }
  return NULL;
}

static char *
extend_span (void)
{
  static char *span_end;
  char *region;

  if (n_regions == 0)
    {
      span_end = find_gap ();
      gc_atomic_set (&gc_region_span.start, (guintptr) span_end);
    }
  if (span_end == NULL)
    return NULL;

  region = mmap (span_end, REGION_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (region == span_end)
    {
      span_end += REGION_SIZE;
      gc_atomic_release (&gc_region_span.size, gc_region_span.size + REGION_SIZE);
      return region;
    }

  if (region != MAP_FAILED)
    munmap (region, REGION_SIZE);
  return NULL;
}

static void
add_region (void)
{
  char *region = extend_span ();
  guintptr number;

  if (region == NULL)
    region = map_aligned (REGION_SIZE, REGION_SIZE);
  if (region == NULL)
    return;
  number = (guintptr) region >> GC_REGION_SHIFT;
  g_assert (number < GC_N_REGION_NUMBERS);

  madvise (region, REGION_SIZE, n_regions++ < N_SMALL_REGIONS ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
  gc_poison_add_roots (region, REGION_SIZE);
  gc_atomic_or (&gc_region_map[number / 64], G_GUINT64_CONSTANT (1) << (number % 64));
  for (gsize end = REGION_SIZE; end > 0; end -= GC_PAGE_SIZE)
    zeroed_blocks = g_slist_prepend (zeroed_blocks, region + end - GC_PAGE_SIZE);
}

static gpointer
pop (GSList **blocks)
{
  gpointer block = *blocks != NULL ? (*blocks)->data : NULL;

  *blocks = g_slist_delete_link (*blocks, *blocks);
  return block;
}

static gpointer
pop_spare (void)
{
  gc_atomic_sub (&spare_size, GC_PAGE_SIZE);
  return pop (&spare_blocks);
}

gpointer
gc_region_take_block (gboolean *zeroed)
{
  gpointer block;

  gc_lock (&lock);
  *zeroed = spare_blocks == NULL;
  if (*zeroed && zeroed_blocks == NULL)
    add_region ();
  block = *zeroed ? pop (&zeroed_blocks) : pop_spare ();
  gc_unlock (&lock);
  return block;
}

void
gc_region_return_block (gpointer block)
{
  gc_lock (&lock);
  spare_blocks = g_slist_prepend (spare_blocks, block);
  gc_atomic_add (&spare_size, GC_PAGE_SIZE);
  gc_unlock (&lock);
}

static gsize
round_to_system_pages (gsize size)
{
  gsize mask = (gsize) sysconf (_SC_PAGESIZE) - 1;

  return (size + mask) & ~mask;
}

static Mapping
remove_spare_mapping (guint index)
{
  Mapping mapping = spare_mappings[index];

  memmove (spare_mappings + index, spare_mappings + index + 1,
           (--n_spare_mappings - index) * sizeof (Mapping));
  gc_atomic_sub (&spare_size, mapping.size);
  return mapping;
}

static char *
take_spare_mapping (gsize size)
{
  char *start = NULL;

  gc_lock (&lock);
  for (guint i = n_spare_mappings; start == NULL && i-- > 0;)
    if (spare_mappings[i].size == size)
      start = remove_spare_mapping (i).start;
  gc_unlock (&lock);
  return start;
}

static void
unmap (Mapping mapping)
{
  if (mapping.start == NULL)
    return;

  gc_unpoison (mapping.start, mapping.size);
  munmap (mapping.start, mapping.size);
}

gpointer
gc_region_map_large (gsize size)
{
  char *mapping;

  size = round_to_system_pages (size);
  mapping = take_spare_mapping (size);
  if (mapping != NULL)
    {
      gc_unpoison (mapping, size);
      memset (mapping, 0, size);
    }
  else
    mapping = map_aligned (size, size >= REGION_SIZE ? REGION_SIZE : GC_PAGE_SIZE);
  if (mapping == NULL)
    return NULL;

  if (size >= REGION_SIZE)
    madvise (mapping, size, MADV_HUGEPAGE);
  gc_poison_add_roots (mapping, size);
  return mapping;
}

void
gc_region_return_large (gpointer start, gsize size, gboolean may_recur)
{
  Mapping mapping = { start, round_to_system_pages (size) }, oldest = { 0 };

  gc_poison_remove_roots (mapping.start, mapping.size);
  if (!may_recur || mapping.size >= REGION_SIZE)
    {
      unmap (mapping);
      return;
    }

  gc_poison (mapping.start, mapping.size);
  gc_lock (&lock);
  if (n_spare_mappings == MAX_SPARE_MAPPINGS)
    oldest = remove_spare_mapping (0);
  spare_mappings[n_spare_mappings++] = mapping;
  gc_atomic_add (&spare_size, mapping.size);
  gc_unlock (&lock);
  unmap (oldest);
}

gboolean
gc_region_has_spare_block (void)
{
  gboolean has_block;

  gc_lock (&lock);
  has_block = spare_blocks != NULL;
  gc_unlock (&lock);
  return has_block;
}

gsize
gc_region_spare_size (void)
{
  return gc_atomic_load (&spare_size);
}

static gboolean
discard (char *start, gsize size)
{
  /* Or the kernel would fill the hole again to make a huge page. */
  madvise (start - ((guintptr) start & (REGION_SIZE - 1)), REGION_SIZE, MADV_NOHUGEPAGE);
  return madvise (start, size, MADV_DONTNEED) == 0;
}

void
gc_region_discard_range (gpointer start, gpointer end)
{
  gsize lead = round_to_system_pages ((guintptr) start) - (guintptr) start;
  char *first = (char *) start + lead;
  char *last = (char *) end - ((guintptr) end & ((gsize) sysconf (_SC_PAGESIZE) - 1));

  if (first < last)
    discard (first, last - first);
}

gboolean
gc_region_discard_one (gsize keep)
{
  Mapping mapping = { 0 };
  char *block = NULL;

  gc_lock (&lock);
  if (spare_size > keep && n_spare_mappings > 0)
    mapping = remove_spare_mapping (0);
  else if (spare_size > keep)
    block = pop_spare ();
  gc_unlock (&lock);

  unmap (mapping);
  if (block == NULL)
    return mapping.start != NULL;

  /* Locked memory cannot be discarded, and the list promises zeroes. */
  if (!discard (block, GC_PAGE_SIZE))
    {
      gc_unpoison (block, GC_PAGE_SIZE);
      memset (block, 0, GC_PAGE_SIZE);
    }

  gc_lock (&lock);
  zeroed_blocks = g_slist_prepend (zeroed_blocks, block);
  gc_unlock (&lock);
  return TRUE;
}

void
gc_region_before_fork (void)
{
  gc_lock (&lock);
}

void
gc_region_after_fork (void)
{
  gc_unlock (&lock);
}
