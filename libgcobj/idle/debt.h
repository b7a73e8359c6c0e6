/* Whether teardown keeps up with the program. No survey can start until the last one's garbage is
 * gone, and what is dropped meanwhile passes for alive. So unless teardown frees outside memory
 * several times as fast as the program adds to it, each collection has more to do than the last.
 *
 * It goes by external sizes, since the slots of managed objects are freed only by a later sweep. */
#pragma once

#include <glib.h>

/* To be zeroed. */
typedef struct
{
  gssize external_size; /* at the last look */
  gboolean was_pending;
  gint64 bytes; /* that teardown should have freed by now, and has not */
} GcDebt;

/* For each iteration of the loop, which is either the program's or the collector's. Returns the
 * time that teardown should now be given at once, or 0 if it keeps up. */
GTimeSpan gc_debt_update (GcDebt *debt, gssize external_size, gboolean teardown_is_pending);
