/* The arithmetic of pacing, as functions of their arguments alone. */
#pragma once

#include <glib.h>

#define GC_MIN_NURSERY_SIZE ((gsize) 768 * 1024)
#define GC_MAX_NURSERY_SIZE ((gsize) 8 * 1024 * 1024)

/* The next nursery, from the last one and the share of it that survived. @has_loop says whether a
 * main loop is running. @max_size is the heap's, or 0. */
gsize gc_sizing_nursery (gsize last_size, double survival, gboolean has_loop, gsize max_size);

/* Whether so much of a young generation has survived that tracing it was a waste. */
gboolean gc_sizing_has_lasted (gsize survived, gsize examined);

/* How many nurseries to promote untraced, after @n_lasting young collections in a row that were
 * such a waste. The one that follows them tells whether that still holds. */
guint gc_sizing_n_tenures (guint n_lasting);

/* The size at which the next full collection starts, from what the last one found alive and the
 * share of the old generation that this was. */
gsize gc_sizing_old_limit (gsize live_size, double survival, gsize max_size);

/* How much the old generation may grow while it is marked. */
gsize gc_sizing_headroom (gsize marked_generation_size);

/* The bytes of marking, out of @total, that are due when the share @used of the headroom is gone.
 * With @has_help, from helpers or idle time, the first part of the headroom is left to them. */
gsize gc_sizing_marking_due (gsize total, double used, gboolean has_help);
