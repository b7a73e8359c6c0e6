/* The end of a Python object that a confirmation has found dead, in the order that Python's own
 * collector keeps: weak references, finalizers, and attributes last. See GcNodeKind. */
#pragma once

#include "native.h"

/* Returns -1 with an exception set. */
int gc_py_teardown_init (void);

void gc_py_condemn (gpointer node);
gboolean gc_py_finalize (gpointer node);
void gc_py_clear (gpointer node);

/* Runs the callbacks of the weak references that gc_py_condemn() has cleared, and returns whether
 * there were any. */
gboolean gc_py_call_weak_callbacks (void);

/* See GcBridge. */
gboolean gc_py_needs_dispose (GObject *object);
