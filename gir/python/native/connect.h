/* Tells weak-handlers.h of the handlers that Python connects. */
#pragma once

#include "native.h"

int gc_py_connect_init (PyObject *module);
