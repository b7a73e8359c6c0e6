#include "idle/memory-monitor.h"

#include <gio/gio.h>
#include <pthread.h>

#include "heap/base/atomic.h"
#include "idle/wakeup.h"

/* A thread that forks inside a class_init has a lock that the monitor's thread waits for. */
#define LONGEST_WAIT_FOR_FORK (5 * G_TIME_SPAN_SECOND)
#define WAIT_STEP (G_TIME_SPAN_MILLISECOND / 2)

static gboolean warned;
static gboolean is_connecting;

/* Runs in the monitor's context, which need not be the heap's. */
static gboolean
on_warning (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  __atomic_store_n (&warned, TRUE, __ATOMIC_SEQ_CST);
  gc_wakeup_signal ();
  return TRUE;
}

static void
listen_to_every_monitor (void)
{
  g_type_default_interface_ref (G_TYPE_MEMORY_MONITOR);
  g_signal_add_emission_hook (g_signal_lookup ("low-memory-warning", G_TYPE_MEMORY_MONITOR), 0,
                              on_warning, NULL, NULL);
}

/* The reference is kept for good. */
static gpointer
make_monitor (gpointer unused)
{
  GMemoryMonitor *monitor = g_memory_monitor_dup_default ();

  /* This one goes on connecting in a thread of GLib's, which registers types as it does. */
  if (g_str_equal (G_OBJECT_TYPE_NAME (monitor), "GMemoryMonitorDBus"))
    {
      GDBusConnection *bus = g_bus_get_sync (G_BUS_TYPE_SYSTEM, NULL, NULL);

      g_clear_object (&bus);
    }

  gc_atomic_release (&is_connecting, FALSE);
  return NULL;
}

/* Making a monitor takes GLib's locks for types and modules, which a child would find held for
 * good. */
static void
before_fork (void)
{
  gint64 deadline = g_get_monotonic_time () + LONGEST_WAIT_FOR_FORK;

  while (gc_atomic_acquire (&is_connecting) && g_get_monotonic_time () < deadline)
    g_usleep (WAIT_STEP);
}

static void
in_child (void)
{
  gc_atomic_set (&is_connecting, FALSE);
}

static void
start_monitor (void)
{
  GThread *thread;

  pthread_atfork (before_fork, NULL, in_child);
  gc_atomic_set (&is_connecting, TRUE);
  thread = g_thread_try_new ("gcobj-monitor", make_monitor, NULL, NULL);
  if (thread != NULL)
    g_thread_unref (thread);
  else
    gc_atomic_set (&is_connecting, FALSE);
}

/* Such a program has a bus and GLib's threads anyway. */
static gboolean
has_application_or_toolkit (void)
{
  return g_application_get_default () != NULL || g_type_from_name ("GdkDisplay") != 0;
}

void
gc_memory_monitor_consider (gsize heap_size)
{
  static gboolean is_listening, has_started;

  if (has_started || heap_size < GC_MONITORED_HEAP_SIZE)
    return;

  if (!is_listening)
    listen_to_every_monitor ();
  is_listening = TRUE;

  has_started = has_application_or_toolkit ();
  if (has_started)
    start_monitor ();
}

gboolean
gc_memory_monitor_take_warning (void)
{
  return __atomic_exchange_n (&warned, FALSE, __ATOMIC_SEQ_CST);
}
