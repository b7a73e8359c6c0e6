/* Who owns the references that no tracer explains: handlers, sources, callbacks, qdata and, as a
 * guess, the fields of other objects. For reports only: nothing is ever freed on it. */
#pragma once

#include "inspect/heap-graph.h"
#include "inspect/memory.h"

/* What only a witness of the program's run can tell. */
typedef struct
{
  /* Whether a handler, a source or qdata without a destroy function was given a reference. */
  gboolean (*was_given_reference) (const GcHolder *holder);
  GObject *(*get_parent) (GObject *object);
  /* Whether it matters who else holds any of @nodes, an array of guint32. If not, @graph has all
   * the holders that it is going to get. */
  gboolean (*wants_guesses) (const GcHeapGraph *graph, const GArray *nodes);
  GPtrArray *(*list_transforms) (void); /* the GClosures that Python has given to bindings */
  /* Whether to search the program's static variables. An interpreter's lead to all its objects. */
  gboolean with_variables;
} GcWitness;

typedef struct
{
  GcMemory *memory;
  const GcWitness *witness;  /* nullable */
  GHashTable *exit_handlers; /* a set of nodes' addresses */
  guint32 toplevels;         /* the node of the toolkit's list of windows */
  guint32 root;              /* the only node to find holders for, or GC_NO_HEAP_NODE for all */
} GcHolderQuery;

/* In the pause that @graph was copied in. Sets its holders, and adds details to its signals. */
void gc_holders_find (GcHeapGraph *graph, const GcHolderQuery *query);
