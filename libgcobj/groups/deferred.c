#include "groups/deferred.h"

#include "groups/graph.h"

typedef struct
{
  gpointer node;
  const GcNodeKind *kind;
} Pin;

typedef GC_VECTOR (Pin) Pins;

static Pins pins;
static GQueue complaints;

void
gc_deferred_unpin (gpointer node, const GcNodeKind *kind)
{
  gc_vector_push (&pins, ((Pin){ node, kind }));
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
  g_queue_push_tail (&complaints, message);
}

gboolean
gc_deferred_is_pending (void)
{
  return pins.length > 0;
}

void
gc_deferred_flush (void)
{
  Pins taken = pins;
  const char *message;

  /* An unpin may collect, and come back here. */
  pins = (Pins){ 0 };

  for (guint32 i = 0; i < taken.length; i++)
    if (taken.at[i].kind != NULL)
      taken.at[i].kind->unpin (taken.at[i].node);
  gc_bridges_unlock ();

  for (guint32 i = 0; i < taken.length; i++)
    if (taken.at[i].kind == NULL)
      g_object_unref (taken.at[i].node);
  g_free (taken.at);

  while ((message = g_queue_pop_head (&complaints)) != NULL)
    g_critical ("%s", message);
}
