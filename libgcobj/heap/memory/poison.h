/* Tells AddressSanitizer and Valgrind which slots are free. Either is found at run time, so the
 * library need not be built for it. */
#pragma once

#include <glib.h>

#include "heap/base/atomic.h"

extern gboolean gc_poisoning GC_HIDDEN;

void gc_poison_init (void);
void gc_poison_set (gconstpointer start, gsize size, gboolean poisoned);

/* Has a leak checker look for pointers in a mapping, or stop doing so. */
void gc_poison_add_roots (gconstpointer start, gsize size);
void gc_poison_remove_roots (gconstpointer start, gsize size);

static inline void
gc_poison (gconstpointer start, gsize size)
{
  if G_UNLIKELY (gc_poisoning)
    gc_poison_set (start, size, TRUE);
}

static inline void
gc_unpoison (gconstpointer start, gsize size)
{
  if G_UNLIKELY (gc_poisoning)
    gc_poison_set (start, size, FALSE);
}
