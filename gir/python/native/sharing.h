/* The collector beside Python's other threads. */
#pragma once

#include "native.h"

/* Heap's thread: gc_py_lock(), for a piece of work that will need the GIL again and again. */
void gc_py_lock_for_collection (void);

/* The wrapper of a GcObject has lasted long enough to be noticed. May be called in tp_traverse. */
void gc_py_note_managed_wrapper (void);

/* The heap's thread has had a chance to collect. */
void gc_py_note_attention (void);
