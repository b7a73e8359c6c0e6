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

typedef struct _Closable Closable;

struct _Closable
{
  GType type;
  const GcClosable *funcs;
  const Closable *older;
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
static GHashTable *dismantlers;
static const Closable *newest_closable; /* read with no lock */

void
gc_registry_init (void)
{
  tracers = g_ptr_array_new ();
  selections = g_hash_table_new (NULL, NULL);
  teardowns = g_hash_table_new (NULL, NULL);
  dismantlers = g_hash_table_new (NULL, NULL);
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
gc_registry_add_closable (GType type, const GcClosable *funcs)
{
  Closable *closable = g_new (Closable, 1);

  gc_records_lock ();
  *closable = (Closable){ type, funcs, newest_closable };
  g_atomic_pointer_set (&newest_closable, closable);
  gc_records_unlock ();
}

const GcClosable *
gc_registry_find_closable (GType type)
{
  for (const Closable *each = g_atomic_pointer_get (&newest_closable); each != NULL;
       each = each->older)
    if (g_type_is_a (type, each->type))
      return each->funcs;
  return NULL;
}

static void
add_inherited (GHashTable *table, GType type, gpointer func)
{
  gc_records_lock ();
  g_hash_table_insert (table, GSIZE_TO_POINTER (type), func);
  gc_records_unlock ();
}

static gpointer
find_inherited (GHashTable *table, GType type)
{
  gpointer func = NULL;

  gc_records_lock ();
  for (; type != 0 && func == NULL; type = g_type_parent (type))
    func = g_hash_table_lookup (table, GSIZE_TO_POINTER (type));
  gc_records_unlock ();
  return func;
}

void
gc_registry_add_teardown (GType type, GcTeardownFunc func)
{
  add_inherited (teardowns, type, func);
}

GcTeardownFunc
gc_registry_find_teardown (GType type)
{
  return find_inherited (teardowns, type);
}

void
gc_registry_add_dismantler (GType type, GcDismantleFunc func)
{
  add_inherited (dismantlers, type, func);
}

GcDismantleFunc
gc_registry_find_dismantler (GType type)
{
  return find_inherited (dismantlers, type);
}
