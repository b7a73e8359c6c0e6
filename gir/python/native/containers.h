/* Python's structures, which may be too long to trace or to free in one slice. */
#pragma once

#include "native.h"

#include "groups/bridge.h"

/* Whether @object is exactly a list, tuple, dictionary or set, with more than a few elements. */
gboolean gc_py_is_long_container (PyObject *object);

/* For such an object, reports what its tp_traverse would. */
void gc_py_trace_container (PyObject *container, GcVisitor *visitor);

/* See GcNodeKind. */
void gc_py_dismantle (gpointer node, GcRemainder *remainder);
