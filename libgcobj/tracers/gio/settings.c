/* What g_settings_bind() and g_settings_create_action() hold: the GSettings. */
#include "tracers/gio/gio.h"

#define G_SETTINGS_ENABLE_BACKEND
#include <gio/gsettingsbackend.h>

#include "groups/registry.h"
#include "probe/peek.h"

/* A binding is the qdata of its object, under this and the name of the property. */
#define KEY_PREFIX "gsettingsbinding-"

#define MAX_BINDING_WORDS 16

static GArray *keys;
static GHashTable *keys_by_type; /* those of the properties that it has */

/* Where a binding has its settings, with its object in the next word. One of writability has them
 * first. */
static gssize settings_index;

/* For any schema that is installed, with no backend behind it. NULL if there is none. */
static GSettings *
new_settings (const char **key)
{
  static GSettingsSchema *schema;
  static GStrv schema_keys;
  GSettingsSchemaSource *source = g_settings_schema_source_get_default ();
  g_autoptr (GSettingsBackend) backend = g_null_settings_backend_new ();
  g_auto (GStrv) ids = NULL;

  if (schema == NULL && source != NULL)
    g_settings_schema_source_list_schemas (source, TRUE, &ids, NULL);
  for (char **id = ids; id != NULL && *id != NULL && schema == NULL; id++)
    {
      schema = g_settings_schema_source_lookup (source, *id, TRUE);
      g_strfreev (schema_keys);
      schema_keys = g_settings_schema_list_keys (schema);
      if (schema_keys[0] == NULL)
        g_clear_pointer (&schema, g_settings_schema_unref);
    }

  *key = schema != NULL ? schema_keys[0] : NULL;
  return schema != NULL ? g_settings_new_full (schema, backend, NULL) : NULL;
}

static gpointer
build_action (GcProbe *probe)
{
  const char *key;
  GSettings *settings = new_settings (&key);

  return settings != NULL ? g_settings_create_action (gc_probe_plant (probe, settings), key) : NULL;
}

const GcRole gc_settings_roles[] = {
  { "GSettingsAction", "settings", .build = build_action, .teardown = gc_role_leave_to_owner },
  { NULL },
};

static gboolean
map_to_false (GValue *value, GVariant *variant, gpointer unused)
{
  return TRUE;
}

static gssize
probe_binding (gboolean is_of_writability)
{
  const char *key;
  g_autoptr (GSettings) settings = new_settings (&key);
  GObject *object = G_OBJECT (g_simple_action_new ("probe", NULL));
  gssize index = GC_NOT_FOUND;
  gpointer binding;

  if (settings != NULL && is_of_writability)
    g_settings_bind_writable (settings, key, object, "enabled", FALSE);
  else if (settings != NULL)
    g_settings_bind_with_mapping (settings, key, object, "enabled", G_SETTINGS_BIND_GET,
                                  map_to_false, NULL, NULL, NULL);

  binding = g_object_get_data (object, KEY_PREFIX "enabled");
  for (int i = 0; binding != NULL && i < MAX_BINDING_WORDS && index < 0; i++)
    if (gc_peek_field (binding, i * GC_WORD) == settings &&
        gc_peek_field (binding, (i + 1) * GC_WORD) == object && G_OBJECT (settings)->ref_count == 2)
      index = i;

  g_object_unref (object);
  return index >= 0 && G_OBJECT (settings)->ref_count == 1 ? index : GC_NOT_FOUND;
}

static GArray *
list_keys_of (GObject *object)
{
  GArray *own = g_hash_table_lookup (keys_by_type, GSIZE_TO_POINTER (G_OBJECT_TYPE (object)));

  if (own != NULL)
    return own;

  own = g_array_new (FALSE, FALSE, sizeof (GQuark));
  g_hash_table_insert (keys_by_type, GSIZE_TO_POINTER (G_OBJECT_TYPE (object)), own);
  for (guint i = 0; i < keys->len; i++)
    {
      GQuark key = g_array_index (keys, GQuark, i);
      const char *property = g_quark_to_string (key) + strlen (KEY_PREFIX);

      if (g_object_class_find_property (G_OBJECT_GET_CLASS (object), property) != NULL)
        g_array_append_val (own, key);
    }
  return own;
}

static void
trace_bindings (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GArray *own =
      gc_has_qdata (object) && !gc_other_threads_use (object) ? list_keys_of (object) : NULL;

  for (guint i = 0; own != NULL && i < own->len; i++)
    {
      gpointer *binding = g_object_get_qdata (object, g_array_index (own, GQuark, i));

      if (binding != NULL && binding[1] == object)
        gc_visitor_visit (visitor, "g_settings_bind_writable()", binding[0]);
      else if (binding != NULL)
        gc_visitor_visit (visitor, "g_settings_bind()", binding[settings_index]);
    }
}

/* Quarks are numbered in order, and last for good. */
void
gc_gio_find_settings_bindings (void)
{
  static GQuark next = 1;
  const char *name;

  for (; (name = g_quark_to_string (next)) != NULL; next++)
    {
      if (!g_str_has_prefix (name, KEY_PREFIX))
        continue;

      if (keys == NULL)
        {
          keys = g_array_new (FALSE, FALSE, sizeof (GQuark));
          keys_by_type = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_array_unref);
          settings_index = probe_binding (FALSE);
          if (settings_index > 0 && probe_binding (TRUE) == 0)
            gc_registry_add_tracer (G_TYPE_OBJECT, trace_bindings, NULL, NULL);
        }
      g_array_append_val (keys, next);
      g_hash_table_remove_all (keys_by_type);
    }
}
