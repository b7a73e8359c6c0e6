#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include <glib-object.h>

#include "gc-visibility.h"

G_BEGIN_DECLS

/**
 * GcCollectKind:
 * @GC_COLLECT_YOUNG: collects the objects that were made recently
 * @GC_COLLECT_FULL: collects the whole heap, and the object groups
 * @GC_COLLECT_COMPACT: a full collection that also compacts the backing stores of collections and
 *   returns free memory to the system
 *
 * How much gc_heap_collect() does.
 */
typedef enum
{
  GC_COLLECT_YOUNG,
  GC_COLLECT_FULL,
  GC_COLLECT_COMPACT,
} GcCollectKind;

#define GC_TYPE_COLLECT_KIND (gc_collect_kind_get_type ())
#define GC_TYPE_HEAP (gc_heap_get_type ())

GCOBJ_AVAILABLE_IN_ALL
GType gc_collect_kind_get_type (void);

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcHeap, gc_heap, GC, HEAP, GObject)

GCOBJ_AVAILABLE_IN_ALL
GcHeap *gc_heap_get_default (void);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_collect (GcHeap *heap, GcCollectKind kind);

GCOBJ_AVAILABLE_IN_ALL
gsize gc_heap_count_instances (GcHeap *heap, GType type);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_attach (GcHeap *heap, GMainContext *context);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_enter (GcHeap *heap);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_leave (GcHeap *heap);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_inhibit (GcHeap *heap);

GCOBJ_AVAILABLE_IN_ALL
void gc_heap_uninhibit (GcHeap *heap);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_heap_notify_idle (GcHeap *heap, gint64 deadline);

G_END_DECLS
