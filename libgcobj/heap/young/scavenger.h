/* Young collections. Instances and data are marked where they are; stores are copied. */
#pragma once

#include "heap/base/events.h"

/* World stopped. Fills in @event's survivors and threads, and returns the bytes that are still
 * young. */
gsize gc_scavenge (GcEvent *event);
