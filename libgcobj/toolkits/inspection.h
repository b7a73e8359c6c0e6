#pragma once

#include <glib.h>

#include "heap/base/export.h"

/* Each toolkit's library has this, for gcobj-leaks. It registers the tracers and the list of
 * windows, and nothing that collects. Returns whether the program has called the toolkit's init. */
GC_PRIVATE_EXPORT gboolean gc_toolkit_start_tracers (void);
