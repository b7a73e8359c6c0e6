/* What the pacer, the allocator and the verifier need of the collector beyond its controls. */
#pragma once

#include "heap/collector.h"
#include "heap/memory/usage.h"

GcPhase gc_collector_get_phase (void);

/* Whether the caller is a tracer or a hook: the collector is in the middle of a step. */
gboolean gc_collector_is_busy (void);

/* gc_collector_step() and gc_collector_finish() for a caller that may not be able to run the
 * tracers. Then the step leaves a survey as it is, and the final pause abandons it. */
gboolean gc_collector_advance (gint64 deadline, gsize budget, GcPermit permit);
gboolean gc_collector_conclude (GcPermit permit);

/* In place of a young collection that would find next to nothing dead: promotes the nursery. */
gboolean gc_collector_tenure (void);

/* A whole full collection because memory has run out. Returns FALSE if there is garbage that it
 * could not get at. */
gboolean gc_collector_collect_for_memory (GcPermit permit);

void gc_collector_safe_point (void);

void gc_collector_set_verifier (void (*func) (GcCheckpoint checkpoint));
