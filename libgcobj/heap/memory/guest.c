#include "heap/memory/guest.h"

#include "heap/base/world.h"
#include "heap/memory/usage.h"

/* A cell's weight covers an instance up to this size; a larger one counts as external memory. */
#define SMALL_INSTANCE_SIZE 256

GcInstanceFacts gc_instance_facts;
__thread gconstpointer gc_last_guest_class __attribute__ ((tls_model ("initial-exec"))) =
    &gc_instance_facts;
GcPage *gc_guest_pages[GC_N_GUEST_PAGES];
GcPool gc_guest_pool;

static guint lowest_free_number;

void
gc_guests_init (void)
{
  gc_pool_init (&gc_guest_pool, GC_PAGE_GUESTS, sizeof (GcGuest), NULL);
}

void
gc_guest_number_page (GcPage *page)
{
  page->n_slots = MIN (page->n_slots, 1U << GC_GUEST_SLOT_BITS);
  page->n_groups = (page->n_slots + 63) / 64;

  while (gc_guest_pages[lowest_free_number] != NULL)
    if (++lowest_free_number == G_N_ELEMENTS (gc_guest_pages))
      gc_page_report_exhaustion (GC_PAGE_SIZE);

  page->number = lowest_free_number;
  gc_guest_pages[page->number] = page;
}

void
gc_guest_forget_page (GcPage *page)
{
  gc_guest_pages[page->number] = NULL;
  lowest_free_number = MIN (lowest_free_number, page->number);
}

void
gc_guest_register (GcGuest *guest, GcInstance *instance, const GcLayout *layout)
{
  GcPage *page = gc_page_of (guest);

  guest->instance = instance;
  guest->layout = layout;
  instance->number =
      GC_NUMBER_GUEST | page->number << GC_GUEST_SLOT_BITS | gc_page_index_of (page, guest);
  if (layout->size > SMALL_INSTANCE_SIZE)
    gc_usage_count_external (layout->size);
}

/* The cell is garbage from here on, and is swept like any other. */
void
gc_guest_unregister (GcInstance *instance)
{
  GcGuest *guest = gc_guest_of (instance);

  if (guest->layout->size > SMALL_INSTANCE_SIZE)
    gc_usage_count_external (-(gssize) guest->layout->size);

  gc_world_enter ();
  guest->instance = NULL;
  guest->slots = NULL;
  gc_world_leave ();
}
