/* What a signal handler holds directly. */
#pragma once

#include "native.h"

/* A new list of the callable's `self`, closure cells, defaults and partial arguments, and of the
 * user data, without what can refer to nothing. A cell stands for itself, since what is in it may
 * change. Runs no Python code but its collector. NULL with an exception set. */
PyObject *gc_py_list_captures (const PyGClosure *closure);

/* The `self` of a bound method of any kind, borrowed, or NULL. */
PyObject *gc_py_peek_self (PyObject *callable);

/* Returns -1 with an exception set. */
int gc_py_captures_init (void);
