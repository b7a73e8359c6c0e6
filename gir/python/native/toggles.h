/* Keeps a wrapper for as long as its GObject is in use.
 *
 * A managed field points to a GObject, where the attribute, list or dictionary that it replaces
 * points to the wrapper. PyGObject would let that die, with its __del__, weak references, __slots__
 * and id(). A toggle reference prevents it: PyGObject's own up to 3.54, and ours from then on. */
#pragma once

#include "native.h"

/* Runs no Python code. Does nothing to a wrapper that is kept already or is not initialized, nor
 * with a PyGObject that has failed its check. */
void gc_py_keep_wrapper (PyObject *wrapper);

/* Whether @wrapper has a toggle reference of ours. */
gboolean gc_py_has_own_toggle (PyObject *wrapper);

/* Makes that an ordinary reference again, for a wrapper that is about to let go of its GObject. */
void gc_py_remove_own_toggle (PyObject *wrapper);

/* See GcBridge. */
gboolean gc_py_has_bare_wrapper (GObject *object);
