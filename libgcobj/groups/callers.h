/* Whether a collection has started inside a call to another library.
 *
 * GTK and GIO release an object before they unlink it in many places, and its finalizer may
 * allocate or collect. Nothing in their structs shows that, but the return addresses on the stack
 * do: a library with no call in progress is not half-way through a change.
 */
#pragma once

#include "gc-tracer.h"
#include "heap/base/export.h"

/* Static, with only @function set. */
typedef struct
{
  GCallback function; /* any of the library's */

  guintptr start, end;
  guint64 examined_at;
  gboolean may_be_calling;
  gboolean is_releasing;
} GcLibrary;

/* For a tracer: whether the private structs of @library must not be read now.
 *
 * An allocation can happen anywhere, and a later collection will do, so any call in progress rules
 * them out. Idle time and requests do come from handlers and nested loops, and are refused only
 * inside a release that the library has called. */
GC_PRIVATE_EXPORT gboolean gc_library_may_be_midway (GcLibrary *library, GcVisitor *visitor);

/* Any thread. Names the function in which a runtime finalizes its objects. A toggle reference leads
 * there by a tail call, which leaves no g_object_unref() on the stack. */
GC_PRIVATE_EXPORT void gc_callers_set_release (GCallback function);

/* Heap's thread. The tracers that run next may have other callers than the last. */
void gc_callers_forget (void);
