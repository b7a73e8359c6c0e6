/* Tells whether a GObject has been finalized, and if not, why. A weak reference alone cannot: it
 * clears when the object is disposed, which a leaked object may well have been. */
#pragma once

#include <glib-object.h>

#include "heap/base/export.h"

typedef struct _GcLeakCheck GcLeakCheck;

GC_PRIVATE_EXPORT GcLeakCheck *gc_leak_check_new (GObject *object);
GC_PRIVATE_EXPORT void gc_leak_check_free (GcLeakCheck *check);

/* Heap's thread, after a full collection. NULL if the object is gone, or else some lines of text
 * on what keeps it. */
GC_PRIVATE_EXPORT char *gc_leak_check_explain (GcLeakCheck *check);
