#include "groups/fork-gate.h"

#include <pthread.h>

#include "groups/bridge-list.h"
#include "heap/base/atomic.h"

/* Enough for a slice. A fork that no runtime has announced may hold that runtime's lock. */
#define UNANNOUNCED_PATIENCE (50 * G_TIME_SPAN_MILLISECOND)
#define NAP 100

/* Each side raises its own counter and then reads the other's, sequentially consistent. */
static int n_inside;
static int n_forks;
static gint64 closed_until;

static __thread guint depth;
static __thread int n_own_forks;

static gboolean
is_closed (void)
{
  return g_atomic_int_get (&n_forks) > n_own_forks &&
         g_get_monotonic_time () < gc_atomic_load (&closed_until);
}

void
gc_fork_gate_enter (void)
{
  if (depth++ == 0)
    g_atomic_int_inc (&n_inside);

  while (G_UNLIKELY (is_closed ()))
    {
      guint n_bridges = gc_bridges_step_aside ();

      g_atomic_int_add (&n_inside, -1);
      while (is_closed ())
        g_usleep (NAP);
      g_atomic_int_inc (&n_inside);
      gc_bridges_step_back (n_bridges);
    }
}

gboolean
gc_fork_gate_try_enter (void)
{
  if (depth++ == 0)
    g_atomic_int_inc (&n_inside);
  if G_LIKELY (!is_closed ())
    return TRUE;

  gc_fork_gate_leave ();
  return FALSE;
}

void
gc_fork_gate_leave (void)
{
  if (--depth == 0)
    g_atomic_int_add (&n_inside, -1);
}

void
gc_fork_gate_close (GTimeSpan patience)
{
  gint64 deadline = g_get_monotonic_time () + patience;

  /* The fork itself gets as long again. */
  gc_atomic_set (&closed_until, MAX (gc_atomic_load (&closed_until), deadline + patience));
  n_own_forks++;
  g_atomic_int_inc (&n_forks);
  while (g_atomic_int_get (&n_inside) > (depth > 0) && g_get_monotonic_time () < deadline)
    g_usleep (NAP);
}

void
gc_fork_gate_open (void)
{
  /* A runtime's hooks may have been registered in the middle of this fork. */
  if (n_own_forks == 0)
    return;

  n_own_forks--;
  g_atomic_int_add (&n_forks, -1);
}

static void
before_fork (void)
{
  gc_fork_gate_close (UNANNOUNCED_PATIENCE);
}

static void
in_child (void)
{
  n_inside = depth > 0;
  n_forks = n_own_forks = 0;
}

void
gc_fork_gate_init (void)
{
  pthread_atfork (before_fork, gc_fork_gate_open, in_child);
}
