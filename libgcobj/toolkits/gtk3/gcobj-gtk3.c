#include "gcobj-gtk3.h"

#include "inspect/capture.h"
#include "toolkits/init.h"
#include "tracers/gtk3/gtk3.h"
#include "tracers/sourceview/sourceview.h"
#include "tracers/vte/vte.h"

static void
trace_toplevels (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();
  GcEdgeInfo edge = { .role = GC_EDGE_ELEMENT };

  for (GList *l = windows; l != NULL; l = l->next, edge.index++)
    {
      edge.target = l->data;
      gc_visitor_visit_edge (visitor, &edge);
    }
}

/* Stands for GTK's list of windows in retaining paths and snapshots. No collection reaches it. */
static GObject *
toplevels_new (void)
{
  GType type = g_type_register_static_simple (
      G_TYPE_OBJECT, "GcGtkToplevels", sizeof (GObjectClass), NULL, sizeof (GObject), NULL, 0);

  gc_register_tracer (type, trace_toplevels, NULL, NULL);
  return g_object_new (type, NULL);
}

void
gc_toolkit_register_libraries (void)
{
  gc_gtk3_tracers_init ();
  gc_library_register (&gc_sourceview_library);
  gc_library_register (&gc_vte_gtk3_library);
  gc_capture_set_toolkit_root (toplevels_new ());
}

/**
 * gc_gtk3_init:
 *
 * Lets the collector see through the objects of GTK 3, and fits its work between frames.
 *
 * Call it on GTK's thread, before or after `gtk_init()`, and before making the widgets that it
 * should see through. Further calls do nothing. In a program that uses GTK 4 it only logs a
 * critical.
 *
 * Since: 1.1
 */
void
gc_gtk3_init (void)
{
  gc_toolkit_init ();
}
