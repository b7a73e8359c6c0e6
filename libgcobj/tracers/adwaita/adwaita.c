#include "tracers/adwaita/adwaita.h"

gpointer
gc_adwaita_build_container (GcProbe *probe, const char *add, const char *item_type)
{
  void (*add_item) (gpointer, gpointer) = gc_library_find (&gc_adwaita_library, add);
  gpointer container = gc_sample_new (gc_probe_get_owner_type (probe));

  add_item (container, g_object_ref (gc_probe_plant (probe, gc_sample_new_named (item_type))));
  return container;
}

gboolean
gc_adwaita_is_part_of_preferences (GObject *widget)
{
  static const char *const names[] = { "AdwPreferencesPage", "AdwPreferencesGroup",
                                       "AdwPreferencesRow" };

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      GType type = g_type_from_name (names[i]);

      if (type != G_TYPE_INVALID && G_TYPE_CHECK_INSTANCE_TYPE (widget, type))
        return TRUE;
    }
  return FALSE;
}

static gpointer
new_layout (void)
{
  return g_object_new (gc_library_find_type ("AdwLayout"), "content",
                       g_object_new (GTK_TYPE_BOX, NULL), NULL);
}

static const GcSample samples[] = {
  { "AdwLayout", .make = new_layout },
  { NULL },
};

static const GcRoleTable tables[] = {
  { gc_adwaita_adaptive_roles, .needs_display = TRUE },
  { gc_adwaita_control_roles, .needs_display = TRUE },
  { gc_adwaita_preferences_roles, .needs_display = TRUE },
  { gc_adwaita_sidebar_roles, .needs_display = TRUE },
  { gc_adwaita_stack_roles, .needs_display = TRUE },
  { gc_adwaita_tab_roles, .needs_display = TRUE },
  { gc_adwaita_toast_roles, .needs_display = TRUE },
  { NULL },
};

GcLibrary gc_adwaita_library = {
  .soname = "libadwaita-1.so.0",
  .tables = tables,
  .samples = samples,
  .version_function = "adw_get_minor_version",
  .newest_version = 10,
  .uses_toolkit = TRUE,
};
