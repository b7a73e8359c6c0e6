/* What every widget holds, windows, popovers and builders. */
#include "tracers/gtk3/gtk3.h"

#include "tracers/gtk3/children.h"

#define POPOVERS_KEY "gtk-quark-widget-popovers"

static void
trace_children (const GcPath *path, gpointer widget, GcPointerFunc func, gpointer user_data)
{
  gc_children_foreach (widget, func, user_data);
}

static void
trace_menus (const GcPath *path, gpointer widget, GcPointerFunc func, gpointer user_data)
{
  for (GList *l = gtk_menu_get_for_attach_widget (widget); l != NULL; l = l->next)
    func (l->data, user_data);
}

static void
trace_popovers (const GcPath *path, gpointer widget, GcPointerFunc func, gpointer user_data)
{
  GcPath keys = { GC_STEPS (QDATA, KEYS), .quark = g_quark_try_string (POPOVERS_KEY) };

  gc_path_follow (&keys, widget, func, user_data);
}

static gboolean
is_its_popover (gpointer widget, gpointer popover)
{
  return GTK_IS_POPOVER (popover) && gtk_popover_get_relative_to (popover) == widget;
}

static gpointer
build_styled (GcProbe *probe)
{
  GtkWidget *widget = gc_sample_new (GTK_TYPE_WIDGET);

  gc_probe_point_at (probe, gtk_widget_get_style_context (widget));
  return widget;
}

static gpointer
build_inner_style (GcProbe *probe)
{
  GtkStyleContext *context = gtk_style_context_new ();

  gtk_style_context_set_parent (context, gc_probe_plant (probe, gtk_style_context_new ()));
  return context;
}

static gpointer
build_accel_path (GcProbe *probe)
{
  GtkWidget *button = gtk_button_new ();

  gtk_widget_set_accel_path (button, "<GcGtkProbe>/probe",
                             gc_probe_plant (probe, gtk_accel_group_new ()));
  return button;
}

static gpointer
build_accel_group (GcProbe *probe)
{
  GtkWindow *window = gc_sample_new (GTK_TYPE_WINDOW);

  gtk_window_add_accel_group (window, gc_probe_plant (probe, gtk_accel_group_new ()));
  return window;
}

/* A popover follows the scrolling of what its widget is in. */
static GtkWidget *
new_scrolled_popover (GtkWidget *viewport)
{
  GtkWidget *widget = g_object_new (GTK_TYPE_BOX, "parent", viewport, NULL);

  return g_object_ref (gtk_popover_new (widget));
}

static gpointer
build_scrollable (GcProbe *probe)
{
  return new_scrolled_popover (gc_probe_plant (probe, gtk_viewport_new (NULL, NULL)));
}

static gpointer
build_followed_adjustments (GcProbe *probe)
{
  GtkAdjustment *adjustment = gc_probe_sample (probe, GTK_TYPE_ADJUSTMENT);

  return new_scrolled_popover (gc_probe_keep (probe, gtk_viewport_new (adjustment, adjustment)));
}

static gpointer
build_default_widget (GcProbe *probe)
{
  GtkPopover *popover = gc_sample_new (GTK_TYPE_POPOVER);

  gtk_popover_set_default_widget (
      popover, gc_probe_plant (probe, g_object_new (GTK_TYPE_BOX, "can-default", TRUE, NULL)));
  return popover;
}

static gpointer
build_exposed (GcProbe *probe)
{
  GtkBuilder *builder = gtk_builder_new ();

  gtk_builder_expose_object (builder, "probe", gc_probe_sample (probe, G_TYPE_OBJECT));
  return builder;
}

/* GTK documents that a widget owns its children, menus and popovers, and that it destroys the first
 * two along with itself. A popover is of no use without its widget. */
#define DEPENDANT .is_documented = TRUE, .is_steady = TRUE, .is_tie = TRUE

const GcRole gc_widget_roles[] = {
  { "GtkWidget", "child", .trace = trace_children, DEPENDANT },
  { "GtkWidget", "attached-menu", .trace = trace_menus, DEPENDANT },
  { "GtkWidget", "popover", .trace = trace_popovers, .owns = is_its_popover, DEPENDANT },
  { "GtkWidget", "muxer", GC_STEPS (QDATA), .qdata = GC_MUXER_KEY, .build = gc_build_muxer,
    .part = "GtkActionMuxer", .is_minor = TRUE },
  { "GtkWidget", "style-context", .build = build_styled, .is_minor = TRUE },
  { "GtkWidget", "size-group", GC_STEPS (QDATA, LIST), .qdata = "gtk-widget-size-groups",
    .build = gc_build_size_group },
  { "GtkWidget", "template-child", GC_STEPS (QDATA, VALUES, VALUES),
    .qdata = "gtk-widget-auto-children", .build = gc_build_template, .is_steady = TRUE },
  { "GtkWidget", "accel-path", GC_STEPS (QDATA, FIELD), .qdata = "gtk-accel-path",
    .build = build_accel_path },
  { "GtkStyleContext", "parent", .build = build_inner_style },

  { "GtkWindow", "accel-group", GC_STEPS (QDATA, LIST), .qdata = "gtk-acceleratable-accel-groups",
    .build = build_accel_group },
  { "GtkApplicationWindow", "actions", .part = "GtkApplicationWindowActions" },
  { "GtkNativeDialog", "transient-for" },

  { "GtkPopover", "default-widget", .build = build_default_widget },
  { "GtkPopover", "scrollable", .build = build_scrollable },
  { "GtkPopover", "adjustment", .build = build_followed_adjustments, .in_two_fields = TRUE },

  { "GtkBuilder", "object", GC_STEPS (FIELD, VALUES), .build = build_exposed },
  { NULL },
};
