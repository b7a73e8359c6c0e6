/* The tracers of GTK's types, and when their roles are measured. */
#pragma once

#include "probe/role.h"

/* The calling thread is taken for GTK's. */
void gc_gtk_tracers_init (void);

/* For probes */

typedef void (*GcRoleFunc) (const GcRole *role, GObject *target, gpointer user_data);

/* The references of @object that these tracers know so far. */
void gc_roles_trace (GObject *object, GcRoleFunc func, gpointer user_data);

/* Measures the roles of @type and its ancestors, unless that is done or under way. Returns whether
 * there were any. */
gboolean gc_roles_measure (GType type);
