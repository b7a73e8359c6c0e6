/* What the files that define GcHeap's methods share. */
#pragma once

#include "gc-heap.h"

/* Whether the heap may be collected or read from here. If not, a critical names @caller. */
gboolean gc_heap_check_caller (const char *caller);

/* Properties from this number on are statistics. */
#define GC_HEAP_FIRST_STATISTIC 100

void gc_heap_class_add_statistics (GObjectClass *klass);
void gc_heap_get_statistic (guint id, GValue *value);

/* Once, for the default heap: from now on it emits GcHeap::collected. */
void gc_heap_start_announcing (GcHeap *heap);
