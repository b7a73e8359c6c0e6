/* What a report asks about Python's functions. These are members of GcCaptureRuntime. */
#pragma once

#include "native.h"

void gc_py_inspect_list_exit_handlers (GHashTable *functions);
char *gc_py_inspect_locate (gpointer node, guint *line);
char *gc_py_inspect_name_variable (gpointer node, guint index);
