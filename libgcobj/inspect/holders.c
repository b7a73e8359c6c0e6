/* A node has only so many references that no tracer explains, and the surest holders claim them
 * first. So a pointer that owns nothing is blamed only where no better cause is left. */
#include "inspect/holders.h"

#include "inspect/holder-search.h"
#include "inspect/modules.h"

#define MAX_BLOCK_WORDS 128

/* Vala nests a block in another for each scope, and Rust boxes an Rc. */
#define MAX_BLOCK_DEPTH 3

G_STATIC_ASSERT (GC_ADDRESS_MAP_MISSING == GC_NO_HEAP_NODE);

/* The data of a callback, where that is not an object. */
typedef struct
{
  GcHolder holder;
  gconstpointer address;
  gsize n_words;
} Block;

typedef struct
{
  GcHolderSearch *search;
  GArray *blocks;
  GArray *doubtful; /* of Block: the data of sources that have no destroy function */
} Claims;

static guint32
find_node (Claims *claims, gconstpointer address)
{
  return address != NULL ? gc_address_map_lookup (&claims->search->map, address) : GC_NO_HEAP_NODE;
}

static gboolean
is_programs (Claims *claims, gconstpointer function)
{
  const GcModule *module = gc_modules_find (claims->search->modules, function);

  return module != NULL && module->kind == GC_MODULE_PROGRAM;
}

static void
add_block (Claims *claims, GArray *blocks, GcHolder holder, gconstpointer address)
{
  GcMemory *memory = claims->search->memory;
  Block block = { holder, address };

  if (!gc_memory_is_heap (memory, address))
    return;
  block.n_words = gc_memory_count_words (memory, address);
  block.holder.in_block = TRUE;
  g_array_append_val (blocks, block);
}

/* Names the graph's own edge for a handler in full. */
static gboolean
refine_edge (Claims *claims, GcHolder holder)
{
  GcHeapGraph *graph = claims->search->graph;
  GcHeapEdge *edges;
  guint32 n_edges;

  if (holder.kind != GC_HOLDER_HANDLER || holder.owner == GC_NO_HEAP_NODE)
    return FALSE;

  edges = (GcHeapEdge *) gc_heap_graph_edges (graph, holder.owner, &n_edges);
  for (guint32 i = 0; i < n_edges; i++)
    if (edges[i].target == holder.target &&
        gc_names_get_link (graph->names, edges[i].link).kind == GC_LINK_SIGNAL &&
        g_hash_table_add (claims->search->claimed, &edges[i]))
      {
        edges[i].link = gc_names_add_link (graph->names, GC_LINK_SIGNAL,
                                           gc_names_get_text (graph->names, holder.name), -1);
        holder.is_traced = TRUE;
        g_array_append_val (graph->holders, holder);
        return TRUE;
      }
  return FALSE;
}

/* Returns whether @address is a node. */
static gboolean
claim_node (Claims *claims, GcHolder holder, gconstpointer address)
{
  holder.target = find_node (claims, address);
  if (holder.target == GC_NO_HEAP_NODE)
    return FALSE;
  if (!refine_edge (claims, holder))
    gc_holder_search_claim (claims->search, holder, NULL);
  return TRUE;
}

/* A bound method of PyGObject's is no node, but has its receiver among its first words. */
static void
claim_callable (Claims *claims, GcHolder holder, gconstpointer callable)
{
  if (claim_node (claims, holder, callable))
    return;
  for (gssize i = 2; i < 8; i++)
    {
      gpointer word = gc_memory_read_word (claims->search->memory, callable, i);
      guint32 node = find_node (claims, word);

      if (node != GC_NO_HEAP_NODE &&
          gc_heap_graph_role (claims->search->graph, node) == GC_NODE_WRAPPER)
        {
          if (!gc_holder_search_has_edge (claims->search, holder.owner, node))
            claim_node (claims, holder, word);
          return;
        }
    }
}

/* Returns whether @address is that of a Python callback. */
static gboolean
claim_closure (Claims *claims, GcHolder holder, gconstpointer address)
{
  g_autofree GcFoundClosure *closure = NULL;

  if (!g_hash_table_steal_extended (claims->search->callbacks.closures, address, NULL,
                                    (gpointer *) &closure))
    return FALSE;

  holder.closure = address;
  holder.function = holder.destroy = NULL;
  claim_callable (claims, holder, closure->function);
  claim_node (claims, holder, closure->user_data);
  return TRUE;
}

static gboolean
was_given_reference (Claims *claims, const GcHolder *holder)
{
  const GcWitness *witness = claims->search->query->witness;

  return witness != NULL && witness->was_given_reference (holder);
}

/* The structs of GLib and GTK are full of pointers that own nothing, so only the program's count.
 */
static void
claim_data (Claims *claims, GcHolder holder, gconstpointer data)
{
  if (!claim_node (claims, holder, data) &&
      (is_programs (claims, holder.function) || is_programs (claims, holder.destroy)))
    add_block (claims, claims->blocks, holder, data);
}

static void
claim_for_handler (gpointer id, gpointer value, gpointer user_data)
{
  const GcFoundHandler *handler = value;
  Claims *claims = user_data;
  GcMemory *memory = claims->search->memory;
  GcNames *names = claims->search->graph->names;
  const GTypeClass *klass = gc_memory_read_word (memory, handler->instance, 0);
  const GcModule *marshaller;
  g_autofree char *signal = NULL;
  GcHolder holder = { .kind = GC_HOLDER_HANDLER, .key = handler->id };
  GCClosure closure;

  if (!gc_memory_read (memory, handler->closure, &closure, sizeof closure) ||
      closure.closure.is_invalid)
    return;

  marshaller = gc_modules_find (claims->search->modules, closure.closure.marshal);
  if (closure.closure.n_fnotifiers > 0)
    holder.destroy =
        gc_memory_read_word (memory, closure.closure.notifiers, closure.closure.n_guards * 4 + 1);
  if (gc_modules_find (claims->search->modules, closure.callback) != NULL)
    {
      holder.function = closure.callback;
      if (holder.destroy == NULL && !was_given_reference (claims, &holder))
        return;
    }
  else if (marshaller == NULL || marshaller->kind != GC_MODULE_PYGOBJECT)
    return;

  signal = g_strjoin ("::", g_signal_name (handler->signal_id), g_quark_to_string (handler->detail),
                      NULL);
  holder.name = gc_names_add_text (names, signal);
  holder.owner = find_node (claims, handler->instance);
  holder.owner_address = handler->instance;
  holder.owner_type = gc_names_add_text (names, g_type_name (klass->g_type));
  if (holder.function != NULL)
    {
      claim_data (claims, holder, closure.closure.data);
      return;
    }

  /* A PyGClosure: the callable, a tuple of further arguments, and what to swap the emitter for. */
  claim_callable (claims, holder, closure.callback);
  for (gssize i = 1; i <= 2; i++)
    claim_node (claims, holder,
                gc_memory_read_word (memory, &((GCClosure *) handler->closure)->callback, i));
}

static void
claim_for_source (gpointer id, gpointer value, gpointer user_data)
{
  const GcFoundSource *source = value;
  Claims *claims = user_data;
  GcHolder holder = {
    .kind = source->funcs == &g_timeout_funcs ? GC_HOLDER_TIMEOUT
            : source->funcs == &g_idle_funcs  ? GC_HOLDER_IDLE
                                              : GC_HOLDER_SOURCE,
    .owner = GC_NO_HEAP_NODE,
    .key = source->id,
    .function = source->callback.function,
    .destroy = source->callback.destroy,
  };
  Block doubtful = { holder, source->callback.data };

  if (claim_closure (claims, holder, source->callback.data))
    return;
  if (holder.destroy != NULL || was_given_reference (claims, &holder))
    claim_data (claims, holder, source->callback.data);
  else if (is_programs (claims, holder.function))
    g_array_append_val (claims->doubtful, doubtful);
}

/* What remains of a freed closure may pass for one, so its info has to prove itself. That of
 * girepository 2 has a class, and the older one its kind and its count. */
static const char *
get_callback_type (Claims *claims, const GcFoundClosure *closure)
{
  const gint32 callback_kind = 2;
  GType type = g_type_from_name ("GICallbackInfo");
  gpointer klass = type != G_TYPE_INVALID ? g_type_class_peek (type) : NULL;
  const char *(*get_name) (gpointer info) = NULL;
  union
  {
    gpointer klass;
    gint32 numbers[2];
  } head = { gc_memory_read_fresh (claims->search->memory, closure->info) };
  guint32 function = find_node (claims, closure->function);

  if (function == GC_NO_HEAP_NODE ||
      gc_heap_graph_role (claims->search->graph, function) == GC_NODE_NATIVE)
    return NULL;
  if (klass != NULL && head.klass == klass)
    get_name = gc_modules_lookup ("libgirepository-2.0.so.0", "gi_base_info_get_name");
  else if (head.numbers[0] == callback_kind && head.numbers[1] > 0)
    get_name = gc_modules_lookup ("libgirepository-1.0.so.1", "g_base_info_get_name");
  return get_name != NULL ? get_name (closure->info) : NULL;
}

static void
claim_for_closures (Claims *claims)
{
  g_autoptr (GList) addresses = g_hash_table_get_keys (claims->search->callbacks.closures);

  for (GList *l = addresses; l != NULL; l = l->next)
    {
      const GcFoundClosure *closure =
          g_hash_table_lookup (claims->search->callbacks.closures, l->data);
      const char *type = get_callback_type (claims, closure);
      GcHolder holder = { GC_HOLDER_CALLBACK, .owner = GC_NO_HEAP_NODE };

      if (closure->scope == GC_SCOPE_ASYNC)
        holder.kind = GC_HOLDER_ASYNC;
      else if (g_strcmp0 (type, "WidgetActionActivateFunc") == 0)
        holder.kind = GC_HOLDER_ACTION;
      else
        holder.name = gc_names_add_text (claims->search->graph->names, type);
      claim_closure (claims, holder, l->data);
    }
}

static void
claim_for_exit_handler (gpointer address, gpointer function, gpointer claims)
{
  GcHolder holder = { GC_HOLDER_EXIT, .owner = GC_NO_HEAP_NODE, .key = (guintptr) function };

  if (address == function)
    claim_callable (claims, holder, function);
  else
    {
      GcHeapGraph *graph = ((Claims *) claims)->search->graph;
      guint32 node = find_node (claims, address);

      /* Its arguments stand behind it. */
      if (node != GC_NO_HEAP_NODE && g_str_equal (gc_heap_graph_type_name (graph, node), "tuple"))
        claim_node (claims, holder, address);
    }
}

static void
claim_for_qdata (Claims *claims, guint32 node)
{
  GcHolderSearch *search = claims->search;
  GObject *object = gc_heap_graph_node (search->graph, node)->address;
  const char *list =
      (const char *) ((guintptr) g_atomic_pointer_get (&object->qdata) & ~(guintptr) 7);
  guint32 header[2]; /* GData's length and capacity */
  struct
  {
    GQuark key;
    gpointer data, destroy;
  } entry;

  if (!gc_memory_read (search->memory, list, header, sizeof header))
    return;
  for (gsize i = 0;
       i < header[0] && gc_memory_read (search->memory, list + sizeof header + i * sizeof entry,
                                        &entry, sizeof entry);
       i++)
    {
      GcHolder holder = gc_holder_search_owned_by (search, GC_HOLDER_QDATA, node);
      const char *key = entry.destroy != NULL ? g_quark_to_string (entry.key) : NULL;
      guint32 target = find_node (claims, entry.data);

      if (key == NULL || g_str_has_prefix (key, "PyGObject::") ||
          (target == GC_NO_HEAP_NODE ? !is_programs (claims, entry.destroy)
                                     : gc_holder_search_has_edge (search, node, target)) ||
          g_object_get_qdata (object, entry.key) != entry.data)
        continue;
      holder.name = gc_names_add_text (search->graph->names, key);
      holder.key = entry.key;
      holder.destroy = entry.destroy;
      claim_data (claims, holder, entry.data);
    }
}

static void
claim_for_parent (Claims *claims, guint32 node)
{
  GcHolderSearch *search = claims->search;
  GObject *object = gc_heap_graph_node (search->graph, node)->address;
  guint32 parent = find_node (claims, search->query->witness->get_parent (object));

  if (parent != GC_NO_HEAP_NODE && !gc_holder_search_has_edge (search, parent, node))
    claim_node (claims, gc_holder_search_owned_by (search, GC_HOLDER_PARENT, parent), object);
}

static void
claim_word (Claims *claims, const Block *block, gsize index, GArray *inner)
{
  GcHolderSearch *search = claims->search;
  gconstpointer location = (gpointer const *) block->address + index;
  gpointer word = gc_memory_read_word (search->memory, location, 0);
  GcHolder holder = block->holder;

  holder.target = find_node (claims, word);
  if (holder.target == GC_NO_HEAP_NODE)
    {
      if (inner->len < claims->blocks->len * 4 + 64 &&
          !g_hash_table_contains (search->callbacks.classes, word) &&
          !g_hash_table_contains (search->callbacks.classes,
                                  gc_memory_read_word (search->memory, word, 0)))
        add_block (claims, inner, holder, word);
    }
  else if (!gc_holder_search_is_weak (search, holder.target, location))
    gc_holder_search_claim (search, holder, location);
}

/* A block without a size may end anywhere, and its neighbour begin. Going through all blocks word
 * by word lets the neighbour claim its own reference first. */
static void
claim_for_blocks (Claims *claims)
{
  for (guint depth = 0; depth < MAX_BLOCK_DEPTH; depth++)
    {
      GArray *inner = g_array_new (FALSE, FALSE, sizeof (Block));
      g_autoptr (GHashTable) starts = g_hash_table_new (NULL, NULL);

      for (guint i = 0; i < claims->blocks->len; i++)
        g_hash_table_add (starts, (gpointer) g_array_index (claims->blocks, Block, i).address);

      for (gsize index = 0; index < MAX_BLOCK_WORDS; index++)
        for (guint i = 0; i < claims->blocks->len; i++)
          {
            Block *block = &g_array_index (claims->blocks, Block, i);

            if (index > 0 && index < block->n_words &&
                g_hash_table_contains (starts, (gpointer const *) block->address + index))
              block->n_words = index;
            if (index < block->n_words)
              claim_word (claims, block, index, inner);
          }
      g_array_unref (claims->blocks);
      claims->blocks = inner;
    }
  g_array_set_size (claims->blocks, 0);
}

static int
compare_holders (gconstpointer a, gconstpointer b)
{
  const GcHolder *first = a, *second = b;

  return (first->target > second->target) - (first->target < second->target);
}

static void
claim_all (Claims *claims)
{
  GcHolderSearch *search = claims->search;
  const GcHolderQuery *query = search->query;

  gc_holder_search_claim (
      search, (GcHolder){ GC_HOLDER_TOPLEVELS, query->toplevels, GC_NO_HEAP_NODE }, NULL);
  for (guint32 node = 0; query->witness != NULL && node < search->graph->nodes->len; node++)
    if (search->open[node] > 0 && gc_holder_search_is_object (search, node))
      claim_for_parent (claims, node);

  g_hash_table_foreach (search->callbacks.handlers, claim_for_handler, claims);
  g_hash_table_foreach (search->callbacks.sources, claim_for_source, claims);
  claim_for_closures (claims);
  if (query->exit_handlers != NULL)
    g_hash_table_foreach (query->exit_handlers, claim_for_exit_handler, claims);
  g_hash_table_foreach (search->callbacks.followers, claim_for_exit_handler, claims);
  for (guint32 node = 0; node < search->graph->nodes->len; node++)
    if (gc_heap_graph_is_foreign (search->graph, node))
      claim_for_qdata (claims, node);
  claim_for_blocks (claims);

  if (query->asked != GC_NO_HEAP_NODE)
    search->open[query->asked] = MAX ((gint64) search->open[query->asked] - query->n_own_refs, 0);
  for (guint i = 0; i < claims->doubtful->len; i++)
    {
      Block *source = &g_array_index (claims->doubtful, Block, i);

      source->holder.is_guess = TRUE;
      claim_data (claims, source->holder, source->address);
    }
  claim_for_blocks (claims);
}

void
gc_holders_find (GcHeapGraph *graph, const GcHolderQuery *query)
{
  GcMemory *memory = query->memory;
  g_autoptr (GArray) modules = gc_modules_list ();
  g_autoptr (GHashTable) claimed = g_hash_table_new (NULL, NULL);
  g_autoptr (GArray) doubtful = g_array_new (FALSE, FALSE, sizeof (Block));
  g_autofree gint32 *open = g_new (gint32, graph->nodes->len);
  GcHolderSearch search = {
    graph, query, .memory = memory, .modules = modules, .open = open, .claimed = claimed
  };
  Claims claims = { &search, g_array_new (FALSE, FALSE, sizeof (Block)), doubtful };

  for (guint32 node = 0; node < graph->nodes->len; node++)
    open[node] = gc_heap_graph_node (graph, node)->unexplained;
  gc_callbacks_find (&search.callbacks, memory, modules, query->exit_handlers);
  gc_address_map_init (&search.map, graph->nodes);

  claim_all (&claims);
  gc_guess_holders (&search);
  g_array_sort (graph->holders, compare_holders);
  graph->open = g_steal_pointer (&open);

  g_array_unref (claims.blocks);
  gc_address_map_clear (&search.map);
  gc_callbacks_clear (&search.callbacks);
}
