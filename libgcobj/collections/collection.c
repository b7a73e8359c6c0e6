#include "collections/collection.h"

gboolean
gc_collection_check_type (const char *function, const char *role, gpointer object, GType type)
{
  if (G_TYPE_CHECK_INSTANCE_TYPE (object, type))
    return TRUE;

  if (G_IS_OBJECT (object))
    g_critical ("%s: the %s is a %s, not a %s", function, role, G_OBJECT_TYPE_NAME (object),
                g_type_name (type));
  else
    g_critical ("%s: the %s is %s, not a %s", function, role,
                object == NULL ? "NULL" : "an invalid object", g_type_name (type));
  return FALSE;
}

void
gc_collection_clear_words (
    gpointer owner, GcStore *store, gsize first, gsize n_words, GPtrArray **released)
{
  for (gsize i = first; i < first + n_words; i++)
    {
      GObject *foreign = gc_store_release (owner, store->words[i]);

      gc_store_put (owner, store, i, 0);
      if (foreign == NULL)
        continue;
      if (*released == NULL)
        *released = g_ptr_array_new_with_free_func (g_object_unref);
      g_ptr_array_add (*released, foreign);
    }
}
