#pragma once

#include "groups/bridge.h"

/* Reports the callbacks that @object owns. */
void gc_py_trace_callbacks (GObject *object, GcVisitor *visitor);
