/* Keeps another thread's fork() out of the collector's calls to GLib.
 *
 * Those take GObject's global locks, and the bit locks of qdata, at moments when the program has no
 * reason to expect it. A child would find them held for good. So the fork waits until the heap's
 * thread is out of such work, and that waits for the fork before it goes on. Either may have
 * something that the other needs, so neither waits for ever. */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

/* After the heap and the records have started, so that a fork waits before it takes their locks. */
void gc_fork_gate_init (void);

/* Heap's thread, outside pauses, around such work. Calls nest, and each entry lets a fork through,
 * with the bridges stepped aside. */
GC_PRIVATE_EXPORT void gc_fork_gate_enter (void);
GC_PRIVATE_EXPORT void gc_fork_gate_leave (void);

/* For work that can be left for later, in code that may hold a lock which the fork needs. */
GC_PRIVATE_EXPORT gboolean gc_fork_gate_try_enter (void);

/* Any thread, before a fork and in the parent after it; calls nest. fork() makes them itself, but a
 * runtime has to make them earlier, when it can still let go of its lock. */
GC_PRIVATE_EXPORT void gc_fork_gate_close (GTimeSpan patience);
GC_PRIVATE_EXPORT void gc_fork_gate_open (void);
