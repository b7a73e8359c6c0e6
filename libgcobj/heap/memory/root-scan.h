/* Finding roots. Nothing tells the heap of a g_object_ref(), so it reads the counts. */
#pragma once

#include "heap/memory/guest.h"

typedef void (*GcFoundFunc) (GcCell *cell, GcInstance *instance, GcFate fate, gpointer user_data);

/* Reports those of the objects @set, in one group of @page, that may not be plain garbage. */
GC_ALWAYS_INLINE void
gc_root_scan (GcPage *page, guint group, guint64 set, GcFoundFunc found, gpointer user_data)
{
  guint64 condemned = gc_atomic_load (&page->bits[group].condemned);

  if (page->kind == GC_PAGE_RESIDENTS && !page->layout->has_dispose &&
      !page->layout->has_finalize && page->layout->interface_signals == NULL)
    {
      char *base = gc_page_cell_at (page, group, 1);
      guint64 lone_header = gc_lone_header ();
      gsize slot_size = page->slot_size;
      guint64 unsure = set & condemned;

      GC_FOREACH_BIT (rest, set)
        if G_UNLIKELY (!gc_resident_is_surely_plain (
                           (GcInstance *) (base + __builtin_ctzll (rest) * slot_size), lone_header))
          unsure |= rest & -rest;
      set = unsure;
    }

  GC_FOREACH_BIT (rest, set)
    {
      GcCell *cell = gc_page_cell_at (page, group, rest);
      GcInstance *instance =
          page->kind == GC_PAGE_GUESTS ? ((GcGuest *) cell)->instance : (GcInstance *) cell;
      GcFate fate = GC_FATE_PLAIN;

      /* Teardown knows a condemned guest by its cell, so that stays even if the guest is gone. */
      if ((condemned & rest & -rest) != 0)
        fate = GC_FATE_ROOT;
      else if (instance != NULL)
        fate = gc_instance_guess_fate (instance, page->layout);

      if (fate != GC_FATE_PLAIN)
        found (cell, instance, fate, user_data);
    }
}
