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

/* Most threads stay entered for one store, which is over before a sleep could begin. */
#define N_LOOKS_BEFORE_SLEEPING 256

/* Five seconds of waiting. */
#define FAILURES_BEFORE_WARNING 100

__thread GcThread gc_thread __attribute__ ((tls_model ("initial-exec")));
static GcThread *heap_thread;

/* A worker raises its is_entered and then reads stopping; the heap's thread does the reverse. Both
 * are sequentially consistent, and so is the list, so at least one of them sees the other. */
static GcWorker *workers;
static int stopping GC_CACHE_ALIGNED;

static GcLock lock = GC_LOCK_INIT;
static pthread_cond_t one_left = PTHREAD_COND_INITIALIZER;
static pthread_cond_t resumed = PTHREAD_COND_INITIALIZER;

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

  if G_UNLIKELY (!gc_thread.examined)
    {
      gc_thread.is_main = syscall (SYS_gettid) == getpid ();
      gc_thread.examined = TRUE;
    }
  return gc_thread.is_main && gc_atomic_load (&heap_thread) == NULL &&
         change_heap_thread (NULL, FALSE, &gc_thread);
}

static void
thread_exited (gpointer thread)
{
  if (change_heap_thread (thread, FALSE, NULL))
    gc_atomic_load (&exit_func) ();
}

static void
worker_exited (gpointer data)
{
  GcWorker *worker = data;

  if (gc_thread.counted)
    g_critical ("A thread has ended after gc_heap_enter() without calling gc_heap_leave()");
  while (gc_thread.counted)
    gc_world_leave ();

  gc_thread.worker = NULL;
  gc_atomic_release (&worker->is_taken, FALSE);
}

G_NO_INLINE static GcWorker *
take_worker (void)
{
  static GPrivate exit_key = G_PRIVATE_INIT (worker_exited);
  GcWorker *worker = gc_world_list_workers ();

  while (worker != NULL && !gc_atomic_cas (&worker->is_taken, FALSE, TRUE))
    worker = worker->next;

  if (worker == NULL)
    {
      /* A cache line of its own. */
      G_STATIC_ASSERT (sizeof (GcWorker) <= 64);
      worker = g_aligned_alloc0 (1, 64, 64);
      worker->is_taken = TRUE;
      do
        worker->next = gc_world_list_workers ();
      while (!g_atomic_pointer_compare_and_exchange (&workers, worker->next, worker));
    }

  g_private_set (&exit_key, worker);
  return gc_thread.worker = worker;
}

GcWorker *
gc_world_get_worker (void)
{
  return G_LIKELY (gc_thread.worker != NULL) ? gc_thread.worker : take_worker ();
}

GcWorker *
gc_world_list_workers (void)
{
  return g_atomic_pointer_get (&workers);
}

static gboolean
is_any_entered (void)
{
  for (GcWorker *worker = gc_world_list_workers (); worker != NULL; worker = worker->next)
    if (g_atomic_int_get (&worker->is_entered))
      return TRUE;
  return FALSE;
}

/* Without a fence this can miss a stop that has just begun. The store then shows while the heap's
 * thread is still looking, and at worst its wait runs out and it looks again. */
static inline void
count_out (GcWorker *worker)
{
  gc_atomic_release (&worker->is_entered, FALSE);
  if G_UNLIKELY (gc_atomic_load (&stopping))
    {
      gc_lock (&lock);
      pthread_cond_signal (&one_left);
      gc_unlock (&lock);
    }
}

/* The end of a pause counts its waiters in, or pauses that come back to back would starve them.
 * Returns FALSE if it had ended already. */
G_NO_INLINE static gboolean
wait_out_pause (GcWorker *worker)
{
  gboolean is_counted;

  count_out (worker);
  gc_lock (&lock);
  is_counted = worker->is_waiting = g_atomic_int_get (&stopping);
  while (worker->is_waiting)
    pthread_cond_wait (&resumed, &lock);
  gc_unlock (&lock);
  return is_counted;
}

static inline void
count_in (GcWorker *worker)
{
  do
    __atomic_store_n (&worker->is_entered, TRUE, __ATOMIC_SEQ_CST);
  while (G_UNLIKELY (g_atomic_int_get (&stopping)) && !wait_out_pause (worker));
  gc_thread.counted = TRUE;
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
      count_out (gc_thread.worker);
    }
  gc_world_leave ();
}

G_NO_INLINE static void
enter_unless_heap_thread (void)
{
  if (!gc_world_is_heap_thread ())
    count_in (gc_world_get_worker ());
}

void
gc_world_enter_slow (void)
{
  if G_LIKELY (gc_thread.worker != NULL && !gc_thread.is_main)
    count_in (gc_thread.worker);
  else
    enter_unless_heap_thread ();
}

void
gc_world_leave_slow (void)
{
  gc_thread.counted = FALSE;
  count_out (gc_thread.worker);

  if G_UNLIKELY (gc_atomic_load (&activity_func) != NULL)
    {
      void (*func) (void) = gc_atomic_swap (&activity_func, NULL);

      if (func != NULL)
        func ();
    }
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
  for (GcWorker *worker = gc_world_list_workers (); worker != NULL; worker = worker->next)
    if (worker->is_waiting)
      {
        worker->is_waiting = FALSE;
        gc_atomic_set (&worker->is_entered, TRUE);
      }
  pthread_cond_broadcast (&resumed);
  gc_unlock (&lock);
}

static gboolean
wait_for_threads (void)
{
  gint64 until_ns = gc_now_ns () + wait_ns;
  struct timespec until = { until_ns / 1000000000, until_ns % 1000000000 };
  gboolean stopped;

  for (guint i = 0; i < N_LOOKS_BEFORE_SLEEPING; i++)
    if (!is_any_entered ())
      return TRUE;
  if (gc_now_ns () < next_wait_at_ns)
    return FALSE;

  gc_lock (&lock);
  while (is_any_entered () &&
         pthread_cond_clockwait (&one_left, &lock, CLOCK_MONOTONIC, &until) != ETIMEDOUT)
    ;
  stopped = !is_any_entered ();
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
      if (is_any_entered () && !wait_for_threads ())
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
      pthread_cond_init (&one_left, NULL);
      pthread_cond_init (&resumed, NULL);
      if (heap_thread != &gc_thread)
        stop_depth = 0;
      for (GcWorker *worker = workers; worker != NULL; worker = worker->next)
        {
          worker->is_entered = worker->is_waiting = FALSE;
          worker->is_taken = worker == gc_thread.worker;
        }
      stopping = stop_depth > 0;
      gc_thread.counted = FALSE;
      gc_thread.examined = gc_thread.is_main = gc_thread.is_heap_thread = TRUE;
      heap_thread = &gc_thread;
    }

  if (stopped_for_fork)
    gc_world_resume ();
  gc_world_leave ();
}
