/* A traced graph of counted references. The survey, the confirmation and the release each build
 * their own.
 *
 * Nodes are named by their index. Only a node that is_present may be followed to its object: the
 * others are bare addresses (invariant HINT).
 */
#pragma once

#include "groups/node.h"
#include "heap/base/group-hooks.h"

#define GC_NO_NODE G_MAXUINT32

typedef struct
{
  gpointer address;
  const GcNodeKind *kind;
  union
  {
    GWeakRef *parked; /* the survey's, until the node is traced; may be NULL */
    GcCell *cell;     /* from then on; NULL unless it is a suspect */
  };
  union
  {
    guint32 position; /* of a chunk, until it is traced */
    guint32 count;    /* its references, less the hold and the graph's pin */
  };
  guint32 explained; /* the edges that lead to it */
  guint32 first_edge;
  guint32 n_edges;
  guint32 finder;              /* the survey's: the node whose edge has added it, plus one; or 0 */
  guint n_live_referrers : 16; /* of an ephemeron */
  guint is_pinned : 1;
  guint is_present : 1; /* pinned, or a GcObject that the heap keeps */
  guint is_managed : 1;
  guint is_traced : 1;
  guint is_live : 1;
  guint is_large : 1;    /* a container, some of whose elements have not been traced */
  guint is_tied : 1;     /* the target of a tie */
  guint is_volatile : 1; /* the target of a volatile edge */
  guint is_settled : 1;  /* a hint has been judged; in a release, the heap has disposed it */

  /* In a survey */
  guint is_start : 1;      /* a seed that no earlier one has led to */
  guint is_chunk : 1;      /* stands for some elements of the container at its address */
  guint is_closed : 1;     /* is traced outside the budget */
  guint leads_to_kind : 1; /* or to a large container, by a path that has been seen */

  /* In a confirmation */
  guint is_known : 1;   /* the program has had it in its hands */
  guint is_content : 1; /* and has put it into its owner */

  /* In a release */
  guint is_separable : 1; /* may outlive its owners */
  guint is_anchor : 1;    /* no referrer's turn is to drop its pin */
  guint is_broken : 1;    /* has been cleared, or its dispose forced */
  guint is_lingering : 1; /* released, but another dead node has yet to let go of it */
  guint is_demanded : 1;  /* has to be disposed before anything is cleared */
} GcNode;

typedef struct
{
  guint32 target : 30;
  guint32 is_toggle : 1;
  guint32 is_cut : 1;
} GcArc;

typedef struct
{
  guint32 owner;
  guint32 edge;
  GcEdgeCutFunc func;
  gpointer data;
} GcCut;

typedef struct _GcGraph GcGraph;

/* Whether the target of an edge should become a node. */
typedef gboolean (*GcAdmitFunc) (gpointer address, const GcNodeKind *kind, gpointer user_data);

/* A growing vector. Tracing spends most of its time appending, which GArray does through a call. */
#define GC_VECTOR(type)                                                                            \
  struct                                                                                           \
  {                                                                                                \
    type *at;                                                                                      \
    guint32 length;                                                                                \
    guint32 capacity;                                                                              \
  }

#define gc_vector_push(vector, value)                                                              \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if G_UNLIKELY ((vector)->length == (vector)->capacity)                                         \
      {                                                                                            \
        (vector)->capacity = MAX (16, (vector)->capacity * 2);                                     \
        (vector)->at = g_realloc_n ((vector)->at, (vector)->capacity, sizeof *(vector)->at);       \
      }                                                                                            \
    (vector)->at[(vector)->length++] = (value);                                                    \
  }                                                                                                \
  G_STMT_END

#define gc_vector_pop(vector) ((vector)->at[--(vector)->length])

typedef GC_VECTOR (guint32) GcIndices;

typedef struct
{
  guint32 hash; /* never 0, but in a free bucket */
  guint32 node;
} GcBucket;

typedef struct
{
  GcBucket *buckets;
  guint32 mask;
} GcTable;

struct _GcGraph
{
  GC_VECTOR (GcNode) nodes;
  GC_VECTOR (GcArc) edges;
  GC_VECTOR (GcCut) cuts; /* the edges that can be cut, if wants_cuts */
  GcIndices untraced;
  GcIndices unpropagated; /* live, but their targets may not be yet */
  GHashTable *ties;       /* a tied node to a GSList of its owners, all as indices; may be NULL */

  /* Growing the table at once would take as long as many slices, so each new key moves a few. */
  GcTable table;
  GcTable old_table; /* has no buckets once all are moved */
  gsize n_moved;
  guint32 n_keys;

  GcAdmitFunc admit; /* NULL admits all */
  gpointer admit_data;
  gboolean wants_cuts;
  gboolean skips_elements;  /* of large containers */
  gboolean is_part_of_dead; /* what it does not admit is not known to live */
  guint32 tracing;
};

/* Any call that adds a node invalidates the result. */
static inline GcNode *
gc_graph_node (const GcGraph *graph, guint32 index)
{
  return &graph->nodes.at[index];
}

#define GC_GRAPH_FOREACH_EDGE(graph, node, edge)                                                   \
  for (guint32 edge##_index = 0; edge##_index < (node)->n_edges; edge##_index++)                   \
    for (GcArc *edge = &(graph)->edges.at[(node)->first_edge + edge##_index]; (edge) != NULL;      \
         (edge) = NULL)

GcGraph *gc_graph_new (guint32 expected_size, GcAdmitFunc admit, gpointer admit_data);
void gc_graph_free (GcGraph *graph);

guint32 gc_graph_find (const GcGraph *graph, gconstpointer key);

/* Makes gc_graph_find() know a node by its cell too. */
void gc_graph_index_cell (GcGraph *graph, guint32 index);

/* Queues a node that is not in the graph yet, and that the caller has pinned. */
guint32 gc_graph_add_pinned (GcGraph *graph, gpointer address, const GcNodeKind *kind);

/* Finds a node, or pins and queues it if it is admitted. Its owner must be safe from being freed.
 */
guint32 gc_graph_reach (GcGraph *graph, gpointer address, const GcNodeKind *kind);

/* Queues a chunk of the large container that has just been traced, or of the same one as the chunk
 * that has, and gives that an edge to it. No address finds it. */
guint32 gc_graph_add_chunk (GcGraph *graph, guint32 previous, guint32 position);

/* World stopped and bridges locked: reads the count and the edges of a node that is present. */
void gc_graph_trace (GcGraph *graph, guint32 index);
void gc_graph_trace_all (GcGraph *graph);

/* The same for up to @n_wanted elements of a chunk, or of a large node that has been traced. */
void gc_graph_trace_elements (GcGraph *graph, guint32 index, gsize *position, gsize n_wanted);

/* The references to a node that is present, less the hold and the graph's pin. */
guint32 gc_graph_read_count (const GcNode *node);

/* Sets is_live, and queues the node for liveness.h. */
void gc_graph_mark (GcGraph *graph, guint32 index);

/* Hands the node's pin to deferred.h. */
void gc_graph_unpin_later (GcGraph *graph, guint32 index);
