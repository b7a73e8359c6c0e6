/* What every widget holds, containers, windows, images and controllers. */
#include "groups/boxed.h"
#include "tracers/gtk4/gtk4.h"

static void
trace_children (const GcPath *path, gpointer widget, GcPointerFunc func, gpointer user_data)
{
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    func (child, user_data);
}

/* Not kept, or it would be measured before this role, which its own scenes need. */
static gpointer
build_layout_manager (GcProbe *probe)
{
  GtkWidget *widget = gc_sample_new (GTK_TYPE_WIDGET);

  gc_probe_point_at (probe, gtk_widget_get_layout_manager (widget));
  return widget;
}

static gpointer
build_controller (GcProbe *probe)
{
  GtkWidget *widget = gc_sample_new (GTK_TYPE_WIDGET);

  gtk_widget_add_controller (
      widget, g_object_ref (gc_probe_plant (probe, gtk_event_controller_legacy_new ())));
  return widget;
}

/* Between two others, or it would be found as the first or the last child too. */
static gpointer
build_focus_child (GcProbe *probe)
{
  GtkWidget *box = gc_sample_new (GTK_TYPE_BOX), *child = gc_probe_sample (probe, GTK_TYPE_WIDGET);

  gtk_box_append (GTK_BOX (box), g_object_new (GTK_TYPE_BOX, NULL));
  gtk_box_append (GTK_BOX (box), child);
  gtk_box_append (GTK_BOX (box), g_object_new (GTK_TYPE_BOX, NULL));
  gtk_widget_set_focus_child (box, child);
  return box;
}

static gpointer
build_center_box (GcProbe *probe, void (*set) (GtkCenterBox *box, GtkWidget *child))
{
  GtkCenterBox *box = gc_sample_new (GTK_TYPE_CENTER_BOX);

  set (box, gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return box;
}

static gpointer
build_start_widget (GcProbe *probe)
{
  return build_center_box (probe, gtk_center_box_set_start_widget);
}

static gpointer
build_center_widget (GcProbe *probe)
{
  return build_center_box (probe, gtk_center_box_set_center_widget);
}

static gpointer
build_end_widget (GcProbe *probe)
{
  return build_center_box (probe, gtk_center_box_set_end_widget);
}

static gboolean
is_collapsed (gpointer expander, gpointer child)
{
  return !gtk_expander_get_expanded (expander) && gtk_widget_get_parent (child) == NULL;
}

static GtkWindow *
new_focused_window (GtkWidget *child, GtkWidget *focus)
{
  GtkWindow *window = gc_sample_new (GTK_TYPE_WINDOW);

  gtk_window_set_child (window, child);
  gtk_box_append (GTK_BOX (child), focus);
  gtk_widget_set_focusable (focus, TRUE);
  gtk_window_set_focus (window, focus);
  return window;
}

static gpointer
build_focus (GcProbe *probe)
{
  return new_focused_window (g_object_new (GTK_TYPE_BOX, NULL),
                             gc_probe_sample (probe, GTK_TYPE_WIDGET));
}

/* A window keeps a widget that has left with the focus until its next frame, which may not come. */
static gpointer
build_former_focus (GcProbe *probe)
{
  GtkWindow *window = new_focused_window (gc_probe_sample (probe, GTK_TYPE_WIDGET),
                                          g_object_new (GTK_TYPE_BOX, NULL));

  gtk_window_set_child (window, NULL);
  return window;
}

#define BUBBLE_KEY "gtk-shortcut-manager-bubble"
#define CAPTURE_KEY "gtk-shortcut-manager-capture"

static gpointer
build_shortcut_model (GcProbe *probe)
{
  return gtk_shortcut_controller_new_for_model (
      gc_probe_plant (probe, g_list_store_new (GTK_TYPE_SHORTCUT)));
}

static gpointer
build_im_context (GcProbe *probe)
{
  GtkEventControllerKey *controller = gc_sample_new (GTK_TYPE_EVENT_CONTROLLER_KEY);

  gtk_event_controller_key_set_im_context (controller,
                                           gc_probe_sample (probe, GTK_TYPE_IM_CONTEXT));
  return controller;
}

static gpointer
build_content (GcProbe *probe)
{
  return gdk_content_provider_new_typed (G_TYPE_OBJECT, gc_probe_sample (probe, G_TYPE_OBJECT));
}

static void
trace_content (const GcPath *path, gpointer provider, GcPointerFunc func, gpointer user_data)
{
  g_autoptr (GdkContentFormats) formats = gdk_content_provider_ref_formats (provider);
  const GType *types = gdk_content_formats_get_gtypes (formats, NULL);
  GcVisitor *visitor = gc_role_get_visitor (user_data);
  g_auto (GValue) value = G_VALUE_INIT;

  if (types == NULL || !(g_type_is_a (types[0], G_TYPE_OBJECT) || gc_boxed_is_traced (types[0])) ||
      !gdk_content_provider_get_value (provider, g_value_init (&value, types[0]), NULL))
    return;

  if (G_VALUE_HOLDS_OBJECT (&value) && g_value_get_object (&value) != NULL)
    func (g_value_get_object (&value), user_data);
  else if (visitor != NULL)
    gc_visitor_visit_value (visitor, "value", &value);
}

static gpointer
build_drag_icon (GcProbe *probe)
{
  GtkDragSource *source = gtk_drag_source_new ();

  gtk_drag_source_set_icon (source, gc_probe_sample (probe, GDK_TYPE_PAINTABLE), 0, 0);
  return source;
}

/* Other kinds of image have something else in that field. */
static gboolean
is_its_paintable (gpointer image, gpointer word)
{
  return word == gtk_image_get_paintable (image);
}

const GcRole gc_widget_roles[] = {
  { "GtkWidget", "child", .trace = trace_children, .is_documented = TRUE, .is_steady = TRUE },
  { "GtkWidget", "layout-manager", .build = build_layout_manager, .is_minor = TRUE },
  { "GtkWidget", "controller", GC_STEPS (FIELD, LIST), .build = build_controller, .is_steady = TRUE,
    .is_minor = TRUE },
  { "GtkWidget", "focus-child", .build = build_focus_child },
  { "GtkWidget", "muxer", .build = gc_build_muxer, .part = "GtkActionMuxer", .is_steady = TRUE,
    .is_minor = TRUE },
  { "GtkWidget", "size-group", GC_STEPS (QDATA, LIST), .qdata = "gtk-widget-size-groups",
    .build = gc_build_size_group },
  { "GtkWidget", "template-child", GC_STEPS (QDATA, VALUES, VALUES),
    .qdata = "gtk-widget-auto-children", .build = gc_build_template, .is_steady = TRUE },

  { "GtkCenterLayout", "start-widget", .build = build_start_widget },
  { "GtkCenterLayout", "center-widget", .build = build_center_widget },
  { "GtkCenterLayout", "end-widget", .build = build_end_widget },
  { "GtkExpander", "collapsed-child", .property = "child", .owns = is_collapsed },

  { "GtkWindow", "focus-widget", .build = build_focus },
  { "GtkWindow", "former-focus", .build = build_former_focus },
  { "GtkWindow", "bubble-shortcuts", GC_STEPS (QDATA), .qdata = BUBBLE_KEY },
  { "GtkWindow", "capture-shortcuts", GC_STEPS (QDATA), .qdata = CAPTURE_KEY },
  { "GtkApplicationWindow", "actions", .part = "GtkApplicationWindowActions" },

  { "GtkPopover", "default-widget" },
  { "GtkPopover", "bubble-shortcuts", GC_STEPS (QDATA), .qdata = BUBBLE_KEY },
  { "GtkPopover", "capture-shortcuts", GC_STEPS (QDATA), .qdata = CAPTURE_KEY },

  { "GtkImage", "paintable", GC_STEPS (FIELD, FIELD, FIELD), .via = "GtkIconHelper",
    .owns = is_its_paintable },
  { "GtkPicture", "paintable" },
  { "GtkMediaControls", "media-stream" },
  { "GtkVideo", "media-stream" },

  { "GtkShortcutController", "model", .build = build_shortcut_model },
  { "GtkShortcut", "action" },
  { "GtkShortcut", "trigger" },
  { "GtkEventControllerKey", "im-context", .build = build_im_context },
  { "GtkPadController", "action-group" },
  { "GdkContentProviderValue", "value", .build = build_content, .trace = trace_content },
  { "GtkDragSource", "content" },
  { "GtkDragSource", "icon", .build = build_drag_icon },
  { NULL },
};
