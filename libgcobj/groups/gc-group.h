#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

#define GC_TYPE_GROUP (gc_group_get_type ())

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcGroup, gc_group, GC, GROUP, GObject)

GCOBJ_AVAILABLE_IN_ALL
GcGroup *gc_group_new (void);

GCOBJ_AVAILABLE_IN_ALL
void gc_group_add (GcGroup *group, gpointer object);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_group_remove (GcGroup *group, gpointer object);

G_END_DECLS
