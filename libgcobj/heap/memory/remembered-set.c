#include "heap/memory/remembered-set.h"

static GcPage *remembered_pages;

void
gc_remembered_set_add (GcPage *page, GcBit bit)
{
  GcPage *head;

  gc_atomic_or (&bit.bits->remembered, bit.mask);
  if (gc_atomic_load (&page->is_remembered) || gc_atomic_swap (&page->is_remembered, TRUE))
    return;

  do
    page->next_remembered = head = gc_atomic_load (&remembered_pages);
  while (!gc_atomic_cas (&remembered_pages, head, page));
}

GcPage *
gc_remembered_set_peek (void)
{
  return gc_atomic_acquire (&remembered_pages);
}

GPtrArray *
gc_remembered_set_take (void)
{
  GPtrArray *pages = g_ptr_array_new ();

  for (GcPage *page = gc_atomic_swap (&remembered_pages, NULL); page != NULL;
       page = page->next_remembered)
    {
      gc_atomic_set (&page->is_remembered, FALSE);
      g_ptr_array_add (pages, page);
    }
  return pages;
}
