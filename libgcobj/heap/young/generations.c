#include "heap/young/generations.h"

#include <string.h>

#include "heap/memory/cycle.h"
#include "heap/memory/remembered-set.h"
#include "heap/memory/store-space.h"
#include "heap/memory/usage.h"

static void
promote (GcPage *page, GcBits *bits, guint64 slots, gsize *promoted_size)
{
  if (slots == 0)
    return;

  /* Invariant BORN-BLACK. A helper that sees the slot old sees it marked. */
  if (gc_is_marking ())
    gc_atomic_or (&bits->linked, slots);
  gc_atomic_release (&bits->old, bits->old | slots);
  gc_atomic_set (&page->has_old, TRUE);
  *promoted_size += __builtin_popcountll (slots) * page->weight;
}

gsize
gc_generations_age (gsize *aged_size)
{
  GPtrArray *pages = gc_young_pages ();
  gsize promoted_size = 0;
  guint n_kept = 0;

  *aged_size = 0;

  for (guint i = 0; i < pages->len; i++)
    {
      GcPage *page = pages->pdata[i];
      guint n_aged = 0;

      for (guint group = 0; group < page->n_groups; group++)
        {
          GcBits *bits = &page->bits[group];

          promote (page, bits, bits->survives & bits->aged, &promoted_size);
          bits->aged = bits->survives & ~bits->aged;
          bits->survives = 0;
          gc_page_keep_slots (page, group, bits->old | bits->aged);
          n_aged += __builtin_popcountll (bits->aged);
        }

      *aged_size += n_aged * page->weight;
      page->is_young = n_aged > 0;
      if (page->is_young)
        pages->pdata[n_kept++] = page;
      gc_pool_place_page (page);
    }

  g_ptr_array_set_size (pages, (int) n_kept);
  gc_usage_count_old ((gssize) promoted_size);
  return promoted_size + *aged_size;
}

static void
tenure_store (GcStore **home, gpointer buffers)
{
  GcPage *page = gc_page_of (*home);

  if (page->kind == GC_PAGE_SEMISPACE)
    gc_store_space_copy_old (buffers, home);
  else if (page->cards != NULL)
    memset (page->cards, FALSE, gc_store_n_cards ((*home)->capacity));
}

void
gc_generations_tenure_all (void)
{
  g_autoptr (GPtrArray) remembered = gc_remembered_set_take ();
  GPtrArray *young = gc_young_pages ();
  GcStoreBuffers buffers = { 0 };
  gsize promoted_size = 0;

  /* The owner of a young store is young or remembered. */
  gc_semispace_flip ();
  for (guint i = 0; i < remembered->len; i++)
    {
      GcPage *page = remembered->pdata[i];

      for (guint group = 0; group < page->n_groups; group++)
        {
          gc_page_foreach_store (page, group, page->bits[group].remembered, tenure_store, &buffers);
          gc_atomic_set (&page->bits[group].remembered, 0);
        }
    }

  for (guint i = 0; i < young->len; i++)
    {
      GcPage *page = young->pdata[i];

      for (guint group = 0; group < page->n_groups; group++)
        {
          GcBits *bits = &page->bits[group];

          gc_page_foreach_store (page, group, bits->allocated & ~bits->old, tenure_store, &buffers);
          promote (page, bits, bits->allocated & ~bits->old, &promoted_size);
          bits->aged = 0;
        }
      page->is_young = FALSE;
    }

  g_ptr_array_set_size (young, 0);
  gc_store_buffers_retire (&buffers);
  gc_semispace_release ();
  gc_usage_count_old ((gssize) promoted_size);
}
