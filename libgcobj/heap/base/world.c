#include "heap/base/world.h"

#include <errno.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "heap/base/atomic.h"
#include "heap/base/events.h"
#include "heap/base/lock.h"

/* Each failure doubles the wait, so that threads which are always entered for a little longer than
 * that cannot put collection off for good. */
#define SHORTEST_WAIT_NS 200000
#define LONGEST_WAIT_NS 50000000

/* After a wait in vain, attempts do not wait at all for this many times as long. */
#define REST_PER_WAIT 10

/* Five seconds of waiting. */
#define FAILURES_BEFORE_WARNING 100

__thread GcThread gc_thread __attribute__ ((tls_model ("initial-exec")));
static GcThread *heap_thread;

/* A thread raises n_entered and then reads stopping; the heap's thread does the reverse. Both are
 * sequentially consistent, so at least one of them sees the other. */
static int n_entered GC_CACHE_ALIGNED;
static int stopping;

static GcLock lock = GC_LOCK_INIT;
static pthread_cond_t all_left = PTHREAD_COND_INITIALIZER;
static pthread_cond_t resumed = PTHREAD_COND_INITIALIZER;
static int n_waiting;
static guint n_pauses_ended;

static guint stop_depth;
static gint64 wait_ns = SHORTEST_WAIT_NS;
static gint64 next_wait_at_ns;
static guint n_failures; /* in a row, after a wait */
static void (*activity_func) (void);
static void (*exit_func) (void);

/* Under the lock, so that the former thread cannot exit and take its flag with it. */
static gboolean
change_heap_thread (GcThread *from, gboolean from_any, GcThread *to)
{
  gboolean has_changed;

  gc_lock (&lock);
  has_changed = from_any || heap_thread == from;
  if (has_changed)
    {
      if (heap_thread != NULL)
        gc_atomic_set (&heap_thread->is_heap_thread, FALSE);
      if (to != NULL)
        gc_atomic_set (&to->is_heap_thread, TRUE);
      gc_atomic_set (&heap_thread, to);
    }
  gc_unlock (&lock);
  return has_changed;
}

gboolean
gc_world_is_heap_thread (void)
{
  if (gc_world_is_heap_thread_fast ())
    return TRUE;
  if (gc_atomic_load (&heap_thread) != NULL)
    return FALSE;

  if (!gc_thread.examined)
    {
      gc_thread.is_main = syscall (SYS_gettid) == getpid ();
      gc_thread.examined = TRUE;
    }
  return gc_thread.is_main && change_heap_thread (NULL, FALSE, &gc_thread);
}

static void
thread_exited (gpointer thread)
{
  if (change_heap_thread (thread, FALSE, NULL))
    gc_atomic_load (&exit_func) ();
}

static void
count_out (void)
{
  if (g_atomic_int_dec_and_test (&n_entered) && g_atomic_int_get (&stopping))
    {
      gc_lock (&lock);
      pthread_cond_signal (&all_left);
      gc_unlock (&lock);
    }
}

/* The end of a pause counts its waiters in, or pauses that come back to back would starve them. */
static gboolean
wait_out_pause (void)
{
  gboolean is_counted;

  gc_lock (&lock);
  is_counted = g_atomic_int_get (&stopping);
  if (is_counted)
    {
      guint pause = n_pauses_ended;

      n_waiting++;
      while (pause == n_pauses_ended)
        pthread_cond_wait (&resumed, &lock);
    }
  gc_unlock (&lock);
  return is_counted;
}

static void
count_in (void)
{
  do
    {
      g_atomic_int_inc (&n_entered);
      if G_LIKELY (!g_atomic_int_get (&stopping))
        return;
      count_out ();
    }
  while (!wait_out_pause ());
}

void
gc_world_adopt (void (*on_exit) (void))
{
  static GPrivate exit_key = G_PRIVATE_INIT (thread_exited);

  /* Entering waits out a pause of the former thread, and orders this one after it. */
  gc_world_enter ();
  gc_atomic_set (&exit_func, on_exit);
  g_private_set (&exit_key, &gc_thread);
  change_heap_thread (NULL, TRUE, &gc_thread);
  if (gc_thread.counted)
    {
      gc_thread.counted = FALSE;
      count_out ();
    }
  gc_world_leave ();
}

void
gc_world_enter_slow (void)
{
  if (gc_world_is_heap_thread ())
    return;

  count_in ();
  gc_thread.counted = TRUE;
}

void
gc_world_leave_slow (void)
{
  gc_thread.counted = FALSE;
  count_out ();

  if G_UNLIKELY (gc_atomic_load (&activity_func) != NULL)
    {
      void (*func) (void) = gc_atomic_swap (&activity_func, NULL);

      if (func != NULL)
        func ();
    }
}

static void
leave_at_thread_exit (gpointer unused)
{
  if (gc_thread.entered > 0)
    g_critical ("A thread has ended after gc_heap_enter() without calling gc_heap_leave()");
  while (gc_thread.entered > 0)
    gc_world_leave ();
}

void
gc_world_enter_for_user (void)
{
  static GPrivate exit_key = G_PRIVATE_INIT (leave_at_thread_exit);

  gc_world_enter ();
  if (gc_thread.counted)
    g_private_set (&exit_key, &gc_thread);
}

void
gc_world_report_activity (void (*func) (void))
{
  gc_atomic_release (&activity_func, func);
}

static void
let_threads_in (void)
{
  gc_lock (&lock);
  g_atomic_int_set (&stopping, FALSE);
  n_pauses_ended++;
  if (n_waiting > 0)
    {
      g_atomic_int_add (&n_entered, n_waiting);
      n_waiting = 0;
      pthread_cond_broadcast (&resumed);
    }
  gc_unlock (&lock);
}

static gboolean
wait_for_threads (void)
{
  gint64 until_ns = gc_now_ns () + wait_ns;
  struct timespec until = { until_ns / 1000000000, until_ns % 1000000000 };
  gboolean stopped;

  if (gc_now_ns () < next_wait_at_ns)
    return FALSE;

  gc_lock (&lock);
  while (g_atomic_int_get (&n_entered) > 0 &&
         pthread_cond_clockwait (&all_left, &lock, CLOCK_MONOTONIC, &until) != ETIMEDOUT)
    ;
  stopped = g_atomic_int_get (&n_entered) == 0;
  gc_unlock (&lock);

  if (!stopped)
    {
      next_wait_at_ns = gc_now_ns () + REST_PER_WAIT * wait_ns;
      wait_ns = MIN (wait_ns * 2, LONGEST_WAIT_NS);
      n_failures++;
    }
  return stopped;
}

static void
warn_of_long_wait (void)
{
  if (n_failures != FAILURES_BEFORE_WARNING)
    return;

  n_failures++;
  g_warning ("Nothing can be collected: a thread has been in gc_heap_enter() for seconds, and may "
             "have missed its gc_heap_leave()");
}

gboolean
gc_world_try_stop (void)
{
  if (stop_depth == 0)
    {
      g_atomic_int_set (&stopping, TRUE);
      if (g_atomic_int_get (&n_entered) > 0 && !wait_for_threads ())
        {
          let_threads_in ();
          warn_of_long_wait ();
          return FALSE;
        }
      n_failures = 0;
      wait_ns = SHORTEST_WAIT_NS;
      next_wait_at_ns = 0;
    }

  stop_depth++;
  return TRUE;
}

void
gc_world_yield (void)
{
  g_usleep (100);
  next_wait_at_ns = 0;
}

void
gc_world_stop (void)
{
  while (!gc_world_try_stop ())
    gc_world_yield ();
}

void
gc_world_resume (void)
{
  if (--stop_depth == 0)
    let_threads_in ();
}

gboolean
gc_world_is_stopped (void)
{
  return stop_depth > 0;
}

/* The child gets a heap that is in no pause, and if possible with no thread half-way through a
 * store. A thread that stays entered is not waited for: it may be waiting for the fork. */
static __thread gboolean stopped_for_fork;

void
gc_world_before_fork (void)
{
  gc_world_enter ();
  stopped_for_fork = FALSE;
  for (int i = 0; i < 4 && !stopped_for_fork && gc_world_is_heap_thread (); i++)
    if (!(stopped_for_fork = gc_world_try_stop ()))
      gc_world_yield ();
}

void
gc_world_after_fork (gboolean in_child)
{
  if (in_child)
    {
      pthread_mutex_init (&lock, NULL);
      pthread_cond_init (&all_left, NULL);
      pthread_cond_init (&resumed, NULL);
      if (heap_thread != &gc_thread)
        stop_depth = 0;
      n_entered = 0;
      n_waiting = 0;
      stopping = stop_depth > 0;
      gc_thread.counted = FALSE;
      gc_thread.examined = gc_thread.is_main = gc_thread.is_heap_thread = TRUE;
      heap_thread = &gc_thread;
    }

  if (stopped_for_fork)
    gc_world_resume ();
  gc_world_leave ();
}
