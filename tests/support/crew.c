#include "crew.h"

#include "support.h"

typedef struct
{
  TestCrewFunc func;
  gpointer data;
  int n_started;
  int n_running;
} Crew;

/* The counters are relaxed, so that they hide no race from ThreadSanitizer. */
static gpointer
work (gpointer data)
{
  Crew *crew = data;

  crew->func ((guint) __atomic_fetch_add (&crew->n_started, 1, __ATOMIC_RELAXED), crew->data);
  __atomic_fetch_sub (&crew->n_running, 1, __ATOMIC_RELAXED);
  return NULL;
}

void
collect_during (guint n_threads, TestCrewFunc func, gpointer data)
{
  Crew crew = { func, data, 0, (int) n_threads };
  GThread **threads = g_newa (GThread *, n_threads + 1);

  for (guint i = 0; i < n_threads; i++)
    threads[i] = g_thread_new ("worker", work, &crew);

  for (guint round = 0; __atomic_load_n (&crew.n_running, __ATOMIC_RELAXED) > 0; round++)
    {
      if (round % 4 == 3)
        collect_full ();
      else
        collect_young ();
      gc_heap_notify_idle (gc_heap_get_default (), g_get_monotonic_time () + 100);
      g_thread_yield ();
    }

  for (guint i = 0; i < n_threads; i++)
    g_thread_join (threads[i]);
}
