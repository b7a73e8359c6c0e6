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

/* Calls do_dispose() unless that has been done for the GObject before, and returns whether it did.
 * An exception is reported. */
gboolean gc_py_call_do_dispose (PyObject *wrapper);

/* Any thread. These take the GIL and put a pending exception aside, and nest. Once the interpreter
 * has begun to shut down they do nothing, and gc_py_is_locked() says so: nothing of Python's may be
 * touched then. */
void gc_py_lock (void);
void gc_py_unlock (void);
gboolean gc_py_is_locked (void);

/* Any thread: whether PyGILState_Ensure() is safe. On the thread that shuts Python down it stays so
 * while the modules go, when bookkeeping must not be missed: collections come after that. */
gboolean gc_py_can_take_gil (void);

/* While this is set, they go on working on the calling thread, which is shutting Python down. */
void gc_py_set_exiting (gboolean is_exiting);

/* Any thread. These let go of the GIL if the thread has it, and nest with the two above. */
void gc_py_step_aside (void);
void gc_py_step_back (void);
gboolean gc_py_has_gil (void);

/* From now on the tracers hear of the calls that other threads make. -1 with an exception set. */
int gc_py_calls_start (void);

/* Each file adds its functions to the module. They return -1 with an exception set. */
int gc_py_arrays_init (PyObject *module);
int gc_py_bridge_init (PyObject *module);
int gc_py_builder_init (PyObject *module);
int gc_py_callbacks_init (PyObject *module);
int gc_py_classes_init (PyObject *module);
int gc_py_connect_init (PyObject *module);
int gc_py_exit_init (PyObject *module);
int gc_py_inspect_init (PyObject *module);
int gc_py_properties_init (PyObject *module);
int gc_py_replacement_init (PyObject *module);
int gc_py_sharing_init (PyObject *module);
int gc_py_toggles_init (PyObject *module);
int gc_py_traversal_init (PyObject *module);
int gc_py_values_init (PyObject *module);
int gc_py_weak_init (PyObject *module);
