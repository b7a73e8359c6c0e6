#include "windowed.h"

typedef enum
{
  STATE_UNKNOWN,
  STATE_FOLLOWED,
  STATE_WINDOWED,
} State;

static GQuark state_quark;
static GType widget_type;
static GType window_type;
static GType menu_type;   /* GTK 3's, or 0 */
static gboolean has_root; /* GTK 4 */

static State
get_state (GObject *widget)
{
  return GPOINTER_TO_INT (g_object_get_qdata (widget, state_quark));
}

/* A GTK 3 menu is always in a window of its own, so it counts as where it is attached. */
static gboolean
is_in_window (GObject *widget)
{
  g_autoptr (GObject) above = NULL;
  const char *property = has_root ? "root" : "parent";

  if (G_TYPE_CHECK_INSTANCE_TYPE (widget, window_type))
    return TRUE;
  if (menu_type != 0 && G_TYPE_CHECK_INSTANCE_TYPE (widget, menu_type))
    property = "attach-widget";

  g_object_get (widget, property, &above, NULL);
  return above != NULL && above != widget && is_in_window (above);
}

static void
check (GObject *widget)
{
  State state = get_state (widget);

  if (state == STATE_WINDOWED || !is_in_window (widget))
    return;

  g_object_set_qdata (widget, state_quark, GINT_TO_POINTER (STATE_WINDOWED));
  if (state == STATE_FOLLOWED)
    g_signal_handlers_disconnect_by_func (widget, check, NULL);
}

static gboolean
on_emission (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  check (g_value_get_object (&values[0]));
  return TRUE;
}

void
gc_py_windowed_start (void)
{
  GObjectClass *widget_class;

  state_quark = g_quark_from_static_string ("gcobj-python-windowed");
  widget_type = g_type_from_name ("GtkWidget");
  window_type = g_type_from_name ("GtkWindow");
  menu_type = g_type_from_name ("GtkMenu");
  widget_class = g_type_class_ref (widget_type);
  has_root = g_object_class_find_property (widget_class, "root") != NULL;

  g_signal_add_emission_hook (g_signal_lookup ("realize", widget_type), 0, on_emission, NULL, NULL);
  if (!has_root)
    g_signal_add_emission_hook (g_signal_lookup ("hierarchy-changed", widget_type), 0, on_emission,
                                NULL, NULL);
}

gboolean
gc_py_is_widget (GObject *object)
{
  return G_TYPE_CHECK_INSTANCE_TYPE (object, widget_type);
}

void
gc_py_windowed_follow (GObject *widget)
{
  check (widget);
  if (has_root && get_state (widget) == STATE_UNKNOWN)
    {
      g_object_set_qdata (widget, state_quark, GINT_TO_POINTER (STATE_FOLLOWED));
      g_signal_connect (widget, "notify::root", G_CALLBACK (check), NULL);
    }
}

gboolean
gc_py_was_in_window (GObject *widget)
{
  return get_state (widget) == STATE_WINDOWED;
}
