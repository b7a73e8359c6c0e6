#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

/**
 * GcTraceFunc:
 * @object: the instance to describe
 * @visitor: takes the references
 * @user_data: (closure): the data given to [func@GcObj.register_tracer]
 *
 * Calls [method@GcObj.Visitor.visit] once for each reference that @object owns.
 *
 * It runs on the heap's thread, inside a pause. It must not block, change any object, or make a
 * [class@GcObj.Object], and it must cope with an instance that has been disposed. Reporting too
 * little leaks. Reporting a reference that @object does not own can free a live object.
 */
typedef void (*GcTraceFunc) (GObject *object, GcVisitor *visitor, gpointer user_data);

GCOBJ_AVAILABLE_IN_ALL
void gc_visitor_visit (GcVisitor *visitor, const char *name, gpointer target);

GCOBJ_AVAILABLE_IN_ALL
guint gc_register_tracer (GType type, GcTraceFunc func, gpointer user_data, GDestroyNotify destroy);

GCOBJ_AVAILABLE_IN_ALL
void gc_unregister_tracer (guint id);

GCOBJ_AVAILABLE_IN_ALL
void gc_watch (gpointer object);

G_END_DECLS
