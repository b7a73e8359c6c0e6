#include "probe/fields.h"

gsize
gc_instance_size (GType type)
{
  GTypeQuery query;

  g_type_query (type, &query);
  return query.instance_size;
}

int
gc_instance_private_offset (gpointer instance, GType type)
{
  return (int) ((char *) g_type_instance_get_private (instance, type) - (char *) instance);
}

gssize
gc_instance_find_word (gpointer object, gconstpointer value)
{
  const gconstpointer *words = object;
  gsize n_words = gc_instance_size (G_OBJECT_TYPE (object)) / sizeof (gpointer);

  for (gsize i = sizeof (GObject) / sizeof (gpointer); i < n_words; i++)
    if (words[i] == value)
      return (gssize) i;
  return GC_NOT_FOUND;
}
