#include "groups/deferred.h"

#include "groups/graph.h"

typedef struct
{
  GDestroyNotify func;
  gpointer data;
} Call;

typedef GC_VECTOR (Call) Calls;

static Calls locked_calls;
static Calls unlocked_calls;

void
gc_deferred_call (GDestroyNotify func, gpointer data)
{
  gc_vector_push (&unlocked_calls, ((Call){ func, data }));
}

void
gc_deferred_unpin (gpointer node, const GcNodeKind *kind)
{
  if (kind != NULL)
    gc_vector_push (&locked_calls, ((Call){ kind->unpin, node }));
  else
    gc_deferred_call (g_object_unref, node);
}

static void
log_critical (gpointer message)
{
  g_critical ("%s", (const char *) message);
}

void
gc_deferred_complain (char *message)
{
  static GHashTable *made;

  if (made == NULL)
    made = g_hash_table_new (g_str_hash, g_str_equal);

  if (g_hash_table_contains (made, message))
    {
      g_free (message);
      return;
    }

  g_hash_table_add (made, message);
  gc_deferred_call (log_critical, message);
}

gboolean
gc_deferred_is_pending (void)
{
  return locked_calls.length > 0 || unlocked_calls.length > 0;
}

static void
make_calls (Calls *calls)
{
  Calls taken = *calls;

  /* A call may collect, and come back here. */
  *calls = (Calls){ 0 };
  for (guint32 i = 0; i < taken.length; i++)
    taken.at[i].func (taken.at[i].data);
  g_free (taken.at);
}

void
gc_deferred_unlock (void)
{
  make_calls (&locked_calls);
  gc_bridges_unlock ();
}

void
gc_deferred_flush (void)
{
  make_calls (&unlocked_calls);
}
