/* What every file of the extension includes first. Unless it says otherwise, a function of the
 * extension needs the GIL. */
#pragma once

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#ifndef GC_PY_DEFINES_API
#define NO_IMPORT_PYGOBJECT
#endif
#include <pygobject.h>

static inline void
gc_py_release (PyObject *object)
{
  Py_DECREF (object);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PyObject, gc_py_release)

static inline gboolean
gc_py_is_wrapper (PyObject *object)
{
  return PyObject_TypeCheck (object, &PyGObject_Type);
}

/* A converter for "O&": the GObject of a wrapper that has been initialized. */
int gc_py_parse_object (PyObject *wrapper, GObject **object);

/* Each file adds its functions to the module. They return -1 with an exception set. */
int gc_py_classes_init (PyObject *module);
