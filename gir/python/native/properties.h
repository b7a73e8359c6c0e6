/* GcObj.Property: reading, writing and constructing without a line of Python. */
#pragma once

#include "native.h"

/* For a class that leaves its properties to GcObj.Property and PyGObject. Those of any other class
 * go through its do_set_property() and do_get_property(). */
void gc_py_properties_take_over (GObjectClass *klass);
