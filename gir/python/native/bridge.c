/* Makes Python's heap a part of the survey. */
#include "native.h"

#include "builder.h"
#include "gc-heap.h"
#include "inspect-trace.h"
#include "layout.h"
#include "sharing.h"
#include "teardown.h"
#include "toggles.h"
#include "trace.h"
#include "wrappers.h"

static gboolean is_started;

static void
prepare (void)
{
  if (!gc_py_is_locked ())
    return;

  gc_py_builder_resolve ();
  gc_py_wrappers_prepare ();
}

/* A subclass runs code of its own before the dealloc that takes it out of the set. */
static void
visit_seed (gpointer wrapper, GcVisitor *visitor)
{
  if (gc_py_is_locked () && Py_REFCNT ((PyObject *) wrapper) > 0)
    gc_py_visit (visitor, (GcEdgeInfo){ .target = wrapper });
}

/* Python runs finalizers while a dead wrapper is untracked and still known to its GObject. The
 * toggle has then revived it, and would deallocate it a second time. */
static void
found (GObject *object)
{
  PyObject *wrapper = gc_py_has_gil () ? gc_py_peek_wrapper (object) : NULL;

  if (wrapper != NULL && gc_py_is_toggled (wrapper) && Py_REFCNT (wrapper) == 1 &&
      !PyObject_GC_IsTracked (wrapper))
    {
      gc_py_forget_wrapper (object);
      Py_SET_REFCNT (wrapper, 0);
    }
}

static GcBridge bridge = {
  .lock = gc_py_lock_for_collection,
  .unlock = gc_py_unlock,
  .step_aside = gc_py_step_aside,
  .step_back = gc_py_step_back,
  .prepare = prepare,
  .visit_seed = visit_seed,
  .found = found,
  .needs_dispose = gc_py_needs_dispose,
  .has_bare_wrapper = gc_py_has_bare_wrapper,
};

/* Releasing a GObject that Python has touched would call into an interpreter that is gone. */
static void
stop_for_good (void)
{
  gc_heap_inhibit (gc_heap_get_default ());
}

static PyObject *
start_bridge (PyObject *module, PyObject *unused)
{
  const char *failure = is_started ? NULL : gc_py_layout_check ();

  if (failure != NULL)
    return PyUnicode_FromString (failure);

  if (!is_started)
    {
      if (gc_py_teardown_init () < 0 || gc_py_calls_start () < 0)
        return NULL;

      is_started = TRUE;
      gc_py_trace_init ();
      gc_py_wrappers_init ();
      gc_py_inspect_start ();
      gc_register_tracer (G_TYPE_OBJECT, gc_py_trace_object, NULL, NULL);
      bridge.seeds = gc_py_wrappers_get ();
      gc_register_bridge (&bridge);
      Py_AtExit (stop_for_good);
    }
  Py_RETURN_NONE;
}

static PyObject *
watch_wrappers (PyObject *module, PyObject *unused)
{
  if (is_started && gc_py_wrappers_track_all () < 0)
    return NULL;
  return PyBool_FromLong (is_started);
}

static PyMethodDef functions[] = {
  { "start_bridge", start_bridge, METH_NOARGS },
  { "watch_wrappers", watch_wrappers, METH_NOARGS },
  { NULL },
};

int
gc_py_bridge_init (PyObject *module)
{
  return PyModule_AddFunctions (module, functions);
}
