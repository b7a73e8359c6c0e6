/* The calls of GcObj.Array that loops make, without the cost of introspection. */
#include "native.h"

#include "gc-array.h"
#include "toggles.h"

static GListModel *
parse_array (PyObject *const *args, Py_ssize_t n_args, Py_ssize_t n_expected)
{
  GObject *object;

  if (n_args != n_expected)
    PyErr_Format (PyExc_TypeError, "expected %zd arguments, not %zd", n_expected, n_args);
  else if (!gc_py_parse_object (args[0], &object))
    return NULL;
  else if (!GC_IS_ARRAY (object))
    PyErr_Format (PyExc_TypeError, "expected a GcArray, not %s", G_OBJECT_TYPE_NAME (object));
  else
    return (GListModel *) object;
  return NULL;
}

static PyObject *
array_length (PyObject *module, PyObject *const *args, Py_ssize_t n_args)
{
  GListModel *array = parse_array (args, n_args, 1);

  return array != NULL ? PyLong_FromUnsignedLong (gc_array_get_length ((GcArray *) array)) : NULL;
}

static PyObject *
array_get (PyObject *module, PyObject *const *args, Py_ssize_t n_args)
{
  GListModel *array = parse_array (args, n_args, 2);
  size_t position = array != NULL ? PyLong_AsSize_t (args[1]) : 0;
  g_autoptr (GObject) item = NULL;

  if (PyErr_Occurred ())
    return NULL;

  item = g_list_model_get_item (array, MIN (position, G_MAXUINT));
  return pygobject_new (item);
}

static PyObject *
array_try_append (PyObject *module, PyObject *const *args, Py_ssize_t n_args)
{
  GListModel *array = parse_array (args, n_args, 2);
  PyThreadState *thread;
  GObject *item;

  if (array == NULL)
    return NULL;

  item = gc_py_is_wrapper (args[1]) ? pygobject_get (args[1]) : NULL;
  if (!G_TYPE_CHECK_INSTANCE_TYPE (item, g_list_model_get_item_type (array)))
    Py_RETURN_FALSE;

  gc_py_keep_wrapper (args[1]);

  /* The store may wait for a pause to end, or for an entered thread that needs the GIL. */
  thread = PyEval_SaveThread ();
  gc_array_append ((GcArray *) array, item);
  PyEval_RestoreThread (thread);
  Py_RETURN_TRUE;
}

static PyMethodDef functions[] = {
  { "array_get", (PyCFunction) (GCallback) array_get, METH_FASTCALL },
  { "array_length", (PyCFunction) (GCallback) array_length, METH_FASTCALL },
  { "array_try_append", (PyCFunction) (GCallback) array_try_append, METH_FASTCALL },
  { NULL },
};

int
gc_py_arrays_init (PyObject *module)
{
  return PyModule_AddFunctions (module, functions);
}
