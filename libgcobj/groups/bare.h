/* A GcObject is *bare* if it has one reference beside its hold, that of a wrapper which nothing but
 * the object refers to and whose end no code could observe. The rows of a model are.
 *
 * It needs no node, if what the two own leads to no cycle. The survey makes it a suspect, the
 * confirmation vouches for it, and the heap disposes it with its wrapper intact. The heap then
 * gives up its hold, and the two die by counting. Heap's thread. */
#pragma once

#include "groups/graph.h"

typedef GC_VECTOR (GObject *) GcObjects;

/* In a survey's pause. Returns whether @object, which may be NULL, is such, and is dealt with. */
gboolean gc_bare_survey (const GcGraph *graph, GObject *object, gsize *n_steps);

/* In a survey's pause, by a sample of the seeds. */
gboolean gc_bare_are_common (void);

/* From the end of marking, whether a confirmation has yet to look for them. */
void gc_bare_end_marking (gboolean abandoned);
gboolean gc_bare_are_suspected (void);

/* In the confirmation's pause: vouches for those of @batch that are no nodes of @graph, and adds
 * them to @bare. Once @batch is settled, the second removes those that it has rescued. */
void gc_bare_vouch (GcBatch *batch, const GcGraph *graph, GcObjects *bare);
void gc_bare_drop_rescued (GcBatch *batch, GcObjects *bare);

/* Bridges locked. */
gboolean gc_is_bare (GObject *object);

/* Whether the confirmation has vouched for @object, and the heap has yet to be through with it. */
gboolean gc_is_vouched_for (GObject *object);
