#include "tracers/gtk3/tracers.h"

#include "groups/bridge.h"
#include "tracers/gtk3/children.h"

static GThread *gtk_thread;

static void
visit_child (GtkWidget *child, gpointer visitor)
{
  gc_visitor_visit_edge (visitor,
                         &(GcEdgeInfo){ .target = child, .name = "child", .is_tie = TRUE });
}

static void
trace_children (GObject *widget, GcVisitor *visitor, gpointer user_data)
{
  if (g_thread_self () == gtk_thread && gc_children_are_on_one_thread ())
    gc_children_foreach ((GtkWidget *) widget, visit_child, visitor);
}

void
gc_gtk3_tracers_init (void)
{
  gtk_thread = g_thread_self ();
  gc_children_init ();
  gc_register_tracer (GTK_TYPE_WIDGET, trace_children, NULL, NULL);
}
