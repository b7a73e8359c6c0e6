#include "heap/base/helpers.h"

#include <sched.h>
#include <signal.h>

#include "heap/base/atomic.h"
#include "heap/base/debug.h"
#include "heap/base/hooks.h"
#include "heap/base/lock.h"

/* Marking is bound by memory well before it has this many. */
#define MAX_DEFAULT_HELPERS 7
#define STACK_SIZE ((gsize) 256 * 1024)
#define UNSET G_MAXUINT

static GcLock lock = GC_LOCK_INIT;
static pthread_cond_t work_posted = PTHREAD_COND_INITIALIZER;
static pthread_cond_t job_ended = PTHREAD_COND_INITIALIZER;

static struct
{
  void (*func) (void);
  guint n_wanted;
  guint n_running;
} jobs[GC_N_JOBS];

static guint n_allowed = UNSET;
static guint n_threads;
static guint n_busy;
static guint n_forks;

static guint
count_processors (void)
{
  cpu_set_t allowed;

  /* g_get_num_processors() ignores the affinity mask before GLib 2.80. */
  return sched_getaffinity (0, sizeof allowed, &allowed) == 0 ? (guint) CPU_COUNT (&allowed)
                                                              : g_get_num_processors ();
}

guint
gc_helpers_get_count (void)
{
  if (gc_atomic_load (&n_allowed) == UNSET)
    gc_atomic_cas (&n_allowed, UNSET, MIN (count_processors () - 1, MAX_DEFAULT_HELPERS));
  return gc_atomic_load (&n_allowed);
}

void
gc_helpers_set_count (guint n_helpers)
{
  gc_lock (&lock);
  gc_atomic_set (&n_allowed, MIN (n_helpers, UNSET - 1));
  for (GcJob job = 0; job < GC_N_JOBS; job++)
    jobs[job].n_wanted = MIN (jobs[job].n_wanted, n_helpers);
  pthread_cond_broadcast (&work_posted);
  gc_unlock (&lock);
}

static GcJob
next_job (void)
{
  GcJob job = n_forks > 0 ? GC_N_JOBS : 0;

  while (job < GC_N_JOBS && jobs[job].n_wanted == 0)
    job++;
  return job;
}

static void *
helper_main (void *unused)
{
  pthread_setname_np (pthread_self (), "gcobj-helper");

  /* Waking a helper must not cost the heap's thread its processor. */
  pthread_setschedparam (pthread_self (), SCHED_BATCH, &(struct sched_param){ 0 });

  gc_lock (&lock);
  while (n_threads <= gc_atomic_load (&n_allowed))
    {
      GcJob job = next_job ();
      void (*func) (void);

      if (job == GC_N_JOBS)
        {
          pthread_cond_wait (&work_posted, &lock);
          continue;
        }

      func = jobs[job].func;
      jobs[job].n_wanted--;
      jobs[job].n_running++;
      n_busy++;
      gc_unlock (&lock);

      func ();

      gc_lock (&lock);
      jobs[job].n_running--;
      n_busy--;
      pthread_cond_broadcast (&job_ended);

      /* Only now does gc_helpers_are_on() tell the main loop the truth. */
      if (job != GC_JOB_SCAVENGE && n_forks == 0)
        {
          n_busy++;
          gc_unlock (&lock);
          gc_hooks_wake_loop ();
          gc_lock (&lock);
          n_busy--;
          pthread_cond_broadcast (&job_ended);
        }
    }
  n_threads--;
  gc_unlock (&lock);
  return NULL;
}

static gboolean
start_helper (void)
{
  sigset_t all_signals, before;
  pthread_attr_t attributes;
  pthread_t thread;
  gboolean started;

  if (gc_debug_should_fail (GC_FAULT_THREAD))
    return FALSE;

  pthread_attr_init (&attributes);
  pthread_attr_setdetachstate (&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize (&attributes, STACK_SIZE);

  /* The thread inherits the mask, so there is no moment at which it could take a signal. */
  sigfillset (&all_signals);
  pthread_sigmask (SIG_SETMASK, &all_signals, &before);
  started = pthread_create (&thread, &attributes, helper_main, NULL) == 0;
  pthread_sigmask (SIG_SETMASK, &before, NULL);

  pthread_attr_destroy (&attributes);
  return started;
}

gboolean
gc_helpers_post (GcJob job, void (*func) (void), guint n_helpers)
{
  gboolean has_helpers;

  if (gc_helpers_get_count () == 0)
    return FALSE;

  gc_lock (&lock);
  n_helpers = MIN (n_helpers, gc_atomic_load (&n_allowed));
  while (n_threads < n_helpers && start_helper ())
    n_threads++;

  /* A helper that is running the job may be on its way out, so it does not count. */
  jobs[job].func = func;
  jobs[job].n_wanted = MIN (n_helpers, n_threads);
  has_helpers = jobs[job].n_wanted > 0;
  gc_unlock (&lock);

  pthread_cond_broadcast (&work_posted);
  return has_helpers;
}

void
gc_helpers_withdraw (GcJob job)
{
  gc_lock (&lock);
  jobs[job].n_wanted = 0;
  gc_unlock (&lock);
}

gboolean
gc_helpers_are_on (GcJob job)
{
  gboolean are_on;

  gc_lock (&lock);
  are_on = jobs[job].n_wanted + jobs[job].n_running > 0;
  gc_unlock (&lock);
  return are_on;
}

gboolean
gc_helpers_should_yield (void)
{
  return gc_atomic_load (&n_forks) > 0;
}

/* A helper that yields has published its work, so the child lacks nothing but the threads. */
void
gc_helpers_before_fork (void)
{
  gc_lock (&lock);
  gc_atomic_add (&n_forks, 1);
  while (n_busy > 0)
    pthread_cond_wait (&job_ended, &lock);
}

void
gc_helpers_after_fork (gboolean in_child)
{
  gc_atomic_sub (&n_forks, 1);
  if (in_child)
    {
      pthread_cond_init (&work_posted, NULL);
      pthread_cond_init (&job_ended, NULL);
      n_threads = 0;
      gc_atomic_set (&n_forks, 0);
      for (GcJob job = 0; job < GC_N_JOBS; job++)
        jobs[job].n_wanted = 0;
    }
  pthread_cond_broadcast (&work_posted);
  gc_unlock (&lock);
}
