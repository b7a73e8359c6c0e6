#include "captures.h"

#include "layout.h"

/* Of partials and methods inside each other. A partial can be made to contain itself. */
#define MAX_DEPTH 8

static PyTypeObject *partial_type;

PyObject *
gc_py_peek_self (PyObject *callable)
{
  PyObject *self;

  if (PyMethod_Check (callable))
    return PyMethod_GET_SELF (callable);
  if (!PyCFunction_Check (callable))
    return gc_py_peek_receiver (callable);

  self = PyCFunction_GET_SELF (callable);
  return self != NULL && !PyModule_Check (self) ? self : NULL;
}

static gboolean
add (PyObject *captures, PyObject *object)
{
  return object == NULL || (!PyObject_IS_GC (object) && gc_py_peek_receiver (object) == NULL) ||
         PyList_Append (captures, object) == 0;
}

/* @values is a tuple, a dictionary or NULL. */
static gboolean
add_all (PyObject *captures, PyObject *values)
{
  Py_ssize_t position = 0;
  PyObject *value;

  if (values != NULL && PyTuple_Check (values))
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE (values); i++)
      if (!add (captures, PyTuple_GET_ITEM (values, i)))
        return FALSE;

  while (values != NULL && PyDict_Next (values, &position, NULL, &value))
    if (!add (captures, value))
      return FALSE;
  return TRUE;
}

static gboolean
add_callable (PyObject *captures, PyObject *callable, int depth)
{
  PyObject *self = gc_py_peek_self (callable);

  if (depth == MAX_DEPTH)
    return add (captures, callable);

  if (self != NULL)
    return add (captures, self) &&
           (!PyMethod_Check (callable) ||
            add_callable (captures, PyMethod_GET_FUNCTION (callable), depth + 1));

  if (PyFunction_Check (callable))
    return add_all (captures, PyFunction_GET_CLOSURE (callable)) &&
           add_all (captures, PyFunction_GET_DEFAULTS (callable)) &&
           add_all (captures, PyFunction_GET_KW_DEFAULTS (callable));

  if (Py_IS_TYPE (callable, partial_type))
    {
      g_autoptr (PyObject) func = PyObject_GetAttrString (callable, "func");
      g_autoptr (PyObject) args = func ? PyObject_GetAttrString (callable, "args") : NULL;
      g_autoptr (PyObject) keywords = args ? PyObject_GetAttrString (callable, "keywords") : NULL;

      return keywords != NULL && add_callable (captures, func, depth + 1) &&
             add_all (captures, args) && add_all (captures, keywords);
    }
  return add (captures, callable);
}

PyObject *
gc_py_list_captures (const PyGClosure *closure)
{
  g_autoptr (PyObject) captures = PyList_New (0);

  if (captures == NULL || !add_callable (captures, closure->callback, 0) ||
      !add_all (captures, closure->extra_args) || !add (captures, closure->swap_data))
    return NULL;
  return g_steal_pointer (&captures);
}

int
gc_py_captures_init (void)
{
  g_autoptr (PyObject) functools = PyImport_ImportModule ("functools");

  if (functools != NULL)
    partial_type = (PyTypeObject *) PyObject_GetAttrString (functools, "partial");
  return partial_type != NULL ? 0 : -1;
}
