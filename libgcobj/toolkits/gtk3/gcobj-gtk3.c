#include "gcobj-gtk3.h"

#include "inspect/capture.h"
#include "toolkits/closed-widgets.h"
#include "toolkits/frame-clock.h"
#include "toolkits/gtk3/teardown.h"
#include "toolkits/overrides.h"
#include "toolkits/inspection.h"
#include "toolkits/version.h"
#include "tracers/gtk3/gtk3.h"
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

static gboolean is_collecting;

gboolean
gc_toolkit_start_tracers (void)
{
  static gboolean is_tracing;

  if (!is_tracing)
    {
      is_tracing = TRUE;
      gc_gtk3_tracers_init ();
      gc_library_register (&gc_vte_gtk3_library);
      gc_capture_set_toolkit_root (toplevels_new ());
    }
  return is_collecting;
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
  if (is_collecting || !gc_toolkit_check_version ())
    return;
  is_collecting = TRUE;

  gc_toolkit_check_overrides ();
  gc_toolkit_start_tracers ();
  gc_gtk3_teardown_init ();
  gc_closed_widgets_init ();
  gc_frame_clock_init ();
  gc_capture_track_widgets (GTK_TYPE_WIDGET);
}
