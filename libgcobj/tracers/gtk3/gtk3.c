#include "tracers/gtk3/gtk3.h"

#include "tracers/gtk3/children.h"

static const GcRoleTable tables[] = {
  { gc_widget_roles, .needs_display = TRUE }, { gc_container_roles, .needs_display = TRUE },
  { gc_box_roles, .needs_display = TRUE },    { gc_menu_roles, .needs_display = TRUE },
  { gc_buffer_roles, .needs_display = TRUE }, { gc_text_roles, .needs_display = TRUE },
  { gc_cell_roles, .needs_display = TRUE },   { gc_view_roles, .needs_display = TRUE },
  { gc_action_roles, .needs_display = TRUE }, { NULL },
};

static gboolean
may_read (GObject *object)
{
  return gc_children_are_on_one_thread ();
}

static GcLibrary library = {
  .soname = "libgtk-3.so.0",
  .tables = tables,
  .samples = gc_gtk3_samples,
  .version_function = "gtk_get_minor_version",
  .newest_version = 24,
  .main_functions =
      (const char *const[]){ "gtk_main", "gtk_main_iteration", "gtk_main_iteration_do",
                             "gtk_dialog_run", "gtk_native_dialog_run", NULL },
  .may_read = may_read,
  .uses_toolkit = TRUE,
};

static gboolean
has_display (void)
{
  return gc_children_are_on_one_thread () && gdk_screen_get_default () != NULL;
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
    gtk_window_set_has_user_ref_count (GTK_WINDOW (sample), FALSE);
}

void
gc_gtk3_prepare_to_destroy (GtkWidget *widget)
{
  GType terminal = g_type_from_name ("VteTerminal");

  if (terminal != G_TYPE_INVALID && G_TYPE_CHECK_INSTANCE_TYPE (widget, terminal))
    g_signal_emit_by_name (widget, "screen-changed", NULL);
}

/* A tree view that has been laid out refers to itself until then. */
static void
drop (GObject *scene)
{
  if (GTK_IS_WIDGET (scene))
    {
      gc_gtk3_prepare_to_destroy (GTK_WIDGET (scene));
      gtk_widget_destroy (GTK_WIDGET (scene));
    }
  g_object_unref (scene);
}

void
gc_gtk3_tracers_init (void)
{
  static const GcToolkit toolkit = {
    .library = &library,
    .get_widget_type = gtk_widget_get_type,
    .has_display = has_display,
    .get_parent = get_parent,
    .adopt = adopt,
    .drop = drop,
  };

  gc_children_init ();
  gc_library_set_toolkit (&toolkit);
  gc_library_register (&library);
}
