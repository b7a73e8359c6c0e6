/* Builds a GcHeapGraph from the managed heap, and from all that tracers reach from it and from the
 * nodes that it is given. All of this is for one pause. */
#pragma once

#include "groups/bridge.h"
#include "inspect/heap-graph.h"

typedef struct _GcCopier GcCopier;

typedef struct
{
  gboolean with_string_nodes;
  gboolean with_contents;
  gboolean with_ties; /* an edge back to each owner that the collector keeps for a part's sake */
  const GcNodeKind *runtime_kind; /* nullable: the nodes that have a role */
  GcNodeRole (*get_role) (gpointer node);
} GcCopierOptions;

GcCopier *gc_copier_new (const GcCopierOptions *options);

/* One more node to start from. @kind is NULL for a GObject. Returns its number. */
guint32 gc_copier_reach (GcCopier *copier, gpointer address, const GcNodeKind *kind);

/* The same for a node that the library itself has a reference to. */
void gc_copier_pin (GcCopier *copier, gpointer address, const GcNodeKind *kind);

/* Traces them all, and frees @copier. */
GcHeapGraph *gc_copier_finish (GcCopier *copier);
