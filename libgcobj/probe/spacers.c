/* A search cannot tell where a block ends: malloc_usable_size() is not valid for a slice, for a
 * pointer into a block, or for a word that only looks like a pointer. So it reads on into the next
 * block, and an allocator that is asked for the same things tends to give each the same neighbour.
 * Spacers take up the allocator's free blocks and give back only some that are far apart.
 */
#include "probe/spacers.h"

/* Allocators round sizes to this. A search does not read past the end of a larger block than the
 * largest here. */
#define SIZE_STEP (2 * sizeof (gpointer))
#define N_SIZES 6

/* For each size and allocator. */
#define N_HOLES 128

typedef struct
{
  gpointer block;
  gsize slice_size; /* or 0, for g_malloc() */
} Spacer;

static void
clear_spacer (gpointer data)
{
  Spacer *spacer = data;

  if (spacer->slice_size != 0)
    g_slice_free1 (spacer->slice_size, spacer->block);
  else
    g_free (spacer->block);
  spacer->block = NULL;
}

static int
compare_addresses (const void *a, const void *b)
{
  gsize first = GPOINTER_TO_SIZE (((const Spacer *) a)->block);
  gsize second = GPOINTER_TO_SIZE (((const Spacer *) b)->block);

  return (first > second) - (first < second);
}

GArray *
gc_spacers_new (guint gap)
{
  GArray *spacers =
      g_array_sized_new (FALSE, FALSE, sizeof (Spacer), 2 * N_SIZES * N_HOLES * (gap + 1));

  g_array_set_clear_func (spacers, clear_spacer);
  for (gsize size = SIZE_STEP; size <= N_SIZES * SIZE_STEP; size += SIZE_STEP)
    for (guint i = 0; i < N_HOLES * (gap + 1); i++)
      {
        Spacer pair[] = { { g_malloc0 (size), 0 }, { g_slice_alloc0 (size), size } };

        g_array_append_vals (spacers, pair, G_N_ELEMENTS (pair));
      }

  g_array_sort (spacers, compare_addresses);
  for (guint i = gap; i < spacers->len; i += gap + 1)
    clear_spacer (&g_array_index (spacers, Spacer, i));
  return spacers;
}
