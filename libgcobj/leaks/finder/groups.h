/* Leaks by type and cause. */
#pragma once

#include "leaks/finder/report.h"

/* Returns the GcLeakGroups, in the order of a report. With @is_collecting the program runs the
 * collector itself, and what that is going to free is left out. */
GPtrArray *gc_leak_groups_find (const GcWeb *web, gboolean is_collecting);
