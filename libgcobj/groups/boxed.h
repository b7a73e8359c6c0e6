/* Boxed values through which a GObject owns a runtime's objects, such as a Python object in a cell
 * or a closure that calls one. The holder's tracer knows the value, and the bridge its contents. */
#pragma once

#include "gc-tracer.h"
#include "heap/base/export.h"

/* Reports what would lose a reference if one copy of @boxed were freed. As a tracer. */
typedef void (*GcBoxedTraceFunc) (gpointer boxed, const char *name, GcVisitor *visitor);

/* Any thread, once for a type, for good. */
GC_PRIVATE_EXPORT void gc_boxed_register_tracer (GType type, GcBoxedTraceFunc func);

/* For a tracer that would have to copy the values to see them. */
GC_PRIVATE_EXPORT gboolean gc_boxed_is_traced (GType type);

/* The object that is being traced owns one copy of @boxed, which may be NULL. */
GC_PRIVATE_EXPORT void
gc_visitor_visit_boxed (GcVisitor *visitor, const char *name, GType type, gpointer boxed);

/* It owns the contents of @value, which may be unset. An object is reported as such. */
GC_PRIVATE_EXPORT void
gc_visitor_visit_value (GcVisitor *visitor, const char *name, const GValue *value);
