#include "probe/fields.h"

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
