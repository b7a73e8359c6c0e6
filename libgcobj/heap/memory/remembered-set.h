/* The old objects that may point to young ones: a bit for each, and a list of their pages. */
#pragma once

#include "heap/memory/page.h"

void gc_remembered_set_add (GcPage *page, GcBit bit);

/* World stopped. Empties the list of pages, and leaves their bits as they are. */
GPtrArray *gc_remembered_set_take (void);
GcPage *gc_remembered_set_peek (void);
