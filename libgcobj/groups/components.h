/* The strongly connected components of a graph's dead nodes. */
#pragma once

#include "groups/graph.h"

typedef struct
{
  guint32 n_components;
  guint32 *of; /* the component of each node */
  /* All nodes, component by component. Except where it closes a cycle, an edge leads onward. */
  guint32 *order;
  guint32 *starts; /* of each component in order, and then the end */
} GcComponents;

/* Whether @edge of @owner counts: it is not cut, and it joins two dead nodes. */
static inline gboolean
gc_components_follow (const GcGraph *graph, const GcNode *owner, const GcArc *edge)
{
  return !edge->is_cut && !owner->is_live && !gc_graph_node (graph, edge->target)->is_live;
}

/* With @objects_only, no edge counts that leads to a node of a kind. */
void gc_components_find (GcComponents *components, const GcGraph *graph, gboolean objects_only);
void gc_components_clear (GcComponents *components);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GcComponents, gc_components_clear)
