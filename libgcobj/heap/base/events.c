#include "heap/base/events.h"

#include <time.h>

typedef struct
{
  GcEventFunc func;
  gpointer user_data;
} Listener;

static GArray *listeners;
static GcCause current_cause = GC_CAUSE_REQUEST;

gint64
gc_now_ns (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return (gint64) now.tv_sec * 1000000000 + now.tv_nsec;
}

void
gc_events_listen (GcEventFunc func, gpointer user_data)
{
  Listener listener = { func, user_data };

  if (listeners == NULL)
    listeners = g_array_new (FALSE, FALSE, sizeof (Listener));
  g_array_append_val (listeners, listener);
}

void
gc_events_unlisten (GcEventFunc func, gpointer user_data)
{
  for (guint i = 0; listeners != NULL && i < listeners->len; i++)
    {
      const Listener *listener = &g_array_index (listeners, Listener, i);

      if (listener->func == func && listener->user_data == user_data)
        {
          g_array_remove_index (listeners, i);
          return;
        }
    }
}

const char *
gc_work_name (GcWork work)
{
  static const char *const names[GC_N_WORK_KINDS] = {
    "scavenge", "start",    "survey",  "mark", "finish",
    "sweep",    "teardown", "compact", "trim", "tenure",
  };

  return names[work];
}

GcCause
gc_events_set_cause (GcCause cause)
{
  GcCause before = current_cause;

  current_cause = cause;
  return before;
}

GcCause
gc_events_get_cause (void)
{
  return current_cause;
}

GcEvent
gc_event_begin (GcWork work)
{
  return (GcEvent){
    .work = work,
    .cause = current_cause,
    .start_ns = gc_now_ns (),
    .n_threads = 1,
  };
}

void
gc_event_end (GcEvent *event)
{
  event->duration_ns = gc_now_ns () - event->start_ns;
  for (guint i = 0; listeners != NULL && i < listeners->len; i++)
    {
      const Listener *listener = &g_array_index (listeners, Listener, i);

      listener->func (event, listener->user_data);
    }
}
