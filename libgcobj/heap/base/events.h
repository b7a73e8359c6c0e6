/* The one channel through which the collector reports what it does. */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

typedef enum
{
  GC_WORK_SCAVENGE, /* a whole young collection */
  GC_WORK_START,    /* the pause that starts a full collection */
  GC_WORK_SURVEY,
  GC_WORK_MARK,
  GC_WORK_FINISH, /* the final pause: ends the marking of a full collection */
  GC_WORK_SWEEP,
  GC_WORK_TEARDOWN,
  GC_WORK_COMPACT,
  GC_WORK_TRIM,
  GC_WORK_TENURE, /* the promotion of a whole nursery, without tracing */
  GC_N_WORK_KINDS
} GcWork;

typedef enum
{
  GC_CAUSE_ALLOCATION,
  GC_CAUSE_IDLE,
  GC_CAUSE_REQUEST, /* gc_heap_collect(), or a test */
} GcCause;

/* One stretch of work on the heap's thread. */
typedef struct
{
  GcWork work;
  GcCause cause;
  gint64 start_ns; /* on the clock of g_get_monotonic_time() */
  gint64 duration_ns;
  gsize examined; /* bytes of the nursery, of marking, or of garbage for the final pause */
  gsize survived; /* bytes, for GC_WORK_SCAVENGE and GC_WORK_FINISH */
  guint n_threads;
  gboolean is_nested; /* in user code that a teardown ran, whose time includes this */
} GcEvent;

/* Whether @event continues the pause that had lasted until @end_ns: the gap between them lets the
 * program do nothing useful. */
static inline gboolean
gc_event_continues_pause (const GcEvent *event, gint64 end_ns)
{
  return end_ns != 0 && event->start_ns < end_ns + 10000;
}

/* Runs on the heap's thread after the work, perhaps inside an allocation or a setter, so it must
 * not run user code. */
typedef void (*GcEventFunc) (const GcEvent *event, gpointer user_data);

GC_PRIVATE_EXPORT void gc_events_listen (GcEventFunc func, gpointer user_data);
GC_PRIVATE_EXPORT void gc_events_unlisten (GcEventFunc func, gpointer user_data);
GC_PRIVATE_EXPORT const char *gc_work_name (GcWork work);

/* Sets the cause of the work that follows, and returns the one before. */
GC_PRIVATE_EXPORT GcCause gc_events_set_cause (GcCause cause);
GcCause gc_events_get_cause (void);

GcEvent gc_event_begin (GcWork work);
void gc_event_end (GcEvent *event);

gint64 gc_now_ns (void);

/* A deadline is a g_get_monotonic_time() value, or this. */
#define GC_NO_DEADLINE G_MAXINT64

static inline gboolean
gc_deadline_passed (gint64 deadline)
{
  return deadline != GC_NO_DEADLINE && g_get_monotonic_time () >= deadline;
}
