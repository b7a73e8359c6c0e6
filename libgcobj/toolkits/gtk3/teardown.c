/* Which of GTK 3's objects are in use without a reference, and how the dead ones go. */
#include "groups/bridge.h"
#include "toolkits/init.h"
#include "tracers/gtk3/children.h"
#include "tracers/gtk3/gtk3.h"

/* Whether no other widget is going to destroy or release it. */
static gboolean
is_top (GObject *object)
{
  if (GTK_IS_MENU (object))
    return gtk_menu_get_attach_widget (GTK_MENU (object)) == NULL;
  if (GTK_IS_POPOVER (object) && gtk_popover_get_relative_to (GTK_POPOVER (object)) != NULL)
    return FALSE;
  return GTK_IS_WIDGET (object) && gtk_widget_get_parent (GTK_WIDGET (object)) == NULL;
}

static gboolean
destroy_top (GObject *widget)
{
  if (!is_top (widget))
    return FALSE;
  gtk_widget_destroy (GTK_WIDGET (widget));
  return TRUE;
}

static void
prepare_widget (GObject *object)
{
  if (!GTK_IS_WIDGET (object))
    return;

  gc_children_release_strays (GTK_WIDGET (object));
  gc_gtk3_prepare_to_destroy (GTK_WIDGET (object));
}

/* GTK keeps a window until it is destroyed, but not these, which the user is looking at too. */

static gboolean
is_open_menu (GObject *menu)
{
  return gtk_widget_get_mapped (GTK_WIDGET (menu));
}

G_GNUC_BEGIN_IGNORE_DEPRECATIONS

static gboolean
is_shown_icon (GObject *icon)
{
  return gtk_status_icon_get_visible (GTK_STATUS_ICON (icon));
}

/* A widget does not own its gestures, which work for as long as it is in a window. */
static gboolean
may_get_events (GObject *controller)
{
  GtkWidget *widget = gtk_event_controller_get_widget (GTK_EVENT_CONTROLLER (controller));

  return widget != NULL && gtk_widget_is_toplevel (gtk_widget_get_toplevel (widget)) &&
         gtk_widget_get_ancestor (widget, GTK_TYPE_MENU) == NULL;
}

void
gc_toolkit_register_teardowns (void)
{
  /* A tree is destroyed from its top while a binding's attributes are still there, for the
   * handlers of GtkWidget::destroy and the methods of its containers. */
  static const GcBridge bridge = { .detach = prepare_widget, .needs_dispose = is_top };

  gc_register_teardown (GTK_TYPE_WIDGET, destroy_top);
  gc_register_keeper (GTK_TYPE_MENU, is_open_menu);
  gc_register_keeper (GTK_TYPE_STATUS_ICON, is_shown_icon);
  gc_register_keeper (GTK_TYPE_EVENT_CONTROLLER, may_get_events);
  gc_register_bridge (&bridge);
}
