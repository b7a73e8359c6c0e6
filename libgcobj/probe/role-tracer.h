/* Following the roles that have been confirmed. */
#pragma once

#include "probe/owners.h"

/* The GcTraceFunc of a GcOwner, which is its @user_data. */
void gc_roles_tracer (GObject *object, GcVisitor *visitor, gpointer user_data);

typedef void (*GcRoleFunc) (const GcRole *role, GObject *target, gpointer user_data);

/* For a probe's own objects: all their references that are known so far. */
void gc_roles_trace (GObject *object, GcRoleFunc func, gpointer user_data);
