/* Joins the policy to the collector. Unless it says otherwise, a function is for the heap's thread.
 */
#pragma once

#include "idle/policy.h"

/* The longest idle period: input may come at any time, and should not wait for more than this. */
#define GC_MAX_ROOM (50 * G_TIME_SPAN_MILLISECOND)

/* Any thread, once. */
void gc_scheduler_init (void);

void gc_scheduler_note_activity (gint64 now);

/* The same from any thread. It wakes the loop. */
void gc_scheduler_note_thread_activity (void);

/* Once in each iteration of the loop: gc_debt_update(). */
GTimeSpan gc_scheduler_update_debt (gint64 now);

/* What gc_scheduler_step() would do in an idle period that ends at @deadline. */
GcPlan gc_scheduler_plan (gint64 now, gint64 deadline);

/* Does one piece of work, if one is due and fits before @deadline, and returns the plan that it
 * followed. Work that can be cut stops after @slice. May run user code, which may call it again. */
GcPlan gc_scheduler_step (gint64 deadline, gint64 slice, GcCause cause);
