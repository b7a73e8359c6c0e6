#include "groups/release.h"

#define MAX_DEPTH 32

static __thread guint depth;
static __thread GSList *deferred;

void
gc_release (GObject *object)
{
  if (depth == MAX_DEPTH)
    {
      deferred = g_slist_prepend (deferred, object);
      return;
    }

  depth++;
  g_object_unref (object);
  while (depth == 1 && deferred != NULL)
    {
      object = deferred->data;
      deferred = g_slist_delete_link (deferred, deferred);
      g_object_unref (object);
    }
  depth--;
}
