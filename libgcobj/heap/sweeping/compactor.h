/* Compaction of the old stores. Between collections, world stopped. */
#pragma once

#include <glib.h>

/* Whether a compaction is under way, or would pay. Needs no pause. */
gboolean gc_compactor_is_wanted (void);

/* Starts or continues one. Returns TRUE when it has ended. */
gboolean gc_compactor_step (gint64 deadline);

/* Ends one where it stands. */
void gc_compactor_stop (void);
