#include "toolkits/gtk4/teardown.h"

#include <gtk/gtk.h>

#include "groups/bridge.h"
#include "probe/library.h"
#include "toolkits/gtk4/strays.h"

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

/* GTK keeps a window until it is destroyed, but not such a dialog, which the user is looking at. */
static gboolean
is_open_dialog (GObject *object)
{
  return gtk_native_dialog_get_visible (GTK_NATIVE_DIALOG (object));
}

static gboolean
guard_types (gint64 deadline, gboolean is_inspection)
{
  if (!is_inspection && gc_library_get_toolkit () != NULL)
    gc_strays_guard_types ();
  return TRUE;
}

void
gc_gtk4_teardown_init (void)
{
  static const GcBridge bridge = { .probe = guard_types, .detach = detach_model };

  /* A stray of a widget that dies before the first survey would have it read freed memory. */
  g_type_class_ref (GTK_TYPE_WIDGET);
  gc_strays_guard_types ();

  gc_register_teardown (GTK_TYPE_WIDGET, tear_down_widget);
  gc_register_teardown (GTK_TYPE_CUSTOM_FILTER, gc_role_leave_to_owner);
  gc_register_teardown (GTK_TYPE_FLOW_BOX, tear_down_flow_box);
  gc_register_keeper (GTK_TYPE_NATIVE_DIALOG, is_open_dialog);
  gc_register_bridge (&bridge);
}
