#include "heap/sweeping/trimmer.h"

#include "heap/base/events.h"
#include "heap/base/world.h"
#include "heap/memory/layout.h"

static guint next_page;

/* Instances cannot move, so this is all that can be done about scattered survivors. */
static void
hollow (GcPage *page)
{
  char *slots = page->first - page->layout->private_size;
  char *gap = slots;

  for (guint group = 0; group < page->n_groups; group++)
    GC_FOREACH_BIT (rest, page->bits[group].allocated)
      {
        char *slot = (char *) gc_page_cell_at (page, group, rest) - page->layout->private_size;

        if (slot - gap >= 4096)
          gc_region_discard_range (gap, slot);
        gap = slot + page->slot_size;
      }

  gc_region_discard_range (gap, (char *) page + GC_PAGE_SIZE);
  page->is_hollow = TRUE;
}

static gboolean
hollow_pages (gint64 deadline)
{
  GcPage *page;

  gc_pools_retire_buffers ();
  while ((page = gc_pages_get (next_page++)) != NULL)
    if (page->is_available && !page->is_hollow)
      {
        hollow (page);
        if (gc_deadline_passed (deadline))
          return FALSE;
      }

  next_page = 0;
  return TRUE;
}

gboolean
gc_trimmer_step (gint64 deadline, gboolean at_rest)
{
  gboolean is_done = TRUE;

  while (gc_region_discard_one (0))
    if (gc_deadline_passed (deadline))
      return FALSE;

  if (at_rest && gc_world_try_stop ())
    {
      is_done = hollow_pages (deadline);
      gc_world_resume ();
    }
  return is_done;
}
