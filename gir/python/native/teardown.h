/* The end of a Python object that a confirmation has found dead, in the order that Python's own
 * collector keeps: weak references, finalizers, and attributes last. See GcNodeKind. */
#pragma once

#include "native.h"

/* Returns -1 with an exception set. */
int gc_py_teardown_init (void);

void gc_py_condemn (gpointer node);
gboolean gc_py_finalize (gpointer node);
void gc_py_clear (gpointer node);

/* Ends what gc_py_condemn() has begun, if it has: the node is released or spared. Runs user code.
 */
void gc_py_before_unpin (PyObject *object);

/* For a wrapper that is being deallocated. */
void gc_py_forget_condemned (PyObject *wrapper);

/* Drops, without the GIL, the reference of a wrapper that has gone with its attributes. A
 * weak_ref() returns None meanwhile. */
void gc_py_unref_last (GObject *object);

/* See GcBridge. */
gboolean gc_py_needs_dispose (GObject *object);
