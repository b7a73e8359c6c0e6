#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

#define GC_TYPE_WEAK_REF (gc_weak_ref_get_type ())

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcWeakRef, gc_weak_ref, GC, WEAK_REF, GcObject)

GCOBJ_AVAILABLE_IN_ALL
GcWeakRef *gc_weak_ref_new (gpointer target);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_weak_ref_get (GcWeakRef *self);

G_END_DECLS
