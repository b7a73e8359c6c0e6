#include "groups/registry.h"

#include "groups/record.h"

typedef struct
{
  GType type;
  GcTraceFunc func; /* NULL once it is unregistered */
  gpointer user_data;
  GDestroyNotify destroy;
} Tracer;

typedef struct _Keeper Keeper;

struct _Keeper
{
  GType type;
  GcKeeperFunc func;
  const Keeper *older;
};

/* What applies to a type, among the first n_examined tracers and the keepers up to newest_examined.
 * Heap's thread. */
typedef struct
{
  GType type;
  guint n_examined;
  GPtrArray *tracers;
  const Keeper *newest_examined;
  GSList *keepers;
} Selection;

static GPtrArray *tracers;          /* only ever grows; an id is an index plus one */
static const Keeper *newest_keeper; /* read with no lock */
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

static Selection *
get_selection (GType type)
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
  return last;
}

static GPtrArray *
select_tracers (GType type)
{
  Selection *selection = get_selection (type);

  for (; selection->n_examined < tracers->len; selection->n_examined++)
    {
      Tracer *tracer = g_ptr_array_index (tracers, selection->n_examined);

      if (tracer->func != NULL && g_type_is_a (type, tracer->type))
        g_ptr_array_add (selection->tracers, tracer);
    }
  return selection->tracers;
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
gc_registry_add_keeper (GType type, GcKeeperFunc func)
{
  Keeper *keeper = g_new (Keeper, 1);

  gc_records_lock ();
  *keeper = (Keeper){ type, func, newest_keeper };
  g_atomic_pointer_set (&newest_keeper, keeper);
  gc_records_unlock ();
}

static const GSList *
select_keepers (GType type)
{
  const Keeper *newest = g_atomic_pointer_get (&newest_keeper);
  Selection *selection = get_selection (type);

  for (const Keeper *each = newest; each != selection->newest_examined; each = each->older)
    if (g_type_is_a (type, each->type))
      selection->keepers = g_slist_prepend (selection->keepers, (gpointer) each);
  selection->newest_examined = newest;
  return selection->keepers;
}

gboolean
gc_registry_keeps (GObject *object)
{
  for (const GSList *l = select_keepers (G_OBJECT_TYPE (object)); l != NULL; l = l->next)
    if (((const Keeper *) l->data)->func (object))
      return TRUE;
  return FALSE;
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
