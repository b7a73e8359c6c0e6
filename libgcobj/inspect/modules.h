/* The executable and the shared libraries of the process, and whose code each is. */
#pragma once

#include <glib.h>
#include <link.h>

typedef enum
{
  GC_MODULE_PROGRAM,
  GC_MODULE_SYSTEM,    /* the C library, GLib, GTK and what is installed beside them, and ours */
  GC_MODULE_PYGOBJECT, /* its extension */
} GcModuleKind;

typedef struct
{
  GcModuleKind kind;
  const char *path; /* interned; empty for the executable */
  guintptr start, end;
  guintptr code_start, code_end;
  guintptr data_start, data_end; /* its variables, from an aligned word */
  guintptr relro_start, relro_end;
  guintptr bias;
  const ElfW (Dyn) * dynamic;
} GcModule;

/* An array of GcModule. */
GArray *gc_modules_list (void);

/* NULL if @address is in none. */
const GcModule *gc_modules_find (const GArray *modules, gconstpointer address);

/* The same for a function. */
const GcModule *gc_modules_find_code (const GArray *modules, gconstpointer address);

/* A handle for dlsym() and dlclose(), or NULL unless the library is loaded already. @soname may be
 * a path. */
gpointer gc_modules_open (const char *soname);

/* NULL if the module of @handle is not among @modules. */
const GcModule *gc_modules_find_by_handle (const GArray *modules, gpointer handle);

/* A symbol of a library that is loaded already, in whatever scope. NULL if either is missing. */
gpointer gc_modules_lookup (const char *soname, const char *symbol);
