#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-heap.h"
#include "gc-retaining-path.h"

G_BEGIN_DECLS

/**
 * GcSnapshotFlags:
 * @GC_SNAPSHOT_DEFAULT: no text but the names of types, fields, signals, attributes and functions
 * @GC_SNAPSHOT_STRINGS: also the contents of managed strings and the keys of maps and dictionaries
 *
 * What gc_heap_write_snapshot() includes.
 */
typedef enum
{
  GC_SNAPSHOT_DEFAULT = 0,
  GC_SNAPSHOT_STRINGS = 1 << 0,
} GcSnapshotFlags;

#define GC_TYPE_SNAPSHOT_FLAGS (gc_snapshot_flags_get_type ())

GCOBJ_AVAILABLE_IN_ALL
GType gc_snapshot_flags_get_type (void);

GCOBJ_AVAILABLE_IN_ALL
GcRetainingPath *gc_heap_find_retaining_path (GcHeap *heap, gpointer object, guint n_own_refs);

GCOBJ_AVAILABLE_IN_ALL
GVariant *gc_heap_take_census (GcHeap *heap);

GCOBJ_AVAILABLE_IN_ALL
gboolean
gc_heap_write_snapshot (GcHeap *heap, const char *filename, GcSnapshotFlags flags, GError **error);

#ifndef __GI_SCANNER__
/* For the macro below alone. */
GCOBJ_AVAILABLE_IN_ALL
void gc_assertion_collected (const char *domain,
                             const char *file,
                             int line,
                             const char *func,
                             const char *expression,
                             gpointer object);
#endif

/**
 * gc_assert_collected:
 * @object: (transfer full): any `GObject`
 *
 * For tests. Drops the caller's reference to @object, runs a full collection, and checks that
 * @object has been finalized. If not, it fails as `g_assert_true()` would, with the retaining path
 * as its message.
 */
#define gc_assert_collected(object)                                                                \
  gc_assertion_collected (G_LOG_DOMAIN, __FILE__, __LINE__, G_STRFUNC, #object, (object))

G_END_DECLS
