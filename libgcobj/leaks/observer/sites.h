/* Where the program is now. Any thread. */
#pragma once

#include "leaks/observations.h"

#define GC_SITE_MAX_FRAMES 12

/* Python's frames if the thread has any, and otherwise the native ones. NULL if none is the
 * program's. */
const GcSite *gc_site_here (gsize max_frames);

/* Without asking Python, and NULL in a Python program. */
const GcSite *gc_site_native (void);

/* Without unwinding. */
const GcSite *gc_site_at (gconstpointer return_address);
