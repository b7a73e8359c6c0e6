/* The calls of GcObj.Array that loops make, without the cost of introspection. */
#pragma once

#include "native.h"

int gc_py_arrays_init (PyObject *module);
