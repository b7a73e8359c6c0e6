/* A node has only so many references that no tracer explains, and the surest holders claim them
 * first. So a pointer that owns nothing is blamed only where no better cause is left. */
#include "inspect/holders.h"

#include "inspect/holder-search.h"
#include "inspect/modules.h"
#include "inspect/python-holders.h"

#define MAX_BLOCK_WORDS 128

/* Vala nests a block in another for each scope, and Rust boxes an Rc. */
#define MAX_BLOCK_DEPTH 3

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

static gboolean
was_given_reference (Claims *claims, const GcHolder *holder)
{
  const GcWitness *witness = claims->search->query->witness;

  return witness != NULL && witness->was_given_reference (holder);
}

/* GLib's and GTK's structs are full of pointers that own nothing, so only the program's count. */
static void
claim_data (Claims *claims, GcHolder holder, gconstpointer data)
{
  if (!gc_holder_search_claim_node (claims->search, holder, data) &&
      (is_programs (claims, holder.function) || is_programs (claims, holder.destroy)))
    add_block (claims, claims->blocks, holder, data);
}

static void
claim_for_handler (Claims *claims, const GcFoundHandler *handler)
{
  GcMemory *memory = claims->search->memory;
  GcNames *names = claims->search->graph->names;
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

  signal = g_strjoin ("::", handler->signal, g_quark_to_string (handler->detail), NULL);
  holder.name = gc_names_add_text (names, signal);
  holder.owner = gc_holder_search_find (claims->search, handler->emitter);
  holder.owner_address = handler->emitter;
  holder.owner_type = gc_names_add_text (names, g_type_name (handler->emitter_type));
  if (holder.function != NULL)
    claim_data (claims, holder, closure.closure.data);
  else
    gc_python_holders_claim_gclosure (claims->search, holder, handler->closure);
}

static void
claim_for_transforms (GcHolderSearch *search)
{
  g_autoptr (GPtrArray) closures = search->query->witness->list_transforms ();

  for (guint i = 0; i < closures->len; i++)
    {
      GcHolder holder = { GC_HOLDER_BINDING, .owner = GC_NO_HEAP_NODE,
                          .key = (guintptr) closures->pdata[i] };

      gc_python_holders_claim_gclosure (search, holder, closures->pdata[i]);
    }
}

static void
claim_for_source (Claims *claims, GcPythonHolders *python, const GcFoundSource *source)
{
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

  if (gc_python_holders_claim_callback (python, holder, source->callback.data))
    return;
  if (holder.destroy != NULL || was_given_reference (claims, &holder))
    claim_data (claims, holder, source->callback.data);
  else if (is_programs (claims, holder.function))
    g_array_append_val (claims->doubtful, doubtful);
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
      const char *key;
      guint32 target = gc_holder_search_find (claims->search, entry.data);

      holder.key = entry.key;
      if (entry.destroy == NULL &&
          (target == GC_NO_HEAP_NODE || !was_given_reference (claims, &holder)))
        continue;
      key = g_quark_to_string (entry.key);
      if (key == NULL || g_str_has_prefix (key, "PyGObject::") ||
          g_str_has_prefix (key, "gcobj-") ||
          (target == GC_NO_HEAP_NODE ? !is_programs (claims, entry.destroy)
                                     : gc_holder_search_has_edge (search, node, target)) ||
          g_object_get_qdata (object, entry.key) != entry.data)
        continue;
      holder.name = gc_names_add_text (search->graph->names, key);
      holder.destroy = entry.destroy;
      claim_data (claims, holder, entry.data);
    }
}

static void
claim_for_parent (Claims *claims, guint32 node)
{
  GcHolderSearch *search = claims->search;
  GObject *object = gc_heap_graph_node (search->graph, node)->address;
  guint32 parent =
      gc_holder_search_find (claims->search, search->query->witness->get_parent (object));

  if (parent != GC_NO_HEAP_NODE && !gc_holder_search_has_edge (search, parent, node))
    gc_holder_search_claim_node (
        claims->search, gc_holder_search_owned_by (search, GC_HOLDER_PARENT, parent), object);
}

static void
claim_word (Claims *claims, const Block *block, gsize index, GArray *inner)
{
  GcHolderSearch *search = claims->search;
  gconstpointer location = (gpointer const *) block->address + index;
  gpointer word = gc_memory_read_word (search->memory, location, 0);
  GcHolder holder = block->holder;

  holder.target = gc_holder_search_find (claims->search, word);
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

static void
claim_all (Claims *claims)
{
  GcHolderSearch *search = claims->search;
  const GcHolderQuery *query = search->query;
  const GcCallbacks *callbacks = &search->callbacks;
  GcPythonHolders *python;

  gc_holder_search_claim (
      search, (GcHolder){ GC_HOLDER_TOPLEVELS, query->toplevels, GC_NO_HEAP_NODE }, NULL);
  for (guint32 node = 0; query->witness != NULL && node < search->graph->nodes->len; node++)
    if (search->graph->unclaimed[node] > 0 && gc_holder_search_is_object (search, node))
      claim_for_parent (claims, node);

  for (guint i = 0; i < callbacks->handlers->len; i++)
    claim_for_handler (claims, &g_array_index (callbacks->handlers, GcFoundHandler, i));
  if (query->witness != NULL)
    claim_for_transforms (search);

  python = gc_python_holders_new (search);
  for (guint i = 0; i < callbacks->sources->len; i++)
    claim_for_source (claims, python, &g_array_index (callbacks->sources, GcFoundSource, i));
  gc_python_holders_finish (python);

  for (guint32 node = 0; node < search->graph->nodes->len; node++)
    if (gc_heap_graph_is_foreign (search->graph, node))
      claim_for_qdata (claims, node);
  claim_for_blocks (claims);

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
  GcHolderSearch search = { graph, query, .memory = memory, .modules = modules,
                            .claimed = claimed };
  Claims claims = { &search, g_array_new (FALSE, FALSE, sizeof (Block)), doubtful };

  graph->unclaimed = g_new (gint32, graph->nodes->len);
  for (guint32 node = 0; node < graph->nodes->len; node++)
    graph->unclaimed[node] = query->root == GC_NO_HEAP_NODE || query->root == node
                                 ? gc_heap_graph_node (graph, node)->unexplained
                                 : 0;
  gc_callbacks_find (&search.callbacks, memory, modules);
  gc_address_map_init (&search.map, graph->nodes);

  claim_all (&claims);
  gc_heap_graph_sort_holders (graph);
  gc_guess_holders (&search);

  g_array_unref (claims.blocks);
  g_clear_pointer (&search.signal_edges, g_array_unref);
  gc_address_map_clear (&search.map);
  gc_callbacks_clear (&search.callbacks);
}
