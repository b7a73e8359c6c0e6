/* The references to Python's objects that PyGObject's closures and atexit own. */
#pragma once

#include "inspect/holder-search.h"

/* For a GClosure that PyGObject has made, such as a handler's. */
void
gc_python_holders_claim_gclosure (GcHolderSearch *search, GcHolder holder, gconstpointer address);

/* Nothing lists the other callbacks, so this goes through all the heap, if an object of Python's
 * still lacks a holder. */
typedef struct _GcPythonHolders GcPythonHolders;

GcPythonHolders *gc_python_holders_new (GcHolderSearch *search);

/* Returns whether @address, the data of a callback, stands for a Python function. */
gboolean
gc_python_holders_claim_callback (GcPythonHolders *self, GcHolder holder, gconstpointer address);

/* Claims for the callbacks that are left and for atexit, and frees @self. */
void gc_python_holders_finish (GcPythonHolders *self);
