/* The marking of one full collection, shared between the heap's thread and the helpers. Only old
 * cells are marked: everything is made old at the start, and what is allocated later counts as
 * alive (invariant BORN-BLACK). Unless it says otherwise, a function needs the world stopped. */
#pragma once

#include "heap/base/events.h"

/* Turns the barrier on. No cell is scanned until gc_marking_begin(). */
void gc_marking_prepare (void);
void gc_marking_begin (void);

/* Has the helpers go on with what work there is. Needs no pause. */
void gc_marking_delegate (void);

/* Returns the bytes of work done. */
gsize gc_marking_step (gint64 deadline, gsize budget);

/* The final pause. Turns the barrier off, and fills in @event. */
void gc_marking_finish (GcEvent *event);

/* These need no pause. */
gboolean gc_marking_has_converged (void);
gboolean gc_marking_needs_heap_thread (void);
gsize gc_marking_marked_size (void);
gsize gc_marking_work_done (void);

void gc_marking_before_fork (void);
void gc_marking_after_fork (void);
