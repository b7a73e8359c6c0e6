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
  gint64 growing_since; /* 0 once it has stopped growing */
  gint64 grown_at;

  gint64 bytes; /* that teardown should have freed by now, and has not */
  gboolean is_running;
  gboolean teardown_fell_behind;
  gboolean runs_while_marking; /* because the last collection's did */
} GcDebt;

/* A full collection has started, and has finished marking. */
void gc_debt_note_start (GcDebt *debt);
void gc_debt_note_finish (GcDebt *debt);

/* For each iteration of the loop, which is either the program's or the collector's. Returns the
 * time that the collector should now be given at once, or 0 if it keeps up. */
GTimeSpan
gc_debt_update (GcDebt *debt, gssize external_size, gboolean teardown_is_pending, gint64 now);
