#include "groups/registry.h"

#include "groups/record.h"

typedef struct
{
  GType type;
  GcTraceFunc func; /* NULL once it is unregistered */
  gpointer user_data;
  GDestroyNotify destroy;
} Tracer;

/* The tracers that apply to a type, among the first n_examined. */
typedef struct
{
  GType type;
  guint n_examined;
  GPtrArray *tracers;
} Selection;

static GPtrArray *tracers; /* only ever grows; an id is an index plus one */
static GHashTable *selections;
static GHashTable *teardowns;

void
gc_registry_init (void)
{
  tracers = g_ptr_array_new ();
  selections = g_hash_table_new (NULL, NULL);
  teardowns = g_hash_table_new (NULL, NULL);
}

guint
gc_registry_add_tracer (GType type, GcTraceFunc func, gpointer user_data, GDestroyNotify destroy)
{
  Tracer tracer = { type, func, user_data, destroy };
  guint id;

  gc_records_lock ();
  g_ptr_array_add (tracers, g_memdup2 (&tracer, sizeof tracer));
  id = tracers->len;
  gc_records_unlock ();
  return id;
}

gboolean
gc_registry_remove_tracer (guint id)
{
  Tracer removed = { 0 };

  gc_records_lock ();
  if (id > 0 && id <= tracers->len)
    {
      Tracer *tracer = g_ptr_array_index (tracers, id - 1);

      removed = *tracer;
      *tracer = (Tracer){ 0 };
    }
  gc_records_unlock ();

  if (removed.destroy != NULL)
    removed.destroy (removed.user_data);
  return removed.func != NULL;
}

static GPtrArray *
select_tracers (GType type)
{
  static Selection *last;

  if (last == NULL || last->type != type)
    last = g_hash_table_lookup (selections, GSIZE_TO_POINTER (type));
  if (last == NULL)
    {
      last = g_new (Selection, 1);
      *last = (Selection){ type, 0, g_ptr_array_new () };
      g_hash_table_insert (selections, GSIZE_TO_POINTER (type), last);
    }

  for (; last->n_examined < tracers->len; last->n_examined++)
    {
      Tracer *tracer = g_ptr_array_index (tracers, last->n_examined);

      if (tracer->func != NULL && g_type_is_a (type, tracer->type))
        g_ptr_array_add (last->tracers, tracer);
    }
  return last->tracers;
}

gboolean
gc_registry_has_tracer (GType type)
{
  return select_tracers (type)->len > 0;
}

void
gc_registry_trace (GObject *object, GcVisitor *visitor)
{
  GPtrArray *selected = select_tracers (G_OBJECT_TYPE (object));

  for (guint i = 0; i < selected->len; i++)
    {
      Tracer *tracer = g_ptr_array_index (selected, i);

      if (tracer->func != NULL)
        tracer->func (object, visitor, tracer->user_data);
    }
}

void
gc_registry_add_teardown (GType type, GcTeardownFunc func)
{
  gc_records_lock ();
  g_hash_table_insert (teardowns, GSIZE_TO_POINTER (type), func);
  gc_records_unlock ();
}

GcTeardownFunc
gc_registry_find_teardown (GType type)
{
  GcTeardownFunc func = NULL;

  gc_records_lock ();
  for (; type != 0 && func == NULL; type = g_type_parent (type))
    func = g_hash_table_lookup (teardowns, GSIZE_TO_POINTER (type));
  gc_records_unlock ();
  return func;
}
