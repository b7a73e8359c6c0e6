/* Two sources serve a context. The worker has the lowest priority and does the idle work. The
 * sentinel has the highest, so it sees every iteration: it tells the program's activity from the
 * worker's, and steps in when the worker is starved or has fallen behind.
 *
 * They stay in a context for as long as it lives, inert unless it is the heap's. So nothing here
 * needs a reference to a context, or touches one that another thread may be freeing.
 */
#include "idle/idle.h"

#include <pthread.h>

#include "heap/base/world.h"
#include "idle/scheduler.h"
#include "idle/wakeup.h"

/* Shared with no other source, whose dispatch would pass for the collector's own. */
#define WORKER_PRIORITY (G_MAXINT - 1)
#define SENTINEL_PRIORITY G_MININT

/* After this long without idle time, the collector takes a tenth of the loop's time. */
#define STARVATION (100 * G_TIME_SPAN_MILLISECOND)
#define RESCUE_SHARE 10
#define MAX_RESCUE_SLICE (5 * G_TIME_SPAN_MILLISECOND)

/* How often to look whether a frame that is due is still expected. */
#define FRAME_POLL (4 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  GSource source;
  GPollFD wakeup;
  gint64 wake_at;
} Worker;

/* Any thread. The lock keeps heap_context from being freed, and is taken before a context's own. */
static pthread_mutex_t context_lock = PTHREAD_MUTEX_INITIALIZER;
static GMainContext *heap_context;
static gboolean enabled = TRUE;
static GcFrameDeadlineFunc frame_deadline_func;

/* Heap's thread. */
static gboolean iteration_was_ours;
static gint64 unserved_since = GC_NEVER;
static gint64 rescued_at;
static GTimeSpan time_owed; /* see debt.h */

gboolean
gc_idle_is_in_charge (GSource *source)
{
  return g_source_get_context (source) == __atomic_load_n (&heap_context, __ATOMIC_ACQUIRE) &&
         gc_world_is_heap_thread ();
}

void
gc_idle_claim_iteration (void)
{
  iteration_was_ours = TRUE;
}

gint64
gc_idle_get_frame_deadline (gint64 now)
{
  GcFrameDeadlineFunc func = __atomic_load_n (&frame_deadline_func, __ATOMIC_ACQUIRE);

  return func != NULL ? func (now) : GC_NEVER;
}

/* The end of the idle period that @now is in. Being in one is all that the worker can ask for. */
static gint64
claim_idle_period (gint64 now, gint64 frame_deadline)
{
  if (frame_deadline >= now + GC_MIN_ROOM)
    unserved_since = GC_NEVER;

  return MIN (frame_deadline, now + GC_MAX_ROOM);
}

static gboolean
worker_prepare (GSource *source, int *timeout)
{
  Worker *worker = (Worker *) source;
  gint64 now, frame_deadline;
  GcPlan plan;

  worker->wake_at = GC_NEVER;
  worker->wakeup.events = gc_idle_is_in_charge (source) ? G_IO_IN : 0;
  if (worker->wakeup.events == 0 || !gc_idle_get_enabled ())
    return FALSE;

  now = g_get_monotonic_time ();
  frame_deadline = gc_idle_get_frame_deadline (now);
  if (frame_deadline == GC_INSIDE_FRAME)
    return FALSE;

  plan = gc_scheduler_plan (now, MIN (frame_deadline, now + GC_MAX_ROOM));
  if (plan.ready)
    return TRUE;

  /* Not when ready: a descriptor that is always readable would still keep it from its turn. */
  claim_idle_period (now, frame_deadline);

  worker->wake_at = plan.wake_at;
  if (plan.cramped && frame_deadline != GC_NEVER)
    worker->wake_at = MIN (worker->wake_at, MAX (frame_deadline, now) + FRAME_POLL);

  /* A ready time would do, but setting one wakes the context. */
  if (worker->wake_at != GC_NEVER)
    *timeout = (int) MIN ((worker->wake_at - now + 999) / 1000, G_MAXINT);

  return FALSE;
}

static gboolean
worker_check (GSource *source)
{
  Worker *worker = (Worker *) source;

  return (worker->wakeup.revents & worker->wakeup.events) != 0 ||
         g_source_get_time (source) >= worker->wake_at;
}

static gboolean
worker_dispatch (GSource *source, GSourceFunc callback, gpointer user_data)
{
  Worker *worker = (Worker *) source;
  gint64 now = g_get_monotonic_time ();

  if (!gc_idle_is_in_charge (source))
    return G_SOURCE_CONTINUE;

  if (worker->wakeup.revents != 0)
    gc_wakeup_acknowledge ();
  worker->wakeup.revents = 0;

  if (gc_idle_get_enabled ())
    gc_scheduler_step (claim_idle_period (now, gc_idle_get_frame_deadline (now)), GC_SLICE,
                       GC_CAUSE_IDLE);
  iteration_was_ours = TRUE;

  return G_SOURCE_CONTINUE;
}

static gboolean
sentinel_prepare (GSource *source, int *timeout)
{
  gint64 now;

  if (!gc_idle_is_in_charge (source))
    return FALSE;

  now = g_source_get_time (source);
  if (!iteration_was_ours)
    gc_scheduler_note_activity (now);
  iteration_was_ours = FALSE;
  time_owed = gc_scheduler_update_debt (now);

  if (!gc_idle_get_enabled () || gc_idle_get_frame_deadline (now) == GC_INSIDE_FRAME)
    {
      unserved_since = GC_NEVER;
      return FALSE;
    }

  unserved_since = MIN (unserved_since, now);

  return (time_owed > 0 || now - unserved_since >= STARVATION) &&
         now - rescued_at >= RESCUE_SHARE * GC_SLICE &&
         gc_scheduler_plan (now, now + GC_MAX_ROOM).ready;
}

static gboolean
sentinel_dispatch (GSource *source, GSourceFunc callback, gpointer user_data)
{
  gint64 now = g_get_monotonic_time ();
  gint64 slice;

  if (!gc_idle_is_in_charge (source))
    return G_SOURCE_CONTINUE;

  /* A debt takes at most half of the loop's time. */
  slice = CLAMP ((now - rescued_at) / RESCUE_SHARE, GC_SLICE, MAX_RESCUE_SLICE);
  slice = MAX (slice, MIN (time_owed, now - rescued_at));

  /* This is no idle time, so the statistics count it with the work that is forced. */
  rescued_at = now;
  gc_scheduler_step (now + GC_MAX_ROOM, slice, GC_CAUSE_ALLOCATION);
  rescued_at = g_get_monotonic_time ();
  iteration_was_ours = TRUE;

  return G_SOURCE_CONTINUE;
}

static GSourceFuncs worker_funcs = { worker_prepare, worker_check, worker_dispatch };
static GSourceFuncs sentinel_funcs = { sentinel_prepare, NULL, sentinel_dispatch };

static void
lock_context (void)
{
  pthread_mutex_lock (&context_lock);
}

static void
unlock_context (void)
{
  pthread_mutex_unlock (&context_lock);
}

/* Consumes @source. */
static void
add_source (GMainContext *context, GSource *source, int priority, const char *name)
{
  g_source_set_priority (source, priority);
  g_source_set_static_name (source, name);
  /* A dispose may run a loop of its own, for as long as it likes. */
  g_source_set_can_recurse (source, TRUE);
  g_source_attach (source, context);
  g_source_unref (source);
}

static void on_context_gone (gpointer context);

static void
attach_locked (GMainContext *context)
{
  __atomic_store_n (&heap_context, context, __ATOMIC_RELEASE);

  if (g_main_context_find_source_by_funcs_user_data (context, &worker_funcs, context) == NULL)
    {
      GSource *source = g_source_new (&worker_funcs, sizeof (Worker));
      Worker *worker = (Worker *) source;

      worker->wake_at = GC_NEVER;
      worker->wakeup.fd = gc_wakeup_get_fd ();
      g_source_add_poll (source, &worker->wakeup);
      /* A callback is destroyed while its context is still whole; a source is finalized later. */
      g_source_set_callback (source, NULL, context, on_context_gone);

      add_source (context, source, WORKER_PRIORITY, "[gcobj] idle collection");
      add_source (context, g_source_new (&sentinel_funcs, sizeof (GSource)), SENTINEL_PRIORITY,
                  "[gcobj] starved collection");
    }

  g_main_context_wakeup (context);
}

static void
on_context_gone (gpointer context)
{
  lock_context ();
  if (heap_context == context)
    attach_locked (g_main_context_default ());
  unlock_context ();
}

void
gc_idle_attach (GMainContext *context)
{
  lock_context ();
  attach_locked (context != NULL ? context : g_main_context_default ());
  unlock_context ();
}

/* A thread that forks has the lock while it waits for the heap's thread, so this must not wait for
 * it. The last answer will do then. */
static gboolean
is_running (void)
{
  static gboolean running;

  if (pthread_mutex_trylock (&context_lock) != 0)
    return running;

  running = gc_idle_get_enabled () && g_main_context_is_owner (heap_context);
  unlock_context ();
  return running;
}

void
gc_idle_init (void)
{
  static const GcLoopHooks hooks = { gc_wakeup_signal, gc_scheduler_note_thread_activity,
                                     is_running };

  gc_wakeup_init ();
  gc_scheduler_init ();
  pthread_atfork (lock_context, unlock_context, unlock_context);
  gc_idle_attach (NULL);
  gc_collector_set_loop_hooks (&hooks);
}

void
gc_idle_set_enabled (gboolean value)
{
  __atomic_store_n (&enabled, value != FALSE, __ATOMIC_RELAXED);
  gc_wakeup_signal ();
}

gboolean
gc_idle_get_enabled (void)
{
  return __atomic_load_n (&enabled, __ATOMIC_RELAXED);
}

void
gc_idle_set_frame_deadline_func (GcFrameDeadlineFunc func)
{
  __atomic_store_n (&frame_deadline_func, func, __ATOMIC_RELEASE);
}
