/* Tells weak-handlers.h of the handlers that Python connects, and serves connect_weak(). */
#pragma once

#include "native.h"

int gc_py_connect_init (PyObject *module);
