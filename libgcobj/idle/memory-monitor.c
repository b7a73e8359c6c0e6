#include "idle/memory-monitor.h"

#include <gio/gio.h>

#include "idle/wakeup.h"

static gboolean warned;

/* Runs in the default context, which need not be the heap's. */
static void
on_warning (GMemoryMonitor *monitor, GMemoryMonitorWarningLevel level, gpointer user_data)
{
  __atomic_store_n (&warned, TRUE, __ATOMIC_SEQ_CST);
  gc_wakeup_signal ();
}

/* The reference is kept for good. */
static gpointer
connect_to_monitor (gpointer data)
{
  g_signal_connect (g_memory_monitor_dup_default (), "low-memory-warning", G_CALLBACK (on_warning),
                    NULL);

  return NULL;
}

void
gc_memory_monitor_consider (gsize heap_size)
{
  static gboolean started;
  GThread *thread;

  if (started || heap_size < GC_MONITORED_HEAP_SIZE)
    return;

  thread = g_thread_try_new ("gcobj-monitor", connect_to_monitor, NULL, NULL);
  started = thread != NULL;
  g_clear_pointer (&thread, g_thread_unref);
}

gboolean
gc_memory_monitor_take_warning (void)
{
  return __atomic_exchange_n (&warned, FALSE, __ATOMIC_SEQ_CST);
}
