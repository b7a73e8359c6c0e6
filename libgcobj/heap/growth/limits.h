/* How large the generations may grow, from what the collections so far have found. Heap's thread,
 * unless it says otherwise. */
#pragma once

#include <glib.h>

/* The old generation with external memory: now, at the last full collection, and the size at which
 * the next one starts. */
gsize gc_limits_old_size (void);
gsize gc_limits_live_size (void);
gsize gc_limits_old_limit (void);

gsize gc_limits_nursery_limit (void);
void gc_limits_fix_nursery_size (gsize bytes);
void gc_limits_shrink (void);

/* Whether to promote this nursery without tracing it. Each yes uses up one such turn. */
gboolean gc_limits_take_tenure (void);

/* The empty pages that the heap expects to need before its next full collection. Any thread. */
gsize gc_limits_spare_size_wanted (void);

/* The old generation's size when marking started, and the share of its headroom that is gone. */
gsize gc_limits_size_being_marked (void);
double gc_limits_headroom_used (void);

/* Bytes in a nanosecond. */
double gc_limits_marking_speed (void);

/* What the collector has done. @marked is @survived and what has been condemned. */
void gc_limits_note_scavenge (gsize survived, gsize aged);
void gc_limits_note_tenure (void);
void gc_limits_note_start (void);
void gc_limits_note_finish (gsize survived, gsize marked);
void gc_limits_note_step (gsize bytes, gint64 duration_ns);
void gc_limits_note_progress (gsize backlog, gboolean is_marking);
