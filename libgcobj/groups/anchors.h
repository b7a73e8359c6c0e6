/* An object may follow a raw pointer to its owner while it dies, so it has to die inside its
 * owner's dispose, as it would have by counting, and must not be pinned by then. An anchor is an
 * exception: it keeps its pin until its own turn. */
#pragma once

#include "groups/graph.h"

/* World stopped. Whether @node is a runtime's object. */
gboolean gc_anchors_is_of_runtime (const GcNode *node);

/* The same: whether the program has put @node into @owner. See GcClosable. */
gboolean gc_anchors_is_content (const GcNode *node, const GcNode *owner, gboolean owner_is_known);

/* In the confirmation's pause, for a graph that is too large to be freed in one slice: sets
 * is_separable on the dead nodes that can be trusted to outlive their owners. */
void gc_anchors_find_separable (GcGraph *graph);

/* Anchors those, and one in every few hundred levels of a long path, to bound the recursion. @order
 * is that of a GcComponents. */
void gc_anchors_place (GcGraph *graph, const guint32 *order);
