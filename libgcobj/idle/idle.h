/* Collection in the main loop's idle time. */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

/* Any thread, once. Sets the collector's loop hooks and attaches to the default context. */
void gc_idle_init (void);

/* Any thread. Moves the work to @context, or to the default one if it is NULL. It is done only
 * while the heap's thread iterates the context. No reference is kept: when @context goes away, the
 * default one takes over. */
void gc_idle_attach (GMainContext *context);

/* Heap's thread. Does the work that is due and fits before @deadline, whether or not idle
 * scheduling is enabled. Returns whether work is left that another call could go on with. */
gboolean gc_idle_run (gint64 deadline);

/* Any thread. While disabled, only allocation collects and tears down. */
void gc_idle_set_enabled (gboolean value);
gboolean gc_idle_get_enabled (void);

#define GC_INSIDE_FRAME G_MININT64

/* Returns the time at which idle work has to end for the next frame's sake, which may have passed;
 * G_MAXINT64 if no frame is expected; or GC_INSIDE_FRAME. Runs on the heap's thread. */
typedef gint64 (*GcFrameDeadlineFunc) (gint64 now);

GC_PRIVATE_EXPORT void gc_idle_set_frame_deadline_func (GcFrameDeadlineFunc func);

/* What that function says now. */
GC_PRIVATE_EXPORT gint64 gc_idle_get_frame_deadline (gint64 now);

/* For the library's other sources: whether @source is in the heap's context, on the heap's thread.
 * One that has a priority to itself claims its iteration, which is then no sign of activity. */
gboolean gc_idle_is_in_charge (GSource *source);
void gc_idle_claim_iteration (void);
