/* Whatever Python the process has, through the functions of its stable ABI. */
#pragma once

#include "leaks/observations.h"

/* Without an interpreter the other functions do nothing. */
void gc_python_find (void);
gboolean gc_python_is_found (void);

/* Any thread. Fills in the callers, other than PyGObject's own, and returns their number. */
gsize gc_python_get_frames (GcFrame *frames, gsize max_frames);

/* Calls @on_register with each function that atexit is given, and @on_exit before any of them. */
void gc_python_observe_exit (void (*on_register) (gpointer function), void (*on_exit) (void));

/* Runs @code with the global `path`. Returns NULL, or the text of its exception. */
char *gc_python_run (const char *code, const char *path);
