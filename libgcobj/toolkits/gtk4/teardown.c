/* What GTK 4's objects need before they die. */
#include "groups/bridge.h"
#include "toolkits/gtk4/strays.h"
#include "toolkits/init.h"
#include "tracers/adwaita/adwaita.h"

/* A container does not expect its children to be disposed under it. */
static gboolean
tear_down_widget (GObject *widget)
{
  if (gtk_widget_get_parent (GTK_WIDGET (widget)) != NULL)
    return FALSE;
  g_object_run_dispose (widget);
  return TRUE;
}

/* A flow box and a custom filter free their callbacks' data each time that they are disposed. */
static gboolean
tear_down_flow_box (GObject *box)
{
  if (gtk_widget_get_parent (GTK_WIDGET (box)) == NULL)
    {
      gtk_flow_box_set_filter_func (GTK_FLOW_BOX (box), NULL, NULL, NULL);
      gtk_flow_box_set_sort_func (GTK_FLOW_BOX (box), NULL, NULL, NULL);
    }
  return tear_down_widget (box);
}

/* A list view aborts if its model has lost items without a word, as one does that the heap has
 * disposed or whose Python attributes have been cleared. */
static void
detach_model (GObject *object)
{
  if (GTK_IS_LIST_VIEW (object) && gtk_list_view_get_model (GTK_LIST_VIEW (object)) != NULL)
    gtk_list_view_set_model (GTK_LIST_VIEW (object), NULL);
  else if (GTK_IS_GRID_VIEW (object) && gtk_grid_view_get_model (GTK_GRID_VIEW (object)) != NULL)
    gtk_grid_view_set_model (GTK_GRID_VIEW (object), NULL);
}

void
gc_toolkit_register_teardowns (void)
{
  static const GcBridge bridge = { .detach = detach_model };

  gc_strays_init ();
  gc_register_teardown (GTK_TYPE_WIDGET, tear_down_widget);
  gc_register_teardown (GTK_TYPE_CUSTOM_FILTER, gc_role_leave_to_owner);
  gc_register_teardown (GTK_TYPE_FLOW_BOX, tear_down_flow_box);
  gc_register_bridge (&bridge);
  gc_adwaita_teardown_init ();
}
