/* What _gcobj.inspection needs beyond the introspected API. */
#include "native.h"

#include <dlfcn.h>

#include "heap/base/world.h"
#include "inspect-trace.h"
#include "inspect/path.h"
#include "inspect/leak-check.h"
#include "trace.h"

#define CHECK_NAME "_gcobj_native.check"

static PyObject *
is_heap_thread (PyObject *module, PyObject *unused)
{
  return PyBool_FromLong (gc_world_is_heap_thread ());
}

/* Up to @n_own_refs of the references to @object that no other object owns are the asker's. */
static PyObject *
find_path (PyObject *object, guint n_own_refs)
{
  GcPathQuery query = { object, &gc_py_kind, .owned = object, .n_own_refs = n_own_refs };
  GcRetainingPath *path;
  PyThreadState *state;

  if (!gc_py_inspect_is_started ())
    return PyErr_Format (PyExc_RuntimeError, "Python objects cannot be traced with this PyGObject");

  if (gc_py_is_wrapper (object))
    {
      query.kind = NULL;
      if (!gc_py_parse_object (object, (GObject **) &query.target))
        return NULL;
    }
  else if (!PyObject_IS_GC (object))
    return PyErr_Format (PyExc_TypeError, "references to a %s are not traced",
                         Py_TYPE (object)->tp_name);

  state = PyEval_SaveThread ();
  path = gc_path_find (&query);
  PyEval_RestoreThread (state);

  if (path == NULL)
    Py_RETURN_NONE;
  return pyg_boxed_new (GC_TYPE_RETAINING_PATH, path, FALSE, TRUE);
}

/* Takes (object, globals), and no tuple of arguments: that would be what holds the object. */
static PyObject *
find_path_of_object (PyObject *module, PyObject *const *args, Py_ssize_t n_args)
{
  PyObject *path;

  if (n_args != 2)
    return PyErr_Format (PyExc_TypeError, "expected 2 arguments, not %zd", n_args);

  gc_py_inspect_ignore (args[1], args[0]);
  path = find_path (args[0], G_MAXUINT);
  gc_py_inspect_ignore (NULL, NULL);
  return path;
}

static PyObject *
find_path_of_referent (PyObject *module, PyObject *ref)
{
  g_autoptr (PyObject) object = PyObject_CallNoArgs (ref);

  if (object == NULL || object == Py_None)
    return g_steal_pointer (&object);
  return find_path (object, 1);
}

static void
free_check (PyObject *capsule)
{
  gc_leak_check_free (PyCapsule_GetPointer (capsule, CHECK_NAME));
}

static PyObject *
new_check (PyObject *module, PyObject *wrapper)
{
  GObject *object;

  if (!gc_py_parse_object (wrapper, &object))
    return NULL;
  return PyCapsule_New (gc_leak_check_new (object), CHECK_NAME, free_check);
}

static PyObject *
explain_check (PyObject *module, PyObject *capsule)
{
  GcLeakCheck *check = PyCapsule_GetPointer (capsule, CHECK_NAME);
  g_autofree char *text = NULL;
  PyThreadState *state;

  if (check == NULL)
    return NULL;

  state = PyEval_SaveThread ();
  text = gc_leak_check_explain (check);
  PyEval_RestoreThread (state);
  return Py_BuildValue ("z", text);
}

static PyObject *
get_library_path (PyObject *module, PyObject *unused)
{
  Dl_info library;

  dladdr (gc_path_find, &library);
  return PyUnicode_DecodeFSDefault (library.dli_fname);
}

static PyMethodDef functions[] = {
  { "get_library_path", get_library_path, METH_NOARGS },
  { "is_heap_thread", is_heap_thread, METH_NOARGS },
  { "find_path_of_object", (PyCFunction) (void (*) (void)) find_path_of_object, METH_FASTCALL },
  { "find_path_of_referent", find_path_of_referent, METH_O },
  { "new_check", new_check, METH_O },
  { "explain_check", explain_check, METH_O },
  { NULL },
};

int
gc_py_inspect_init (PyObject *module)
{
  return PyModule_AddFunctions (module, functions);
}
