/* The objects that other threads have passed to a call that is still under way.
 *
 * A thread of C's enters the heap before it changes what the collector can reach. One of an
 * interpreter's cannot be asked to: all its objects are within reach, and it lets go of the
 * interpreter's lock for each call. So its bridge notes those calls, and the tracers pass over
 * their arguments. The bridge's lock guards all of this.
 */
#pragma once

#include <glib-object.h>

#include "heap/base/export.h"

/* The caller keeps @object alive between the two. They nest. */
GC_PRIVATE_EXPORT void gc_other_threads_begin_use (GObject *object);
GC_PRIVATE_EXPORT void gc_other_threads_end_use (GObject *object);

/* For tracers. */
GC_PRIVATE_EXPORT gboolean gc_other_threads_use (GObject *object);
gboolean gc_other_threads_use_any (gboolean (*matches) (GObject *object));
