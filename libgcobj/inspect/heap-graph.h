/* A copy of the object graph, taken in one pause. It owns no reference, and once the pause is over
 * the addresses in it are only numbers. */
#pragma once

#include "inspect/holder.h"

#define GC_NO_HEAP_NODE G_MAXUINT32

typedef struct
{
  gpointer address;
  guint32 shape;
  guint32 size;
  guint32 first_edge; /* its edges end where the next node's begin */
  gint32 unexplained; /* references; a root has more than 0 */
} GcHeapNode;

typedef struct
{
  guint32 target;
  guint32 link;
} GcHeapEdge;

/* What a node is to the program that its runtime runs. */
typedef enum
{
  GC_NODE_NATIVE, /* not the runtime's at all */
  GC_NODE_ORDINARY,
  GC_NODE_WRAPPER, /* of a GObject */
  GC_NODE_MODULE,  /* or the dictionary of its globals */
  GC_NODE_CLASS,
} GcNodeRole;

typedef struct
{
  GcNames *names;
  GArray *nodes;
  GArray *edges;
  GHashTable *ephemerons; /* node -> its number of referrers, all of which must be alive */
  GArray *roles;          /* of GcNodeRole, as far as the runtime's last node */
  guint32 listing;        /* the node that stands for the runtime's list of its objects, if any */
  guint32 tie_link;       /* of the edges that are no references, but keep an owner; or 0 */

  /* Empty and NULL, unless the capture was asked for holders. */
  GArray *holders;   /* of GcHolder, by target and the surest first */
  gint32 *unclaimed; /* for each node, the unexplained references that have no holder either */
} GcHeapGraph;

GcHeapGraph *gc_heap_graph_new (void);
void gc_heap_graph_free (GcHeapGraph *graph);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcHeapGraph, gc_heap_graph_free)

static inline GcHeapNode *
gc_heap_graph_node (const GcHeapGraph *graph, guint32 node)
{
  return &g_array_index (graph->nodes, GcHeapNode, node);
}

static inline const GcHeapEdge *
gc_heap_graph_edges (const GcHeapGraph *graph, guint32 node, guint32 *n_edges)
{
  guint32 first = gc_heap_graph_node (graph, node)->first_edge;
  gboolean is_last = node + 1 == graph->nodes->len;

  *n_edges =
      (is_last ? graph->edges->len : gc_heap_graph_node (graph, node + 1)->first_edge) - first;
  return &g_array_index (graph->edges, GcHeapEdge, first);
}

static inline GcShape
gc_heap_graph_shape (const GcHeapGraph *graph, guint32 node)
{
  return gc_names_get_shape (graph->names, gc_heap_graph_node (graph, node)->shape);
}

static inline const char *
gc_heap_graph_type_name (const GcHeapGraph *graph, guint32 node)
{
  return gc_names_get_text (graph->names, gc_heap_graph_shape (graph, node).type_name);
}

static inline gboolean
gc_heap_graph_is_foreign (const GcHeapGraph *graph, guint32 node)
{
  return gc_heap_graph_shape (graph, node).kind == GC_SHAPE_FOREIGN;
}

static inline GcNodeRole
gc_heap_graph_role (const GcHeapGraph *graph, guint32 node)
{
  return node < graph->roles->len ? g_array_index (graph->roles, guint8, node) : GC_NODE_NATIVE;
}

typedef struct
{
  guint32 from;
  GcHeapEdge edge;
} GcExtraEdge;

/* Adds the GcExtraEdges, which it sorts. They change no count. */
void gc_heap_graph_add_edges (GcHeapGraph *graph, GArray *extras);

/* After holders have been appended. Those of one target keep their order. */
void gc_heap_graph_sort_holders (GcHeapGraph *graph);

const GcHolder *gc_heap_graph_holders (const GcHeapGraph *graph, guint32 node, guint *n_holders);

/* By a linear search. */
guint32 gc_heap_graph_find (const GcHeapGraph *graph, gconstpointer address);

/* Returns for each node the one before it on a shortest chain from a root: itself if it is a root,
 * and GC_NO_HEAP_NODE if it is garbage. */
guint32 *gc_heap_graph_find_retainers (const GcHeapGraph *graph);
