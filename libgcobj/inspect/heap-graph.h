/* A copy of the object graph, taken in one pause. It owns no reference, and once the pause is over
 * the addresses in it are only numbers. */
#pragma once

#include "inspect/names.h"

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

typedef struct
{
  GcNames *names;
  GArray *nodes;
  GArray *edges;
  GHashTable *ephemerons; /* node -> its number of referrers, all of which must be alive */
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

/* By a linear search. */
guint32 gc_heap_graph_find (const GcHeapGraph *graph, gconstpointer address);

/* Returns for each node the one before it on a shortest chain from a root: itself if it is a root,
 * and GC_NO_HEAP_NODE if it is garbage. */
guint32 *gc_heap_graph_find_retainers (const GcHeapGraph *graph);
