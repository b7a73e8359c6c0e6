/* When the library makes a GMemoryMonitor, and what a fork finds meanwhile. */
#include <gio/gio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "idle/memory-monitor.h"
#include "support.h"

typedef GObject SlowMonitor;
typedef GObjectClass SlowMonitorClass;

static TestGate has_begun;
static gboolean is_forking;
static int n_made;

static gboolean
succeed (GInitable *initable, GCancellable *cancellable, GError **error)
{
  return TRUE;
}

static void
initable_init (GInitableIface *iface)
{
  iface->init = succeed;
}

GType slow_monitor_get_type (void);
G_DEFINE_TYPE_WITH_CODE (SlowMonitor,
                         slow_monitor,
                         G_TYPE_OBJECT,
                         G_IMPLEMENT_INTERFACE (G_TYPE_INITABLE, initable_init)
                             G_IMPLEMENT_INTERFACE (G_TYPE_MEMORY_MONITOR, NULL))

/* Under GLib's lock for classes, until a fork that did not wait would have happened. */
static void
slow_monitor_class_init (SlowMonitorClass *klass)
{
  gate_open (&has_begun);
  while (!g_atomic_int_get (&is_forking))
    g_usleep (1000);
  g_usleep (50000);
}

static void
slow_monitor_init (SlowMonitor *self)
{
  g_atomic_int_inc (&n_made);
}

static void
fork_and_use_types (void)
{
  pid_t child;
  int status;

  g_atomic_int_set (&is_forking, TRUE);
  child = fork ();
  if (child == 0)
    {
      alarm (20);
      g_type_class_ref (G_TYPE_LIST_STORE);
      _exit (0);
    }
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
}

static void
check_with_no_application (void)
{
  g_autoptr (GObject) own = NULL;

  gc_memory_monitor_consider (GC_MONITORED_HEAP_SIZE);
  fork_and_use_types ();
  g_assert_cmpint (n_made, ==, 0);

  own = g_object_new (slow_monitor_get_type (), NULL);
  g_assert_false (gc_memory_monitor_take_warning ());
  g_signal_emit_by_name (own, "low-memory-warning", G_MEMORY_MONITOR_WARNING_LEVEL_LOW);
  g_assert_true (gc_memory_monitor_take_warning ());
}

static void
check_fork_while_making (void)
{
  gc_memory_monitor_consider (GC_MONITORED_HEAP_SIZE);
  gate_wait (&has_begun);
  fork_and_use_types ();
  g_assert_cmpint (n_made, ==, 1);
}

static void
check_with_application (void)
{
  G_GNUC_UNUSED g_autoptr (GApplication) application = g_application_new (NULL, 0);

  check_fork_while_making ();
}

static void
check_with_toolkit (void)
{
  g_pointer_type_register_static ("GdkDisplay");
  check_fork_while_making ();
}

static void
run (gconstpointer check)
{
  if (in_subprocess (NULL))
    {
      g_io_extension_point_register (G_MEMORY_MONITOR_EXTENSION_POINT_NAME);
      g_io_extension_point_implement (G_MEMORY_MONITOR_EXTENSION_POINT_NAME,
                                      slow_monitor_get_type (), "slow", G_MAXINT);
      gc_heap_get_default ();
      ((GTestFunc) check) ();
      return;
    }
  g_test_trap_assert_passed ();
}

int
main (int argc, char **argv)
{
  g_setenv ("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", TRUE);
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/memory-monitor/no-application", check_with_no_application, run);
  g_test_add_data_func ("/memory-monitor/fork/application", check_with_application, run);
  g_test_add_data_func ("/memory-monitor/fork/toolkit", check_with_toolkit, run);
  return g_test_run ();
}
