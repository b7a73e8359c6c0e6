/* Whether a collection has started inside a call to another library.
 *
 * Such a library emits signals, runs callbacks and releases objects half-way through changing its
 * private fields. Nothing in its structs shows that, but the return addresses on the stack do: a
 * library with no call in progress is not half-way through a change.
 */
#pragma once

#include "probe/library.h"

/* Heap's thread, with the bridges locked or in a probe. TRUE also if that cannot be ruled out. */
GC_PRIVATE_EXPORT gboolean gc_library_is_midway (GcLibrary *library);

/* The tracers that run next may have other callers than the last. */
void gc_callers_forget (void);
