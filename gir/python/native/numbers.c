#include "numbers.h"

#include <string.h>

GQuark
gc_py_number_key (GParamSpec *pspec)
{
  GType fundamental = G_TYPE_FUNDAMENTAL (pspec->value_type);
  g_autofree char *name = NULL;

  if (fundamental < G_TYPE_CHAR || fundamental > G_TYPE_DOUBLE)
    return 0;

  name = g_strdup_printf ("gcobj-python-%s:%s", g_type_name (pspec->owner_type), pspec->name);
  return g_quark_from_string (name);
}

gboolean
gc_py_number_load (GObject *object, GQuark key, GValue *value)
{
  gconstpointer number = g_datalist_id_get_data (&object->qdata, key);

  if (number != NULL)
    memcpy (&value->data[0], number, sizeof value->data[0]);
  return number != NULL;
}

void
gc_py_number_store (GObject *object, GQuark key, const GValue *value)
{
  gpointer number = g_datalist_id_get_data (&object->qdata, key);

  if (number != NULL)
    memcpy (number, &value->data[0], sizeof value->data[0]);
  else
    g_object_set_qdata_full (object, key, g_memdup2 (&value->data[0], sizeof value->data[0]),
                             g_free);
}
