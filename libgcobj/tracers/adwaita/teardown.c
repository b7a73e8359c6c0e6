/* The faults in the end of libadwaita's objects that no row of a table can avoid. */
#include "groups/bridge.h"
#include "tracers/adwaita/adwaita.h"

static gboolean
is_named (gpointer object, const char *type)
{
  return g_str_equal (G_OBJECT_TYPE_NAME (object), type);
}

static gboolean
do_nothing (gpointer unused)
{
  return G_SOURCE_REMOVE;
}

/* All three types are final. */
static void
detach (GObject *object)
{
  /* Up to 1.2, a target logs a critical if the object that it animates is disposed before it. */
  if (is_named (object, "AdwPropertyAnimationTarget") &&
      gc_library_get_version (&gc_adwaita_library) < 3)
    g_object_run_dispose (object);

  /* These give themselves to idles with no reference, and do not remove those in dispose. */
  if ((is_named (object, "AdwNavigationSplitView") || is_named (object, "AdwTabView")) &&
      g_main_context_find_source_by_user_data (NULL, object) != NULL)
    g_idle_add_full (G_PRIORITY_DEFAULT_IDLE, do_nothing, g_object_ref (object), g_object_unref);
}

/* Whether @widget is the frame of a dialog, inside a sheet inside a bin, that has just closed. */
static gboolean
is_closed_frame (GtkWidget *widget)
{
  if (gtk_widget_get_child_visible (widget) || !is_named (widget, "AdwGizmo"))
    return FALSE;

  for (int i = 0; i < 3 && widget != NULL; i++)
    widget = gtk_widget_get_parent (widget);
  return widget != NULL && g_type_is_a (G_OBJECT_TYPE (widget), g_type_from_name ("AdwDialog"));
}

/* A window references a widget that is hidden or removed with the focus inside, until it has moved
 * the focus after its next frame. A dialog that has nowhere to return the focus to does both, first
 * to its frame and then to itself, and GTK loses the first reference. With no focus left there is
 * no second one, and the window still moves the focus as it would have. */
static gboolean
on_unmap (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  GtkWidget *widget = g_value_get_object (&values[0]);
  GtkRoot *root = is_closed_frame (widget) ? gtk_widget_get_root (widget) : NULL;
  GtkWidget *focus = root != NULL ? gtk_root_get_focus (root) : NULL;

  if (focus != NULL && (focus == widget || gtk_widget_is_ancestor (focus, widget)))
    gtk_root_set_focus (root, NULL);
  return TRUE;
}

void
gc_adwaita_teardown_init (void)
{
  static const GcBridge bridge = { .detach = detach };

  gc_register_bridge (&bridge);

  /* Dialogs came with 1.5, which needs this GTK. */
  if (gtk_get_minor_version () >= 13)
    {
      g_type_class_ref (GTK_TYPE_WIDGET);
      g_signal_add_emission_hook (g_signal_lookup ("unmap", GTK_TYPE_WIDGET), 0, on_unmap, NULL,
                                  NULL);
    }
}
