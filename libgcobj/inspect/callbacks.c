#include "inspect/callbacks.h"

#include "inspect/modules.h"

#define MAX_EMISSIONS 64
#define FILTER_SIZE 4096

G_STATIC_ASSERT (sizeof (GcFoundHandler) <= GC_MEMORY_LOOKAHEAD * sizeof (gpointer));

typedef struct
{
  GcCallbacks *found;
  GcMemory *memory;
  const GArray *modules;
  GMainContext *context;
  GHashTable *leaders;
  guint8 may_lead[FILTER_SIZE]; /* spares most words the hash table */
} Scan;

static guint
filter_index (gconstpointer address)
{
  return (guintptr) address / 16 % FILTER_SIZE;
}

static void
add_classes (GHashTable *classes, GType type)
{
  gpointer klass = g_type_class_peek (type);
  g_autofree GType *children = NULL;

  if (klass == NULL)
    return;
  g_hash_table_add (classes, klass);
  children = g_type_children (type, NULL);
  for (const GType *child = children; *child != G_TYPE_INVALID; child++)
    add_classes (classes, *child);
}

static void
try_handler (Scan *scan, const GcFoundHandler *handler)
{
  gpointer id = GSIZE_TO_POINTER (handler->id);

  if (gc_memory_is_heap (scan->memory, handler->closure) &&
      gc_memory_is_heap (scan->memory, handler->instance) &&
      !g_hash_table_contains (scan->found->handlers, id) &&
      g_hash_table_contains (scan->found->classes,
                             gc_memory_read_word (scan->memory, handler->instance, 0)) &&
      g_hash_table_contains (scan->found->classes,
                             gc_memory_read_fresh (scan->memory, handler->instance)) &&
      g_signal_handler_is_connected (handler->instance, handler->id) &&
      g_signal_name (handler->signal_id) != NULL)
    g_hash_table_insert (scan->found->handlers, id, g_memdup2 (handler, sizeof *handler));
}

static void
try_source (Scan *scan, gconstpointer address)
{
  GcFoundSource found;
  GSource source;

  if (!gc_memory_read (scan->memory, address, &source, sizeof source) || source.source_id == 0 ||
      g_main_context_find_source_by_id (scan->context, source.source_id) != address ||
      !gc_memory_read (scan->memory, source.callback_data, &found.callback, sizeof found.callback))
    return;

  found.id = source.source_id;
  found.funcs = source.source_funcs;
  g_hash_table_insert (scan->found->sources, GUINT_TO_POINTER (found.id),
                       g_memdup2 (&found, sizeof found));
}

/* libffi keeps the address of the closure's cif, a function of PyGObject's, and the closure. */
static void
try_closure (Scan *scan, gconstpointer function, gpointer address)
{
  const GcModule *module = gc_modules_find (scan->modules, function);
  GcFoundClosure closure;

  if (module != NULL && module->kind == GC_MODULE_PYGOBJECT &&
      gc_memory_read (scan->memory, address, &closure, sizeof closure) &&
      closure.scope <= GC_SCOPE_FOREVER && closure.cif.n_arguments < 64 &&
      gc_modules_find (scan->modules, closure.cif.return_type) != NULL &&
      gc_memory_is_heap (scan->memory, closure.info) &&
      gc_memory_is_heap (scan->memory, closure.function))
    g_hash_table_insert (scan->found->closures, address, g_memdup2 (&closure, sizeof closure));
}

static void
scan_words (gpointer const *words, gsize n_words, gpointer const *address, gpointer user_data)
{
  Scan *scan = user_data;

  for (gsize i = 0; i < n_words; i++)
    {
      const GcFoundHandler *handler = (gconstpointer) &words[i];

      if (words[i] == NULL)
        continue;

      if (handler->ref_count - 1 < MAX_EMISSIONS && handler->signal_id - 1 < G_MAXUINT16 &&
          handler->id <= G_MAXUINT32)
        try_handler (scan, handler);
      if (words[i] == scan->context)
        try_source (scan, (const char *) (address + i) - offsetof (GSource, context));
      if ((guintptr) words[i] - (guintptr) words[i + 2] == offsetof (GcFoundClosure, cif))
        try_closure (scan, words[i + 1], words[i + 2]);
      if (scan->may_lead[filter_index (words[i])] &&
          g_hash_table_contains (scan->leaders, words[i]))
        g_hash_table_insert (scan->found->followers, words[i + 1], words[i]);
    }
}

static void
add_leader (gpointer leader, gpointer unused, gpointer user_data)
{
  Scan *scan = user_data;

  scan->may_lead[filter_index (leader)] = TRUE;
}

void
gc_callbacks_find (GcCallbacks *callbacks,
                   GcMemory *memory,
                   const GArray *modules,
                   GHashTable *leaders)
{
  Scan scan = { callbacks, memory, modules, g_main_context_default (), leaders };

  *callbacks = (GcCallbacks){
    .classes = g_hash_table_new (NULL, NULL),
    .handlers = g_hash_table_new_full (NULL, NULL, NULL, g_free),
    .sources = g_hash_table_new_full (NULL, NULL, NULL, g_free),
    .closures = g_hash_table_new_full (NULL, NULL, NULL, g_free),
    .followers = g_hash_table_new (NULL, NULL),
  };
  add_classes (callbacks->classes, G_TYPE_OBJECT);
  if (leaders != NULL)
    g_hash_table_foreach (leaders, add_leader, &scan);
  gc_memory_scan (memory, scan_words, &scan);
}

void
gc_callbacks_clear (GcCallbacks *callbacks)
{
  g_hash_table_unref (callbacks->classes);
  g_hash_table_unref (callbacks->handlers);
  g_hash_table_unref (callbacks->sources);
  g_hash_table_unref (callbacks->closures);
  g_hash_table_unref (callbacks->followers);
}
