/* What the rest of the library calls here. */
#pragma once

#include "inspect/statistics.h"

/* Any thread, once. */
void gc_inspect_init (void);

/* Before @context becomes the heap's. NULL is the default one, which is always prepared. */
void gc_inspect_attach (GMainContext *context);

/* Any thread: the collector's work since start-up. */
GcSummary gc_inspect_summarize (void);
