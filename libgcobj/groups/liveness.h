/* Which nodes of a traced graph are alive: its roots, and all that they lead to. */
#pragma once

#include "groups/graph.h"

/* For a graph that is being traced in one pause: marks what would live if the nodes that are still
 * queued had no edges, asks @func, and takes those marks back. */
gboolean gc_graph_try (GcGraph *graph,
                       gboolean (*func) (const GcGraph *graph, gpointer user_data),
                       gpointer user_data);

/* Whether its edges leave some reference unexplained. */
gboolean gc_graph_is_root (const GcGraph *graph, guint32 index);

/* For a graph that was traced in one pause: marks its roots. */
void gc_graph_mark_roots (GcGraph *graph);

/* The same graph may have nodes with more edges than references, which means that a tracer is
 * wrong. Marks them and their referrers, and reports them. */
void gc_graph_distrust (GcGraph *graph);

/* Marks the targets of one marked node, and returns it; GC_NO_NODE when there is none left. */
guint32 gc_graph_propagate_one (GcGraph *graph);
