#include "probe/other-threads.h"

/* After a fork, what the lost threads were changing stays listed, as it may be half changed. */
static GSList *in_use;

void
gc_other_threads_begin_use (GObject *object)
{
  in_use = g_slist_prepend (in_use, object);
}

void
gc_other_threads_end_use (GObject *object)
{
  in_use = g_slist_remove (in_use, object);
}

gboolean
gc_other_threads_use (GObject *object)
{
  return in_use != NULL && g_slist_find (in_use, object) != NULL;
}

gboolean
gc_other_threads_use_any (gboolean (*matches) (GObject *object))
{
  for (GSList *link = in_use; link != NULL; link = link->next)
    if (matches (link->data))
      return TRUE;
  return FALSE;
}
