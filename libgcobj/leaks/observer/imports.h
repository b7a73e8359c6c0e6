/* Takes over the calls that the program's own modules make to a library, in their tables of
 * imported functions. The calls that GLib and GTK make cost what they did. */
#pragma once

#include "inspect/modules.h"

typedef struct
{
  const char *name;
  gpointer replacement;
  gpointer original; /* the address of a variable, which is set before the first call */
  GcModuleKind in;   /* GC_MODULE_SYSTEM stands for both of the others */
} GcImport;

/* @imports ends with one that has no name, and must last for good. */
void gc_imports_replace (const GcImport *imports);

/* On GTK's thread. Does the same for the modules that have been loaded since. */
void gc_imports_update (void);

/* Any thread. Whether some of the program is in Rust or C++, whose bindings are compiled into it,
 * so that its own code is several frames away from a call. */
gboolean gc_imports_has_bindings (void);

/* Any thread. */
gboolean gc_imports_is_program (gconstpointer address);
