/* The GIL, for code that GLib or the collector calls on any thread and at any time. */
#include "native.h"

#include "heap/base/world.h"

typedef struct Frame Frame;

struct Frame
{
  Frame *outer;
  gboolean has_gil;
  PyGILState_STATE state;
  PyObject *type, *value, *traceback;
  PyThreadState *set_aside;
};

static __thread Frame *innermost;
static __thread gboolean is_exiting_here;

void
gc_py_set_exiting (gboolean is_exiting)
{
  is_exiting_here = is_exiting;
}

static gboolean
may_use_python (void)
{
  return is_exiting_here || Py_IsInitialized ();
}

gboolean
gc_py_can_take_gil (void)
{
  return Py_IsInitialized () ||
         (gc_world_is_heap_thread () && PyGILState_GetThisThreadState () != NULL);
}

void
gc_py_lock (void)
{
  Frame *frame = g_new0 (Frame, 1);

  frame->outer = innermost;
  frame->has_gil = may_use_python ();
  if (frame->has_gil)
    {
      frame->state = PyGILState_Ensure ();
      PyErr_Fetch (&frame->type, &frame->value, &frame->traceback);
    }
  innermost = frame;
}

void
gc_py_unlock (void)
{
  g_autofree Frame *frame = innermost;

  innermost = frame->outer;
  if (frame->has_gil)
    {
      PyErr_Restore (frame->type, frame->value, frame->traceback);
      PyGILState_Release (frame->state);
    }
}

/* PyGILState_Check() says yes on every thread once there has been a subinterpreter. */
gboolean
gc_py_has_gil (void)
{
  PyThreadState *own = may_use_python () ? PyGILState_GetThisThreadState () : NULL;

  return own != NULL && own == _PyThreadState_UncheckedGet ();
}

void
gc_py_step_aside (void)
{
  Frame *frame = g_new0 (Frame, 1);

  frame->outer = innermost;
  if (gc_py_has_gil ())
    frame->set_aside = PyEval_SaveThread ();
  innermost = frame;
}

void
gc_py_step_back (void)
{
  g_autofree Frame *frame = innermost;

  innermost = frame->outer;
  if (frame->set_aside != NULL)
    PyEval_RestoreThread (frame->set_aside);
}

gboolean
gc_py_is_locked (void)
{
  return innermost != NULL && innermost->has_gil;
}
