/* Python's heap as retaining paths and snapshots see it: all of it, and with names. */
#pragma once

#include "native.h"

#include "groups/bridge.h"

/* Once the bridge has started. */
void gc_py_inspect_start (void);
gboolean gc_py_inspect_is_started (void);

/* Whether @visitor is that of a capture. */
gboolean gc_py_is_inspecting (GcVisitor *visitor);

/* Leaves out the edges from the dictionary @globals to @object, until it is called with NULLs. */
void gc_py_inspect_ignore (PyObject *globals, PyObject *object);

/* The edges of @object, which is not a wrapper and supports Python's collector. */
void gc_py_inspect_trace (PyObject *object, GcVisitor *visitor);

/* Reports @edge. If it is the only one to a dictionary of attributes, those are reported instead,
 * as edges of their owner. */
void gc_py_inspect_visit (GcVisitor *visitor, const GcEdgeInfo *edge);

/* The signal that @closure handles, or NULL. */
const char *gc_py_inspect_name_signal (GObject *object, GClosure *closure);

/* For GcNodeKind. */
gsize gc_py_inspect_size (gpointer node);
char *gc_py_inspect_label (gpointer node);
