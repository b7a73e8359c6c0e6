/* One node of the graph, whatever its kind. */
#pragma once

#include "groups/bridge.h"

/* Which elements of a node's large container to report. Zeroed, it asks for none of them, and for
 * all the node's other edges. */
typedef struct
{
  gsize n_wanted; /* if not 0, no other edge is */
  gsize position;
  gboolean is_met;
  gboolean has_more;
} GcElementRange;

struct _GcVisitor
{
  GcEdgeFunc func;
  gpointer user_data;
  gboolean wants_names;
  GcElementRange *range; /* NULL asks for everything */
};

typedef enum
{
  GC_NOT_CLOSABLE,
  GC_OPEN,
  GC_CLOSED,
} GcOpenness;

/* The GObject that @node is, or is a wrapper for; or NULL. */
GObject *gc_node_get_object (gpointer node, const GcNodeKind *kind);

/* Of that object. World stopped. */
GcOpenness gc_node_get_openness (gpointer node, const GcNodeKind *kind);

void gc_node_visit_edges (gpointer node, const GcNodeKind *kind, GcVisitor *visitor);

/* Whether @object, which is foreign, can have no edge. World stopped. */
gboolean gc_node_is_leaf (GObject *object);
