/* What the extension reads of PyGObject's private data, and the check that it is really there. */
#pragma once

#include "native.h"

/* Tries each assumption on a probe object. Returns the first that fails, or NULL. Nothing else here
 * may be used unless it has returned NULL. */
const char *gc_py_layout_check (void);

/* The wrapper of @object, borrowed, or NULL if it has none or that is being deallocated. */
PyObject *gc_py_peek_wrapper (GObject *object);

/* Has @object forget its wrapper, so that its toggle reference does nothing. */
void gc_py_forget_wrapper (GObject *object);

/* Whether the check has passed, and then which of the two kinds of PyGObject this is. */
gboolean gc_py_layout_is_known (void);
gboolean gc_py_uses_toggles (void);

/* Up to PyGObject 3.54 a wrapper with attributes has a toggle reference: its GObject owns it
 * whenever anything else owns the GObject. So has one that toggles.h keeps. */
gboolean gc_py_is_toggled (PyObject *wrapper);

/* There, too, a wrapper made by g_object_new() has a reference that belongs to nobody until Python
 * is first handed the object. Sinking drops it. */
gboolean gc_py_is_floating (PyObject *wrapper);
void gc_py_sink (PyObject *wrapper);

/* Before 3.44 such a wrapper also takes the GObject's floating reference, so that the C code that
 * made it has no reference to show. Whether it is certain that that code is through with it. */
gboolean gc_py_is_adopted (PyObject *wrapper);

/* From PyGObject 3.55 the GObject owns the attributes as well. Borrowed, or NULL. */
PyObject *gc_py_peek_attributes (GObject *object);

/* The PyGClosures that are invalidated when @object is finalized: its signal handlers. */
GSList *gc_py_peek_handlers (GObject *object);

/* The class of the wrapper that @object has or last had, or NULL. */
PyTypeObject *gc_py_peek_class (GObject *object);

/* The receiver, if @object is a bound introspected method that hides it from Python's collector. */
PyObject *gc_py_peek_receiver (PyObject *object);
