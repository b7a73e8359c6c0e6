/* The marking of one full collection, shared between the heap's thread and the helpers. Only old
 * cells are marked: everything is made old at the start, and what is allocated later counts as
 * alive (invariant BORN-BLACK). Unless it says otherwise, a function needs the world stopped. */
#pragma once

#include "heap/base/events.h"
#include "heap/memory/page.h"

/* Turns the barrier on. No cell is scanned until gc_mark_phase_begin(). */
void gc_mark_phase_prepare (void);
void gc_mark_phase_begin (void);

/* The barrier's, on any entered thread. Marks an old cell and queues it. The owner's colour is not
 * looked at, so no fence is needed. */
void gc_mark_phase_shade (GcCell *cell);

/* Has the helpers go on with what work there is. Needs no pause. */
void gc_mark_phase_delegate (void);

/* Gives the helpers what the barrier of the heap's thread has shaded. Needs no pause. */
void gc_mark_phase_hand_over (void);

/* Returns the bytes of work done. */
gsize gc_mark_phase_step (gint64 deadline, gsize budget);

/* The final pause. Turns the barrier off, and fills in @event. */
void gc_mark_phase_finish (GcEvent *event);

/* These need no pause. */
gboolean gc_mark_phase_has_converged (void);
gboolean gc_mark_phase_needs_heap_thread (void);
gsize gc_mark_phase_marked_size (void);
gsize gc_mark_phase_unmarked_size (void); /* what the final pause would have to read */
gsize gc_mark_phase_work_expected (void);
gsize gc_mark_phase_work_done (void);

void gc_mark_phase_before_fork (void);
void gc_mark_phase_after_fork (void);
