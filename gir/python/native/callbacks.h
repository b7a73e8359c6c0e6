#pragma once

#include "groups/bridge.h"

gboolean gc_py_has_callbacks (GObject *object);

/* Reports the callbacks that @object owns. */
void gc_py_trace_callbacks (GObject *object, GcVisitor *visitor);
