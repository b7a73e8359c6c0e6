/* The two steps in the end of one condemned object. Heap's thread; both may run user code. */
#pragma once

#include "heap/memory/guest.h"

/* Returns FALSE if another thread has revived the object instead. */
gboolean gc_reclaim_dispose (GcInstance *instance);

/* For an object whose fields are clear. Returns FALSE if it has been revived instead. */
gboolean gc_reclaim_finalize (GcInstance *instance);
