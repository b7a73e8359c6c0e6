/* The roles that follow from a type's properties. */
#pragma once

#include "probe/owners.h"

/* Adds to @roles those that @row, a GC_PROPERTIES of @owner, stands for. They last for good. */
void gc_derive_roles (const GcOwner *owner, const GcRole *row, GPtrArray *roles);
