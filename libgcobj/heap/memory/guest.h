/* Guests: instances that GLib allocated. Each has a cell in the heap, which has the same bits as a
 * resident's slot. A guest is read only by a thread that is entered or has stopped the world. */
#pragma once

#include "heap/memory/instance.h"

#define GC_GUEST_SLOT_BITS 13
#define GC_N_GUEST_PAGES (GC_NUMBER_GUEST >> GC_GUEST_SLOT_BITS)

extern GcPage *gc_guest_pages[GC_N_GUEST_PAGES] GC_HIDDEN;
extern GcPool gc_guest_pool GC_HIDDEN;

static inline GcGuest *
gc_guest_of (const GcInstance *instance)
{
  const GcPage *page = gc_guest_pages[(instance->number & ~GC_NUMBER_GUEST) >> GC_GUEST_SLOT_BITS];

  return (GcGuest *) page->first + (instance->number & ((1U << GC_GUEST_SLOT_BITS) - 1));
}

static inline GcCell *
gc_cell_of (GcInstance *instance)
{
  return !gc_instance_is_guest (instance) ? (GcCell *) instance : (GcCell *) gc_guest_of (instance);
}

/* NULL for a guest that has been finalized. */
static inline GcInstance *
gc_cell_instance (GcCell *cell)
{
  return gc_page_of (cell)->kind == GC_PAGE_GUESTS ? ((GcGuest *) cell)->instance
                                                   : (GcInstance *) cell;
}

static inline const GcLayout *
gc_instance_layout (const GcInstance *instance)
{
  return !gc_instance_is_guest (instance) ? gc_page_of (instance)->layout
                                          : gc_guest_of (instance)->layout;
}

/* The cell of @target, a value in one of @owner's fields, or NULL if it is foreign. */
static inline GcCell *
gc_target_cell (const GcInstance *owner, gpointer target)
{
  if G_LIKELY (gc_region_contains (target))
    return target;
  if (gc_instance_has (owner, GC_FLAG_HAS_GUEST) && gc_object_is_managed (target))
    return (GcCell *) gc_guest_of (target);
  return NULL;
}

void gc_guests_init (void);

/* Entered, with a new cell from gc_guest_pool. */
void gc_guest_register (GcGuest *guest, GcInstance *instance, const GcLayout *layout);

/* Any thread. */
void gc_guest_unregister (GcInstance *instance);

/* With the page list's lock held. */
void gc_guest_number_page (GcPage *page);
void gc_guest_forget_page (GcPage *page);
