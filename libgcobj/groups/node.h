/* One node of the graph, whatever its kind. */
#pragma once

#include "groups/bridge.h"

struct _GcVisitor
{
  GcEdgeFunc func;
  gpointer user_data;
  gboolean wants_names;
};

void gc_node_visit_edges (gpointer node, const GcNodeKind *kind, GcVisitor *visitor);

/* Whether @object, which is foreign, can have no edge. World stopped. */
gboolean gc_node_is_leaf (GObject *object);
