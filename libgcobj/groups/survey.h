/* The survey: traces from the seeds, in slices and as far as scope.h says, and marks that graph
 * along with the heap. What it leaves unmarked is only a hint for the confirmation (invariant
 * HINT).
 *
 * The functions that are not described here are those of GcGroupHooks.
 */
#pragma once

#include "groups/graph.h"

void gc_groups_begin_survey (void);
gboolean gc_groups_probe (gint64 deadline);
gboolean gc_groups_survey (gint64 deadline);
void gc_groups_reached (GcCell *cell);
gboolean gc_groups_propagate (gint64 deadline);
void gc_groups_end_marking (gboolean abandoned);

/* Before each pause with the bridges locked, and after it with them unlocked. */
void gc_groups_before_slice (void);
void gc_groups_after_slice (void);

/* The graph of a survey that has ended with something unmarked, or NULL. */
GcGraph *gc_groups_get_hints (void);
guint32 gc_groups_count_hints (void);
void gc_groups_drop_hints (void);

/* Whether all that the hints' nodes lead to is a node too, or else open or a dead end. */
gboolean gc_groups_hints_are_whole (void);
