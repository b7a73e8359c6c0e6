/* Python objects as nodes of the graph, and the edges that lead to them from GObjects. */
#pragma once

#include "native.h"

#include "groups/bridge.h"

extern const GcNodeKind gc_py_kind;

void gc_py_trace_init (void);

/* Reports @edge, whose kind it fills in, unless the target is not worth following. */
void gc_py_visit (GcVisitor *visitor, GcEdgeInfo edge);

/* The tracer for every GObject: its wrapper, attributes, handlers and callbacks. */
void gc_py_trace_object (GObject *object, GcVisitor *visitor, gpointer unused);

/* Whether that would find anything but the wrapper. */
gboolean gc_py_owns_python_objects (GObject *object);

/* Calls @func with the address of each of @wrapper's __slots__. */
typedef void (*GcPySlotFunc) (const char *name, PyObject **slot, gpointer user_data);

void gc_py_foreach_slot (PyObject *wrapper, GcPySlotFunc func, gpointer user_data);
