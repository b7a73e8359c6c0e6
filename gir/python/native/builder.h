#pragma once

/* Finds the owners of the handlers that living GtkBuilders have connected. Not for a pause. */
void gc_py_builder_resolve (void);
