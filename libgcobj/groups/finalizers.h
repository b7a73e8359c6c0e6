/* Step 1 of a release (bridge.h): the finalizers of a runtime's dead objects. */
#pragma once

#include "groups/bare.h"
#include "groups/dead-nodes.h"

/* If any ran code, it replaces @dead by a fresh trace, and empties @bare if those are spared. */
void gc_finalizers_run (GcLockState *locks, GcGraph **dead, GcObjects *bare);
