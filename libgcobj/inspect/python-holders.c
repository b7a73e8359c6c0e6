#include "inspect/python-holders.h"

#include "inspect/modules.h"

#define FILTER_SIZE 4096

/* Of GIScopeType. */
#define SCOPE_ASYNC 2
#define SCOPE_FOREVER 4

/* PyGObject's PyGICClosure: a Python function that C can call. */
typedef struct
{
  gpointer info;
  gpointer function;
  gpointer ffi_closure;
  struct
  {
    guint abi, n_arguments;
    gpointer argument_types, return_type;
    guint bytes, flags;
  } cif;
  guint scope;
  gpointer user_data;
} Closure;

struct _GcPythonHolders
{
  GcHolderSearch *search;
  GHashTable *closures;               /* address -> Closure */
  GHashTable *exit_arguments;         /* a tuple -> the exit handler that it was seen behind */
  guint8 may_be_handler[FILTER_SIZE]; /* spares most words the table of exit handlers */
};

static GcNodeRole
get_role (GcHolderSearch *search, gconstpointer address)
{
  return gc_heap_graph_role (search->graph, gc_holder_search_find (search, address));
}

/* A bound method of PyGObject's is no node, but has its receiver among its first words. */
static void
claim_callable (GcHolderSearch *search, GcHolder holder, gconstpointer callable)
{
  if (gc_holder_search_claim_node (search, holder, callable))
    return;
  for (gssize i = 2; i < 8; i++)
    {
      gpointer word = gc_memory_read_word (search->memory, callable, i);

      if (get_role (search, word) == GC_NODE_WRAPPER)
        {
          if (!gc_holder_search_has_edge (search, holder.owner,
                                          gc_holder_search_find (search, word)))
            gc_holder_search_claim_node (search, holder, word);
          return;
        }
    }
}

/* A PyGClosure has the callable, a tuple of further arguments, and what to swap the emitter for. */
void
gc_python_holders_claim_gclosure (GcHolderSearch *search, GcHolder holder, gconstpointer address)
{
  gconstpointer members = (const GClosure *) address + 1;

  claim_callable (search, holder, gc_memory_read_word (search->memory, members, 0));
  for (gssize i = 1; i <= 2; i++)
    gc_holder_search_claim_node (search, holder, gc_memory_read_word (search->memory, members, i));
}

static guint
filter_index (gconstpointer address)
{
  return (guintptr) address / 16 % FILTER_SIZE;
}

/* libffi keeps the address of the closure's cif, a function of PyGObject's, and the closure. One
 * that is over has no function. */
static void
try_closure (GcPythonHolders *self, gconstpointer function, gpointer address)
{
  GcHolderSearch *search = self->search;
  const GcModule *module = gc_modules_find (search->modules, function);
  Closure closure;

  if (module != NULL && module->kind == GC_MODULE_PYGOBJECT &&
      gc_memory_read (search->memory, address, &closure, sizeof closure) &&
      closure.scope <= SCOPE_FOREVER && closure.cif.n_arguments < 64 &&
      gc_modules_find (search->modules, closure.cif.return_type) != NULL &&
      gc_memory_is_heap (search->memory, closure.info) &&
      gc_memory_is_heap (search->memory, closure.function))
    g_hash_table_insert (self->closures, address, g_memdup2 (&closure, sizeof closure));
}

/* atexit keeps a function's arguments behind it. */
static void
try_exit_arguments (GcPythonHolders *self, gpointer function, gpointer address)
{
  guint32 node;

  if (!g_hash_table_contains (self->search->query->exit_handlers, function))
    return;
  node = gc_holder_search_find (self->search, address);
  if (node != GC_NO_HEAP_NODE &&
      g_str_equal (gc_heap_graph_type_name (self->search->graph, node), "tuple"))
    g_hash_table_insert (self->exit_arguments, address, function);
}

static void
scan_words (gpointer const *words, gsize n_words, gpointer user_data)
{
  GcPythonHolders *self = user_data;

  for (gsize i = 0; i < n_words; i++)
    {
      if ((guintptr) words[i] - (guintptr) words[i + 2] == offsetof (Closure, cif))
        try_closure (self, words[i + 1], words[i + 2]);
      if (words[i] != NULL && self->may_be_handler[filter_index (words[i])])
        try_exit_arguments (self, words[i], words[i + 1]);
    }
}

static void
add_to_filter (gpointer function, gpointer unused, gpointer user_data)
{
  GcPythonHolders *self = user_data;

  self->may_be_handler[filter_index (function)] = TRUE;
}

/* A module is no callback, and no callback's data. */
static gboolean
is_any_unclaimed (GcHolderSearch *search)
{
  for (guint32 node = 0; node < search->graph->roles->len; node++)
    {
      GcNodeRole role = gc_heap_graph_role (search->graph, node);

      if (search->graph->unclaimed[node] > 0 && role != GC_NODE_NATIVE && role != GC_NODE_MODULE)
        return TRUE;
    }
  return FALSE;
}

GcPythonHolders *
gc_python_holders_new (GcHolderSearch *search)
{
  GcPythonHolders *self = g_new0 (GcPythonHolders, 1);

  self->search = search;
  self->closures = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  self->exit_arguments = g_hash_table_new (NULL, NULL);
  if (is_any_unclaimed (search))
    {
      g_hash_table_foreach (search->query->exit_handlers, add_to_filter, self);
      gc_memory_scan (search->memory, scan_words, self);
    }
  return self;
}

static void
claim_closure (GcHolderSearch *search,
               GcHolder holder,
               gconstpointer address,
               const Closure *closure)
{
  holder.closure = address;
  holder.function = holder.destroy = NULL;
  claim_callable (search, holder, closure->function);
  gc_holder_search_claim_node (search, holder, closure->user_data);
}

gboolean
gc_python_holders_claim_callback (GcPythonHolders *self, GcHolder holder, gconstpointer address)
{
  const Closure *closure = g_hash_table_lookup (self->closures, address);

  if (closure != NULL)
    claim_closure (self->search, holder, address, closure);
  return g_hash_table_remove (self->closures, address);
}

/* What remains of a freed closure may pass for one, so its info has to prove itself, as it is now
 * and not in a copy. That of girepository 2 has a class, and the older one its kind and its count.
 * Python is locked, so a real one cannot go meanwhile. */
static const char *
get_callback_type (GcHolderSearch *search, const Closure *closure)
{
  const gint32 callback_kind = 2;
  GType type = g_type_from_name ("GICallbackInfo");
  gpointer klass = type != G_TYPE_INVALID ? g_type_class_peek (type) : NULL;
  const char *(*get_name) (gpointer info) = NULL;
  union
  {
    gpointer klass;
    gint32 numbers[2];
  } head;

  if (get_role (search, closure->function) == GC_NODE_NATIVE ||
      gc_memory_copy (closure->info, &head, sizeof head) != sizeof head)
    return NULL;
  if (klass != NULL && head.klass == klass)
    get_name = gc_modules_lookup ("libgirepository-2.0.so.0", "gi_base_info_get_name");
  else if (head.numbers[0] == callback_kind && head.numbers[1] > 0)
    get_name = gc_modules_lookup ("libgirepository-1.0.so.1", "g_base_info_get_name");
  return get_name != NULL ? get_name (closure->info) : NULL;
}

static void
claim_for_closure (gpointer address, gpointer value, gpointer user_data)
{
  GcHolderSearch *search = user_data;
  const Closure *closure = value;
  const char *type = closure->scope != SCOPE_ASYNC ? get_callback_type (search, closure) : NULL;
  GcHolder holder = { GC_HOLDER_CALLBACK, .owner = GC_NO_HEAP_NODE };

  if (closure->scope == SCOPE_ASYNC)
    holder.kind = GC_HOLDER_ASYNC;
  else if (g_strcmp0 (type, "WidgetActionActivateFunc") == 0)
    holder.kind = GC_HOLDER_ACTION;
  else
    holder.name = gc_names_add_text (search->graph->names, type);
  claim_closure (search, holder, address, closure);
}

/* @address is @function itself, or its arguments. */
static void
claim_for_exit_handler (gpointer address, gpointer function, gpointer search)
{
  GcHolder holder = { GC_HOLDER_EXIT, .owner = GC_NO_HEAP_NODE, .key = (guintptr) function };

  claim_callable (search, holder, address);
}

void
gc_python_holders_finish (GcPythonHolders *self)
{
  g_hash_table_foreach (self->closures, claim_for_closure, self->search);
  g_hash_table_foreach (self->search->query->exit_handlers, claim_for_exit_handler, self->search);
  g_hash_table_foreach (self->exit_arguments, claim_for_exit_handler, self->search);

  g_hash_table_unref (self->closures);
  g_hash_table_unref (self->exit_arguments);
  g_free (self);
}
