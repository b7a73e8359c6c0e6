/* tp_traverse, held to what an edge must be: one counted reference. */
#pragma once

#include "native.h"

/* Whether @object, which is no wrapper, may be a node. It must be of a container type. */
gboolean gc_py_may_traverse (PyObject *object);

/* Whether Python's own collector has found @object dead, and is finalizing or clearing it now. */
gboolean gc_py_is_pythons_garbage (PyObject *object);

/* Visits counted references of @object, perhaps not all. The results of @visit are ignored. */
void gc_py_traverse (PyObject *object, visitproc visit, void *data);
