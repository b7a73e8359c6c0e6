/* Where the program is now. Any thread. Each returns NULL if no frame is the program's. */
#pragma once

#include "leaks/observations.h"

/* The place of a call and @n_callers more: Python's frames if the thread has any, and otherwise the
 * native ones. */
const GcSite *gc_site_here (gsize n_callers);

/* The place of a call that returns to @caller, without unwinding if that can be avoided. */
const GcSite *gc_site_of_call (gconstpointer caller);

/* Never unwinds, and never waits for Python. */
const GcSite *gc_site_at (gconstpointer caller);
