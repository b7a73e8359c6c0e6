#pragma once

#include "probe/role.h"

/* What the scenes so far have shown of a role. Starts zeroed. */
typedef struct
{
  GArray *paths; /* that led to the object in each of them */
  int n_released;
  guint n_scenes;
} GcEvidence;

/* Builds one scene for @role, adds what it shows to @evidence, and drops it. Returns TRUE if no
 * further one is needed. @previous is the path of the role before, or NULL. It makes and drops the
 * library's objects, so it must not run in a pause.
 *
 * The types in the scene have to be measured first, or their references could pass for the owner's.
 * So each goes to @postpones, and if that says TRUE the scene counts for nothing. */
gboolean gc_probe_try (const GcRole *role,
                       GType owner,
                       const GcPath *previous,
                       gboolean (*postpones) (GType type),
                       GcEvidence *evidence);

/* Whether an owner holds one reference by each of the paths. */
gboolean gc_evidence_confirms (const GcEvidence *evidence, const GcRole *role);
