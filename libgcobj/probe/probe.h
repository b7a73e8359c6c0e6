#pragma once

#include "probe/role.h"

/* The paths by which an instance of @owner holds one reference each in @role: none if probes do
 * not bear the role out. @previous is the path of the role before, or NULL. Makes and drops GTK
 * objects, so it must not run in a pause. */
GArray *gc_probe_role (const GcRole *role, GType owner, const GcPath *previous);
