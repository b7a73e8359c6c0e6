#include "inspect/callbacks.h"

#include "inspect/hash-tables.h"
#include "inspect/modules.h"

#define MAX_EMISSIONS 4096

/* GMainContext has its table of sources among so many words. */
#define CONTEXT_WORDS 16

/* GLib's Handler. */
typedef struct
{
  gulong id;
  gpointer next, previous;
  GQuark detail;
  guint signal_id;
  guint ref_count;
  guint flags;
  GClosure *closure;
  gpointer instance;
} Handler;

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

/* Another thread may free the emitter at any moment, so GLib is never given its address. */
static void
try_handler (GcCallbacks *callbacks, GcMemory *memory, gconstpointer address)
{
  const GTypeClass *klass;
  GSignalQuery signal;
  GcFoundHandler found;
  Handler handler;

  if (!gc_memory_read (memory, address, &handler, sizeof handler) || handler.id == 0 ||
      handler.ref_count - 1 >= MAX_EMISSIONS)
    return;

  klass = gc_memory_read_word (memory, handler.instance, 0);
  g_signal_query (handler.signal_id, &signal);
  if (signal.signal_id == 0 || !g_hash_table_contains (callbacks->classes, klass) ||
      !g_type_is_a (klass->g_type, signal.itype))
    return;

  found = (GcFoundHandler){ handler.id,      signal.signal_name, handler.detail,
                            handler.closure, handler.instance,   klass->g_type };
  g_array_append_val (callbacks->handlers, found);
}

/* One of GObject's variables is the set of all handlers. */
static void
find_handlers (GcCallbacks *callbacks, GcMemory *memory, const GArray *modules)
{
  const GObjectClass *klass = g_type_class_peek (G_TYPE_OBJECT);
  const GcModule *gobject =
      klass != NULL ? gc_modules_find (modules, klass->dispatch_properties_changed) : NULL;

  for (guintptr variable = gobject != NULL ? gobject->data_start : 0;
       gobject != NULL && variable < gobject->data_end; variable += sizeof (gpointer))
    {
      gpointer table = gc_memory_read_word (memory, (gpointer) variable, 0);
      g_autoptr (GPtrArray) values = NULL;
      GcHashTableHead head;

      if (!gc_memory_is_heap (memory, table) || !gc_hash_table_peek (table, &head) ||
          head.keys != head.values || gc_modules_find (modules, head.hash_function) != gobject)
        continue;
      values = gc_hash_table_peek_values (table);
      for (guint i = 0; i < values->len; i++)
        try_handler (callbacks, memory, values->pdata[i]);
    }
}

static gboolean
try_source (GcCallbacks *callbacks, GcMemory *memory, guintptr address)
{
  GcFoundSource found;
  GSource source;

  if (!gc_memory_read (memory, (gpointer) address, &source, sizeof source) ||
      source.context != g_main_context_default () || source.source_id == 0 ||
      g_main_context_find_source_by_id (NULL, source.source_id) != (gpointer) address)
    return FALSE;

  found.id = source.source_id;
  found.funcs = source.source_funcs;
  if (gc_memory_read (memory, source.callback_data, &found.callback, sizeof found.callback))
    g_array_append_val (callbacks->sources, found);
  return TRUE;
}

/* A context's table has its sources, or in later versions of GLib the addresses of their ids. */
static void
find_sources (GcCallbacks *callbacks, GcMemory *memory)
{
  for (gssize word = 0; word < CONTEXT_WORDS && callbacks->sources->len == 0; word++)
    {
      gpointer table = gc_memory_read_word (memory, g_main_context_default (), word);
      g_autoptr (GPtrArray) values =
          gc_memory_is_heap (memory, table) ? gc_hash_table_peek_values (table) : NULL;

      for (guint i = 0; values != NULL && i < values->len; i++)
        if (!try_source (callbacks, memory, (guintptr) values->pdata[i]))
          try_source (callbacks, memory,
                      (guintptr) values->pdata[i] - offsetof (GSource, source_id));
    }
}

static int
compare_handlers (gconstpointer a, gconstpointer b)
{
  const GcFoundHandler *first = a, *second = b;

  return (first->id > second->id) - (first->id < second->id);
}

static int
compare_sources (gconstpointer a, gconstpointer b)
{
  const GcFoundSource *first = a, *second = b;

  return (first->id > second->id) - (first->id < second->id);
}

void
gc_callbacks_find (GcCallbacks *callbacks, GcMemory *memory, const GArray *modules)
{
  *callbacks = (GcCallbacks){
    .classes = g_hash_table_new (NULL, NULL),
    .handlers = g_array_new (FALSE, FALSE, sizeof (GcFoundHandler)),
    .sources = g_array_new (FALSE, FALSE, sizeof (GcFoundSource)),
  };
  add_classes (callbacks->classes, G_TYPE_OBJECT);
  find_handlers (callbacks, memory, modules);
  find_sources (callbacks, memory);
  g_array_sort (callbacks->handlers, compare_handlers);
  g_array_sort (callbacks->sources, compare_sources);
}

void
gc_callbacks_clear (GcCallbacks *callbacks)
{
  g_hash_table_unref (callbacks->classes);
  g_array_unref (callbacks->handlers);
  g_array_unref (callbacks->sources);
}
