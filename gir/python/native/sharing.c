#include "sharing.h"

#include "groups/fork-gate.h"
#include "heap/base/events.h"
#include "heap/base/world.h"

/* Teardown lets go of the GIL for each object. Beside a busy thread, getting it back takes a whole
 * switch interval, which is 5 ms unless it is shortened. In microseconds. */
#define SHORT_INTERVAL 20

/* A thread can make garbage faster than a collector that shares the GIL with it gets through. So
 * after this many wrappers it waits while the collector is at work, but not for ever. */
#define WRAPPERS_PER_TURN 512
#define NAP G_TIME_SPAN_MILLISECOND
#define MAX_NAPS 50

#define FORK_PATIENCE G_TIME_SPAN_SECOND

static PyObject *get_interval, *set_interval;
static long usual_interval; /* 0 unless it has been shortened */
static gboolean restoring_is_pending;

static PyObject *gc_callbacks;
static PyObject *worker_hook;
static PyObject *hook_caller; /* for gc_callbacks */
static guint n_made, n_unattended;
static gint64 attended_at;

static guint n_signs_of_work; /* atomic, like the next */
static gboolean is_waiting_for_gil;

static long
read_interval (void)
{
  g_autoptr (PyObject) seconds = PyObject_CallNoArgs (get_interval);

  return seconds != NULL ? (long) (PyFloat_AsDouble (seconds) * G_USEC_PER_SEC + 0.5) : 0;
}

static void
write_interval (long interval)
{
  Py_XDECREF (PyObject_CallFunction (set_interval, "d", ((double) interval + 0.5) / 1e6));
}

static void
restore_interval (void)
{
  if (usual_interval != 0 && read_interval () == SHORT_INTERVAL)
    write_interval (usual_interval);
  usual_interval = 0;
}

static int
restore_between_bytecodes (void *unused)
{
  restoring_is_pending = FALSE;
  restore_interval ();
  return 0;
}

static void
on_work_done (const GcEvent *event, gpointer unused)
{
  if (event->work != GC_WORK_SURVEY && event->work != GC_WORK_TEARDOWN)
    return;

  g_atomic_int_inc (&n_signs_of_work);
  if (usual_interval == 0)
    return;

  gc_py_lock ();
  if (gc_py_is_locked ())
    restore_interval ();
  gc_py_unlock ();
}

static gboolean
has_other_threads (void)
{
  PyThreadState *own = PyThreadState_Get ();

  return PyInterpreterState_ThreadHead (PyInterpreterState_Get ()) != own ||
         PyThreadState_Next (own) != NULL;
}

void
gc_py_lock_for_collection (void)
{
  static gboolean is_listening;
  long interval;

  if (!is_listening)
    gc_events_listen (on_work_done, NULL);
  is_listening = TRUE;

  g_atomic_int_set (&is_waiting_for_gil, TRUE);
  gc_py_lock ();
  g_atomic_int_inc (&n_signs_of_work);
  g_atomic_int_set (&is_waiting_for_gil, FALSE);
  if (!gc_py_is_locked ())
    return;

  gc_py_note_attention ();
  if (usual_interval != 0 || !has_other_threads () ||
      (interval = read_interval ()) <= SHORT_INTERVAL)
    return;

  /* An inspection ends with no event, but returns to Python. */
  if (!restoring_is_pending)
    restoring_is_pending = Py_AddPendingCall (restore_between_bytecodes, NULL) == 0;
  if (restoring_is_pending)
    {
      usual_interval = interval;
      write_interval (SHORT_INTERVAL);
    }
}

void
gc_py_note_attention (void)
{
  n_unattended = 0;
}

void
gc_py_note_managed_wrapper (void)
{
  if (hook_caller == NULL || gc_world_is_heap_thread ())
    return;

  if (n_unattended++ == 0)
    attended_at = g_get_monotonic_time ();
  if (++n_made % WRAPPERS_PER_TURN == 0 && PyList_Append (gc_callbacks, hook_caller) < 0)
    PyErr_Clear ();
}

static PyObject *
make_way (PyObject *module, PyObject *unused)
{
  static __thread guint n_seen;
  PyThreadState *thread = PyEval_SaveThread ();

  for (guint i = 0; i < MAX_NAPS; i++)
    {
      guint n_signs = g_atomic_int_get (&n_signs_of_work);

      if (n_signs == n_seen && !g_atomic_int_get (&is_waiting_for_gil))
        break;
      n_seen = n_signs;
      g_usleep (NAP);
    }
  PyEval_RestoreThread (thread);
  Py_RETURN_NONE;
}

static PyObject *
call_worker_hook (PyObject *unused, PyObject *args)
{
  for (Py_ssize_t i = PyList_GET_SIZE (gc_callbacks); i-- > 0;)
    if (PyList_GET_ITEM (gc_callbacks, i) == hook_caller &&
        PySequence_DelItem (gc_callbacks, i) < 0)
      return NULL;
  return PyObject_CallNoArgs (worker_hook);
}

static PyObject *
set_worker_hook (PyObject *module, PyObject *args)
{
  static PyMethodDef definition = { "gcobj_make_way", call_worker_hook, METH_VARARGS };
  PyObject *list, *hook;

  if (!PyArg_ParseTuple (args, "O!O", &PyList_Type, &list, &hook))
    return NULL;

  Py_XSETREF (gc_callbacks, Py_NewRef (list));
  Py_XSETREF (worker_hook, Py_NewRef (hook));
  if (hook_caller == NULL)
    {
      hook_caller = PyCFunction_New (&definition, NULL);
      if (hook_caller == NULL)
        return NULL;

      /* It joins the list from tp_traverse, while Python's collector is counting the references to
       * all that it tracks. One to an untracked object changes nothing that it sees. */
      PyObject_GC_UnTrack (hook_caller);
    }
  Py_RETURN_NONE;
}

static PyObject *
get_unattended (PyObject *module, PyObject *unused)
{
  return Py_BuildValue ("Id", n_unattended,
                        (double) (g_get_monotonic_time () - attended_at) / G_USEC_PER_SEC);
}

static PyObject *
before_fork (PyObject *module, PyObject *unused)
{
  gc_py_step_aside ();
  gc_fork_gate_close (FORK_PATIENCE);
  gc_py_step_back ();
  Py_RETURN_NONE;
}

static PyObject *
after_fork_in_parent (PyObject *module, PyObject *unused)
{
  gc_fork_gate_open ();
  Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
  { "after_fork_in_parent", after_fork_in_parent, METH_NOARGS },
  { "before_fork", before_fork, METH_NOARGS },
  { "get_unattended", get_unattended, METH_NOARGS },
  { "make_way", make_way, METH_NOARGS },
  { "set_worker_hook", set_worker_hook, METH_VARARGS },
  { NULL },
};

int
gc_py_sharing_init (PyObject *module)
{
  g_autoptr (PyObject) sys = PyImport_ImportModule ("sys");

  get_interval = sys != NULL ? PyObject_GetAttrString (sys, "getswitchinterval") : NULL;
  set_interval = get_interval != NULL ? PyObject_GetAttrString (sys, "setswitchinterval") : NULL;
  return set_interval != NULL ? PyModule_AddFunctions (module, functions) : -1;
}
