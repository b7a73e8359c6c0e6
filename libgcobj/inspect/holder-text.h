/* Holders in words. */
#pragma once

#include "inspect/heap-graph.h"

/* What the description of a guess begins with. */
#define GC_GUESS_PREFIX "probably "

/* Such as `a handler for "changed" of GSettings`. @owner is what to call its owner, or NULL. */
char *gc_holder_describe (const GcNames *names, const GcHolder *holder, const char *owner);

/* What makes @node a root: a line for each holder, and one for the references that are left. */
GStrv gc_root_describe (const GcHeapGraph *graph, guint32 node, gboolean with_addresses);
