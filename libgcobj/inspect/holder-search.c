#include "inspect/holder-search.h"

#define MAX_WEAK_WORDS 1024

G_STATIC_ASSERT (GC_ADDRESS_MAP_MISSING == GC_NO_HEAP_NODE);

guint32
gc_holder_search_find (const GcHolderSearch *search, gconstpointer address)
{
  return address != NULL ? gc_address_map_lookup (&search->map, address) : GC_NO_HEAP_NODE;
}

gboolean
gc_holder_search_is_object (const GcHolderSearch *search, guint32 node)
{
  GcShapeKind kind = gc_heap_graph_shape (search->graph, node).kind;

  return kind == GC_SHAPE_FOREIGN || kind == GC_SHAPE_MANAGED;
}

gboolean
gc_holder_search_has_edge (const GcHolderSearch *search, guint32 from, guint32 to)
{
  guint32 n_edges = 0;
  const GcHeapEdge *edges =
      from != GC_NO_HEAP_NODE ? gc_heap_graph_edges (search->graph, from, &n_edges) : NULL;

  for (guint32 i = 0; i < n_edges; i++)
    if (edges[i].target == to && edges[i].link != search->graph->tie_link)
      return TRUE;
  return FALSE;
}

static gboolean
has_word (GcMemory *memory, gconstpointer block, gconstpointer word)
{
  gsize n_words = block != NULL ? gc_memory_count_words (memory, block) : 0;

  for (gsize i = 0; i < MIN (n_words, MAX_WEAK_WORDS); i++)
    if (gc_memory_read_word (memory, block, (gssize) i) == word)
      return TRUE;
  return FALSE;
}

/* Before GLib 2.80 an object has a GSList of its GWeakRefs. From then on it has two counters and
 * behind them the only one, or an array. */
static gboolean
is_weak_ref (GcMemory *memory, GObject *object, gconstpointer location)
{
  gpointer data = g_object_get_data (object, "GObject-weak-locations");
  guint n_links = 0;

  if (data != NULL && glib_check_version (2, 80, 0) == NULL)
    {
      gpointer list = gc_memory_read_word (memory, data, 8 / sizeof (gpointer));

      return list == location || has_word (memory, list, location);
    }
  for (gpointer link = gc_memory_read_word (memory, data, 0);
       link != NULL && n_links++ < MAX_WEAK_WORDS; link = gc_memory_read_word (memory, link, 1))
    if (gc_memory_read_word (memory, link, 0) == location)
      return TRUE;
  return FALSE;
}

static gboolean
is_weak_pointer (GcMemory *memory, GObject *object, gconstpointer location)
{
  return has_word (memory, g_object_get_data (object, "GObject-weak-references"), location) ||
         has_word (memory, g_object_get_data (object, "GObject-weak-notifies"), location);
}

gboolean
gc_holder_search_is_weak (GcHolderSearch *search, guint32 target, gconstpointer location)
{
  GObject *object = gc_heap_graph_node (search->graph, target)->address;

  return gc_holder_search_is_object (search, target) &&
         (is_weak_ref (search->memory, object, location) ||
          is_weak_pointer (search->memory, object, location));
}

GcHolder
gc_holder_search_owned_by (GcHolderSearch *search, GcHolderKind kind, guint32 node)
{
  const GcHeapNode *owner = gc_heap_graph_node (search->graph, node);

  return (GcHolder){
    .kind = kind,
    .owner = node,
    .owner_address = owner->address,
    .owner_type = gc_names_get_shape (search->graph->names, owner->shape).type_name,
  };
}

void
gc_holder_search_claim (GcHolderSearch *search, GcHolder holder, gconstpointer location)
{
  if (holder.target == GC_NO_HEAP_NODE)
    return;

  if (location == NULL || !g_hash_table_contains (search->claimed, location))
    {
      if (search->graph->unclaimed[holder.target] <= 0)
        return;
      search->graph->unclaimed[holder.target]--;
      if (location != NULL)
        g_hash_table_add (search->claimed, (gpointer) location);
    }
  g_array_append_val (search->graph->holders, holder);
}

/* An emitter may have thousands of handlers, so its edges are not searched for each. */
typedef struct
{
  guint32 from, to;
  guint32 edge;
  guint32 n_taken; /* in the first of those that have the same ends */
} SignalEdge;

static int
compare_ends (gconstpointer a, gconstpointer b)
{
  const SignalEdge *first = a, *second = b;

  if (first->from != second->from)
    return first->from < second->from ? -1 : 1;
  return (first->to > second->to) - (first->to < second->to);
}

static GArray *
list_signal_edges (const GcHeapGraph *graph)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (SignalEdge));

  for (guint32 node = 0; node < graph->nodes->len; node++)
    {
      guint32 n_edges, first = gc_heap_graph_node (graph, node)->first_edge;
      const GcHeapEdge *edges = gc_heap_graph_edges (graph, node, &n_edges);

      for (guint32 i = 0; i < n_edges; i++)
        if (gc_names_get_link (graph->names, edges[i].link).kind == GC_LINK_SIGNAL)
          g_array_append_vals (list, &(SignalEdge){ node, edges[i].target, first + i }, 1);
    }
  g_array_sort (list, compare_ends);
  return list;
}

/* The next edge of a handler from @from to @to that has no holder yet, or NULL. */
static const SignalEdge *
take_signal_edge (GcHolderSearch *search, guint32 from, guint32 to)
{
  const SignalEdge ends = { from, to };
  SignalEdge *all;
  guint first = 0, end, next;

  if (search->signal_edges == NULL)
    search->signal_edges = list_signal_edges (search->graph);
  all = (SignalEdge *) search->signal_edges->data;
  for (end = search->signal_edges->len; first < end;)
    if (compare_ends (&all[(first + end) / 2], &ends) < 0)
      first = (first + end) / 2 + 1;
    else
      end = (first + end) / 2;

  next = first < search->signal_edges->len ? first + all[first].n_taken : first;
  if (next >= search->signal_edges->len || compare_ends (&all[next], &ends) != 0)
    return NULL;
  all[first].n_taken++;
  return &all[next];
}

/* Names the graph's own edge for a handler in full. */
static gboolean
refine_edge (GcHolderSearch *search, GcHolder holder)
{
  GcHeapGraph *graph = search->graph;
  const SignalEdge *found = holder.kind == GC_HOLDER_HANDLER && holder.owner != GC_NO_HEAP_NODE
                                ? take_signal_edge (search, holder.owner, holder.target)
                                : NULL;

  if (found == NULL)
    return FALSE;

  g_array_index (graph->edges, GcHeapEdge, found->edge).link = gc_names_add_link (
      graph->names, GC_LINK_SIGNAL, gc_names_get_text (graph->names, holder.name), -1);
  holder.is_traced = TRUE;
  holder.edge = found->edge;
  g_array_append_val (graph->holders, holder);
  return TRUE;
}

gboolean
gc_holder_search_claim_node (GcHolderSearch *search, GcHolder holder, gconstpointer address)
{
  holder.target = gc_holder_search_find (search, address);
  if (holder.target == GC_NO_HEAP_NODE)
    return FALSE;
  if (!refine_edge (search, holder))
    gc_holder_search_claim (search, holder, NULL);
  return TRUE;
}
