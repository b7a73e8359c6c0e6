/* Tells whether a GObject has been finalized, and if not, why. A weak reference alone cannot: it
 * clears when the object is disposed, which a leaked object may well have been. */
#pragma once

#include <glib-object.h>

#include "heap/export.h"

typedef struct _GcProbe GcProbe;

GC_PRIVATE_EXPORT GcProbe *gc_probe_new (GObject *object);
GC_PRIVATE_EXPORT void gc_probe_free (GcProbe *probe);

/* Heap's thread, after a full collection. NULL if the object is gone, or else some lines of text
 * on what keeps it. */
GC_PRIVATE_EXPORT char *gc_probe_explain (GcProbe *probe);
