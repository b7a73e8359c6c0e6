/* _gcobj_native: the part of the Python override that has to be written in C. */
#define GC_PY_DEFINES_API
#include "native.h"

int
gc_py_parse_object (PyObject *wrapper, GObject **object)
{
  if (!gc_py_is_wrapper (wrapper))
    {
      PyErr_Format (PyExc_TypeError, "expected a GObject, not %s", Py_TYPE (wrapper)->tp_name);
      return FALSE;
    }

  *object = pygobject_get (wrapper);
  if (*object == NULL)
    {
      PyErr_Format (PyExc_TypeError, "this %s is not initialized: call super().__init__() first",
                    Py_TYPE (wrapper)->tp_name);
      return FALSE;
    }
  return TRUE;
}

static PyModuleDef definition = {
  PyModuleDef_HEAD_INIT,
  .m_name = "_gcobj_native",
  .m_size = -1,
};

static int (*const parts[]) (PyObject *module) = {
  gc_py_arrays_init,     gc_py_bridge_init,      gc_py_builder_init, gc_py_callbacks_init,
  gc_py_classes_init,    gc_py_connect_init,     gc_py_exit_init,    gc_py_inspect_init,
  gc_py_properties_init, gc_py_replacement_init, gc_py_sharing_init, gc_py_toggles_init,
  gc_py_traversal_init,  gc_py_values_init,      gc_py_weak_init,
};

PyMODINIT_FUNC PyInit__gcobj_native (void);

PyMODINIT_FUNC
PyInit__gcobj_native (void)
{
  g_autoptr (PyObject) gobject = pygobject_init (3, 42, 0);
  g_autoptr (PyObject) module = gobject != NULL ? PyModule_Create (&definition) : NULL;

  for (gsize i = 0; module != NULL && i < G_N_ELEMENTS (parts); i++)
    if (parts[i](module) < 0)
      return NULL;
  return g_steal_pointer (&module);
}
