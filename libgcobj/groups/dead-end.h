/* Most of a large model is items that lead to no cycle. They die by counting whenever their owner
 * does, so a survey leaves them out of its graph, which would otherwise be as large as the model.
 */
#pragma once

#include "groups/graph.h"

/* Whether a short walk from a node shows that all its paths end, or lead only to what is open. It
 * pins nothing: the node must be the target of an edge of this pause. Adds to *@n_steps. */
gboolean
gc_is_dead_end (const GcGraph *graph, gpointer address, const GcNodeKind *kind, gssize *n_steps);
