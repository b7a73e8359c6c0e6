#include "groups/graph.h"

#include "groups/deferred.h"
#include "heap/walk.h"

#define MAX_NODES (1u << 29)
#define BUCKETS_MOVED_PER_KEY 32

/* Heap's thread. */
static GQueue all_graphs = G_QUEUE_INIT;

static GcTable
table_new (gsize n_buckets)
{
  return (GcTable){ g_new0 (GcBucket, n_buckets), n_buckets - 1 };
}

GcGraph *
gc_graph_new (guint32 expected_size, GcAdmitFunc admit, gpointer admit_data)
{
  GcGraph *graph = g_new0 (GcGraph, 1);

  graph->table = table_new ((gsize) 2 << g_bit_storage (MAX (expected_size, 4)));
  graph->nodes.capacity = graph->edges.capacity = expected_size + expected_size / 4;
  graph->nodes.at = g_new (GcNode, graph->nodes.capacity);
  graph->edges.at = g_new (GcArc, graph->edges.capacity);
  graph->admit = admit;
  graph->admit_data = admit_data;
  g_queue_push_head (&all_graphs, graph);
  return graph;
}

void
gc_graph_free (GcGraph *graph)
{
  g_queue_remove (&all_graphs, graph);
  g_free (graph->nodes.at);
  g_free (graph->edges.at);
  g_free (graph->cuts.at);
  g_free (graph->untraced.at);
  g_free (graph->unpropagated.at);
  g_free (graph->table.buckets);
  g_free (graph->old_table.buckets);
  g_clear_pointer (&graph->ties, g_hash_table_unref);
  g_free (graph);
}

void
gc_groups_foreach_pin (GcEdgeFunc func, gpointer user_data)
{
  for (GList *l = all_graphs.head; l != NULL; l = l->next)
    {
      const GcGraph *graph = l->data;

      for (guint32 index = 0; index < graph->nodes.length; index++)
        {
          const GcNode *node = gc_graph_node (graph, index);

          if (node->is_pinned)
            func (&(GcEdgeInfo){ node->address, node->kind }, user_data);
        }
    }
}

/* Objects that are traced together were mostly allocated together, so only the upper part of an
 * address is scattered, and neighbours share lines of the cache. */
static inline guint32
hash_of (gconstpointer key)
{
  guint64 address = GPOINTER_TO_SIZE (key);
  guint32 scattered = (address >> 9) * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> 32;

  return (scattered + (address >> 5 & 15)) | 1u << 31;
}

static inline guint32
find_in (const GcGraph *graph, const GcTable *table, gconstpointer key, guint32 hash)
{
  for (guint32 i = hash;; i++)
    {
      const GcBucket *bucket = &table->buckets[i & table->mask];
      const GcNode *node;

      if (bucket->hash == 0)
        return GC_NO_NODE;
      if (bucket->hash != hash)
        continue;

      node = gc_graph_node (graph, bucket->node);
      if (node->address == key || node->cell == key)
        return bucket->node;
    }
}

guint32
gc_graph_find (const GcGraph *graph, gconstpointer key)
{
  guint32 hash = hash_of (key);
  guint32 index = find_in (graph, &graph->table, key, hash);

  if G_UNLIKELY (index == GC_NO_NODE && graph->old_table.buckets != NULL)
    return find_in (graph, &graph->old_table, key, hash);
  return index;
}

static void
place_bucket (GcTable *table, GcBucket bucket)
{
  guint32 i = bucket.hash;

  while (table->buckets[i & table->mask].hash != 0)
    i++;
  table->buckets[i & table->mask] = bucket;
}

static void
move_buckets (GcGraph *graph)
{
  GcTable *old = &graph->old_table;

  for (guint n = 0; n < BUCKETS_MOVED_PER_KEY && graph->n_moved <= old->mask; n++, graph->n_moved++)
    if (old->buckets[graph->n_moved].hash != 0)
      place_bucket (&graph->table, old->buckets[graph->n_moved]);

  if (graph->n_moved > old->mask)
    g_clear_pointer (&old->buckets, g_free);
}

static void
add_key (GcGraph *graph, gconstpointer key, guint32 node)
{
  if (graph->n_keys++ > graph->table.mask / 2)
    {
      graph->old_table = graph->table;
      graph->table = table_new (((gsize) graph->table.mask + 1) * 2);
      graph->n_moved = 0;
    }
  if (graph->old_table.buckets != NULL)
    move_buckets (graph);
  place_bucket (&graph->table, (GcBucket){ hash_of (key), node });
}

void
gc_graph_index_cell (GcGraph *graph, guint32 index)
{
  const GcNode *node = gc_graph_node (graph, index);

  if ((gpointer) node->cell != node->address)
    add_key (graph, node->cell, index);
}

static guint32
queue_node (GcGraph *graph, GcNode node)
{
  guint32 index = graph->nodes.length;

  if G_UNLIKELY (index == MAX_NODES)
    g_error ("Object groups cannot have more than %u nodes", MAX_NODES);

  node.is_pinned = node.is_present = TRUE;
  gc_vector_push (&graph->nodes, node);
  gc_vector_push (&graph->untraced, index);
  return index;
}

guint32
gc_graph_add_pinned (GcGraph *graph, gpointer address, const GcNodeKind *kind)
{
  guint32 index = queue_node (
      graph, (GcNode){ address, kind, .is_managed = kind == NULL && gc_walk_is_managed (address) });

  add_key (graph, address, index);
  return index;
}

static void
pin (gpointer address, const GcNodeKind *kind)
{
  if (kind != NULL)
    kind->pin (address);
  else
    g_object_ref (address);
}

guint32
gc_graph_add_chunk (GcGraph *graph, guint32 previous, guint32 position)
{
  GcNode *node = gc_graph_node (graph, previous);

  pin (node->address, node->kind);
  gc_vector_push (&graph->edges, ((GcArc){ graph->nodes.length }));
  node->n_edges++;
  return queue_node (graph, (GcNode){ node->address, node->kind, .position = position,
                                      .explained = 1, .is_chunk = TRUE });
}

guint32
gc_graph_reach (GcGraph *graph, gpointer address, const GcNodeKind *kind)
{
  guint32 index = gc_graph_find (graph, address);

  if (index != GC_NO_NODE ||
      (graph->admit != NULL && !graph->admit (address, kind, graph->admit_data)))
    return index;

  pin (address, kind);
  return gc_graph_add_pinned (graph, address, kind);
}

void
gc_graph_mark (GcGraph *graph, guint32 index)
{
  GcNode *node = gc_graph_node (graph, index);

  if (!node->is_live)
    {
      node->is_live = TRUE;
      gc_vector_push (&graph->unpropagated, index);
    }
}

static void
add_tie (GcGraph *graph, guint32 target)
{
  gpointer key = GUINT_TO_POINTER (target), owners = NULL;

  if (target == GC_NO_NODE ? !graph->is_part_of_dead : gc_graph_node (graph, target)->is_live)
    gc_graph_mark (graph, graph->tracing);
  if (target == GC_NO_NODE)
    return;

  if (graph->ties == NULL)
    graph->ties = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_slist_free);
  g_hash_table_steal_extended (graph->ties, key, NULL, &owners);
  g_hash_table_insert (graph->ties, key,
                       g_slist_prepend (owners, GUINT_TO_POINTER (graph->tracing)));
  gc_graph_node (graph, target)->is_tied = TRUE;
}

static void
add_edge (const GcEdgeInfo *info, gpointer user_data)
{
  GcGraph *graph = user_data;
  guint32 target = gc_graph_reach (graph, info->target, info->kind);

  if (info->is_tie)
    add_tie (graph, target);
  if (target == GC_NO_NODE)
    return;

  if (graph->wants_cuts && info->cut != NULL)
    gc_vector_push (&graph->cuts,
                    ((GcCut){ graph->tracing, graph->edges.length, info->cut, info->cut_data }));
  gc_vector_push (&graph->edges, ((GcArc){ target, info->is_toggle != FALSE, FALSE }));
  gc_graph_node (graph, target)->explained++;
  if (info->is_volatile)
    gc_graph_node (graph, target)->is_volatile = TRUE;
}

guint32
gc_graph_read_count (const GcNode *node)
{
  gsize count = gc_node_count (node->address, node->kind) - node->is_pinned;

  return MIN (count, G_MAXUINT32);
}

/* The edges that the node has already must be the graph's last. */
static void
append_edges (GcGraph *graph, guint32 index, GcElementRange *range)
{
  GcVisitor visitor = { add_edge, graph, FALSE, range };
  GcNode *node = gc_graph_node (graph, index);

  node->first_edge = graph->edges.length - node->n_edges;
  graph->tracing = index;
  gc_node_visit_edges (node->address, node->kind, &visitor);

  node = gc_graph_node (graph, index);
  node->n_edges = graph->edges.length - node->first_edge;
  node->is_traced = TRUE;
  node->is_large = range != NULL && range->has_more;
}

void
gc_graph_trace (GcGraph *graph, guint32 index)
{
  GcNode *node = gc_graph_node (graph, index);
  GcElementRange none = { 0 };

  node->count = gc_graph_read_count (node);
  append_edges (graph, index, graph->skips_elements || node->is_large ? &none : NULL);
}

static void
move_edges_to_end (GcGraph *graph, guint32 index)
{
  const GcNode *node = gc_graph_node (graph, index);
  guint32 distance = graph->edges.length - node->first_edge;

  for (guint32 i = 0; i < graph->cuts.length; i++)
    if (graph->cuts.at[i].owner == index)
      graph->cuts.at[i].edge += distance;
  for (guint32 i = 0; i < node->n_edges; i++)
    gc_vector_push (&graph->edges, graph->edges.at[node->first_edge + i]);
}

void
gc_graph_trace_elements (GcGraph *graph, guint32 index, gsize *position, gsize n_wanted)
{
  GcElementRange range = { n_wanted, *position };

  move_edges_to_end (graph, index);
  append_edges (graph, index, &range);
  *position = range.position;
}

void
gc_graph_trace_all (GcGraph *graph)
{
  while (graph->untraced.length > 0)
    gc_graph_trace (graph, gc_vector_pop (&graph->untraced));
}

void
gc_graph_unpin_later (GcGraph *graph, guint32 index)
{
  GcNode *node = gc_graph_node (graph, index);

  if (node->is_pinned)
    gc_deferred_unpin (node->address, node->kind);
  node->is_pinned = node->is_present = FALSE;
}
