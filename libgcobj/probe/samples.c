#include "probe/samples.h"

static const GcSample *
find_sample (GType type)
{
  for (GcLibrary *library = gc_library_get_first (); library != NULL; library = library->next)
    for (const GcSample *sample = library->samples; sample != NULL && sample->type != NULL;
         sample++)
      if (g_str_equal (sample->type, g_type_name (type)))
        return sample;
  return NULL;
}

gboolean
gc_sample_is_listed (GType type)
{
  return find_sample (type) != NULL;
}

static gpointer
adopt (GObject *instance)
{
  const GcToolkit *toolkit = gc_library_get_toolkit ();

  if (toolkit != NULL)
    toolkit->adopt (instance);
  return g_object_take_ref (instance);
}

gpointer
gc_sample_new (GType type)
{
  const GcSample *sample = find_sample (type);

  if (sample != NULL && sample->make != NULL)
    return g_object_take_ref (sample->make ());
  if (sample != NULL && sample->stand_in != NULL)
    type = gc_library_find_type (sample->stand_in);
  return adopt (g_object_new (type, NULL));
}

gpointer
gc_sample_new_with (GType type, const char *property, gpointer value)
{
  return adopt (g_object_new (type, property, value, NULL));
}
