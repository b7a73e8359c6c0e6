/* The collections at Python's exit, and in a child of fork().
 *
 * Plain PyGObject frees an object when its last reference goes, and Python lets go of its globals
 * as it exits, so programs count on a file in an attribute being flushed. A stored GcObject waits
 * for a collection instead. One runs with the atexit handlers, and one after each of the three
 * stages in which modules go. */
#include "native.h"

#include <pthread.h>

#include "gc-heap.h"
#include "groups/bridge.h"
#include "heap/base/world.h"
#include "heap/collector.h"

#define N_TRIES 20

static gboolean is_exiting;
static gboolean is_forked_child;

/* Plain PyGObject would leave dead widgets alone. It is too late to tear them down in a program
 * that is ending, and a child shares its parent's connection to the display. */
static gboolean
keeps_widgets (GObject *widget)
{
  return is_exiting || is_forked_child;
}

static void
on_fork_in_child (void)
{
  is_forked_child = TRUE;
}

/* By now an entered thread may never run again. */
static gboolean
can_pause (void)
{
  for (guint i = 0; i < N_TRIES; i++)
    {
      if (gc_world_try_stop ())
        {
          gc_world_resume ();
          return TRUE;
        }
      g_usleep (G_TIME_SPAN_MILLISECOND);
    }
  return FALSE;
}

/* Its pins would outlast the interpreter. */
static void
finish_what_is_under_way (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  if (status.phase == GC_PHASE_SURVEY)
    gc_collector_finish ();
  for (guint i = 0; i < N_TRIES && !gc_collector_tear_down (GC_NO_DEADLINE); i++)
    ;
}

static void
collect (void)
{
  GcHeap *heap = gc_heap_get_default ();

  if (!gc_world_is_heap_thread ())
    return;

  is_exiting = TRUE;
  gc_py_set_exiting (TRUE);
  gc_py_lock ();
  gc_py_step_aside ();
  if (can_pause ())
    {
      if (gc_heap_count_instances (heap, GC_TYPE_OBJECT) > 0)
        gc_heap_collect (heap, GC_COLLECT_FULL);
      else
        finish_what_is_under_way ();
    }
  gc_py_step_back ();
  gc_py_unlock ();
  gc_py_set_exiting (FALSE);
  is_exiting = FALSE;
}

static void
on_marker_freed (PyObject *marker)
{
  collect ();
}

static int
plant_marker (PyObject *module, const char *name)
{
  g_autoptr (PyObject) marker = PyCapsule_New (module, NULL, on_marker_freed);

  return PyModule_AddObjectRef (module, name, marker);
}

static PyObject *
collect_at_exit (PyObject *module, PyObject *unused)
{
  g_autoptr (PyObject) sys = PyImport_ImportModule ("sys");
  PyObject *newest = sys != NULL ? PyImport_AddModule ("_gcobj_exit") : NULL;

  collect ();

  /* Python first drops all modules and collects. Then it empties those that are still there, the
   * newest first and sys last. In each, the names with an underscore go before the rest. */
  if (newest == NULL || plant_marker (Py_NewRef (newest), "_gcobj_exit") < 0 ||
      plant_marker (sys, "_gcobj_exit") < 0 || plant_marker (sys, "gcobj_exit") < 0)
    return NULL;
  Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
  { "collect_at_exit", collect_at_exit, METH_NOARGS },
  { NULL },
};

int
gc_py_exit_init (PyObject *module)
{
  pthread_atfork (NULL, NULL, on_fork_in_child);
  gc_register_keeper (G_TYPE_INITIALLY_UNOWNED, keeps_widgets);
  return PyModule_AddFunctions (module, functions);
}
