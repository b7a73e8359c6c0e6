/* Python objects inside GValues and GClosures, and GValues inside Python objects. */
#pragma once

#include "native.h"

#include "gc-tracer.h"

/* Reports the contents of @object, if it is a GObject.Value that owns them. */
void gc_py_trace_value (PyObject *object, GcVisitor *visitor);
