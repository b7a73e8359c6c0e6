#include "toolkits/gtk3/teardown.h"

#include "groups/bridge.h"
#include "tracers/gtk3/children.h"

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
release_strays (GObject *object)
{
  if (GTK_IS_WIDGET (object))
    gc_children_release_strays (GTK_WIDGET (object));
}

void
gc_gtk3_teardown_init (void)
{
  /* A tree is destroyed from its top while a binding's attributes are still there, for the
   * handlers of GtkWidget::destroy and the methods of its containers. */
  static const GcBridge bridge = { .detach = release_strays, .needs_dispose = is_top };

  gc_register_teardown (GTK_TYPE_WIDGET, destroy_top);
  gc_register_bridge (&bridge);
}
