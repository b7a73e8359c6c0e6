#include "tracers/gtk4/gtk4.h"

static const GcRoleTable tables[] = {
  { gc_model_roles },
  { gc_sorting_roles },
  { gc_expression_roles },
  { gc_widget_roles, .needs_display = TRUE },
  { gc_box_roles, .needs_display = TRUE },
  { gc_menu_roles, .needs_display = TRUE },
  { gc_page_roles, .needs_display = TRUE },
  { gc_list_roles, .needs_display = TRUE },
  { gc_buffer_roles, .needs_display = TRUE },
  { gc_text_roles, .needs_display = TRUE },
  { gc_cell_roles, .needs_display = TRUE },
  { gc_segment_roles, .needs_display = TRUE },
  { gc_binding_roles, .needs_display = TRUE },
  { gc_property_roles, .needs_display = TRUE },
  { NULL },
};

GcLibrary gc_gtk4_library = {
  .soname = "libgtk-4.so.1",
  .tables = tables,
  .samples = gc_gtk4_samples,
  .version_function = "gtk_get_minor_version",
  .newest_version = 18,
  .uses_toolkit = TRUE,
};

static gboolean
has_display (void)
{
  return gtk_is_initialized () && gdk_display_get_default () != NULL;
}

static gpointer
get_parent (gpointer widget)
{
  return gtk_widget_get_parent (widget);
}

static void
adopt (GObject *sample)
{
  if (GTK_IS_WINDOW (sample))
    gtk_window_destroy (GTK_WINDOW (g_object_ref (sample)));
}

void
gc_gtk4_tracers_init (void)
{
  static const GcToolkit toolkit = {
    .library = &gc_gtk4_library,
    .get_widget_type = gtk_widget_get_type,
    .has_display = has_display,
    .get_parent = get_parent,
    .adopt = adopt,
  };

  gc_watch_page_construction ();
  gc_library_set_toolkit (&toolkit);
  gc_library_register (&gc_gtk4_library);
}
