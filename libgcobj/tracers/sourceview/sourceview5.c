/* What only GtkSourceView 5, for GTK 4, holds. */
#include "tracers/sourceview/sourceview.h"

static gpointer
new_hover_provider (void)
{
  static GType type;

  if (type == G_TYPE_INVALID)
    {
      type = g_type_register_static_simple (G_TYPE_OBJECT, "GcGtkProbeHoverProvider",
                                            sizeof (GObjectClass), NULL, sizeof (GObject), NULL, 0);
      g_type_add_interface_static (type, gc_library_find_type ("GtkSourceHoverProvider"),
                                   &(GInterfaceInfo){ 0 });
    }
  return g_object_new (type, NULL);
}

static gpointer
build_hover (GcProbe *probe)
{
  return gc_sourceview_new_with ("gtk_source_view_get_hover", "gtk_source_hover_add_provider",
                                 gc_probe_plant (probe, new_hover_provider ()));
}

static gpointer
build_annotations (GcProbe *probe)
{
  return gc_sourceview_new_with (
      "gtk_source_view_get_annotations", "gtk_source_annotations_add_provider",
      gc_probe_plant (probe, gc_sample_new_named ("GtkSourceAnnotationProvider")));
}

/* Assistants are the popovers of the completion and the hover. Their parent keeps them in a queue
 * as well, which no probe can fill enough to tell its head from its tail. */
static GType assistant_type;

static void
trace_assistants (const GcPath *path, gpointer parent, GcPointerFunc func, gpointer user_data)
{
  for (GtkWidget *child = gtk_widget_get_first_child (parent); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (G_TYPE_CHECK_INSTANCE_TYPE (child, assistant_type))
      func (child, user_data);
}

static void
point_at (gpointer object, gpointer probe)
{
  gc_probe_point_at (probe, object);
}

static gpointer
build_assistant (GcProbe *probe)
{
  gpointer view = gc_sample_new_named ("GtkSourceView");

  GC_SOURCEVIEW_CALL (gtk_source_view_get_hover, gpointer, (gpointer)) (view);
  assistant_type = g_type_from_name ("GtkSourceAssistant");
  trace_assistants (NULL, view, point_at, probe);
  return view;
}

static GtkWidget *
new_gutter (GcProbe *probe, gpointer renderer)
{
  GtkWidget *gutter = g_object_new (gc_library_find_type ("GtkSourceGutter"), "view",
                                    gc_probe_plant (probe, gc_sample_new_named ("GtkSourceView")),
                                    "window-type", GTK_TEXT_WINDOW_LEFT, NULL);

  GC_SOURCEVIEW_CALL (gtk_source_gutter_insert, gboolean, (gpointer, gpointer, int) )
  (gutter, renderer, 0);
  return g_object_ref_sink (gutter);
}

/* Some versions do not unparent their renderers either, so the probe does. */
static gpointer
build_renderer (GcProbe *probe)
{
  gpointer renderer = gc_probe_keep (probe, gc_sample_new_named ("GtkSourceGutterRendererText"));
  GtkWidget *gutter = new_gutter (probe, renderer);

  gtk_widget_unparent (renderer);
  gc_probe_point_at (probe, renderer);
  return gutter;
}

static void
draw (GtkWidget *gutter)
{
  g_autoptr (GtkSnapshot) snapshot = gtk_snapshot_new ();

  GTK_WIDGET_GET_CLASS (gutter)->snapshot (gutter, snapshot);
}

/* A gutter keeps the lines that it last drew, and in some versions they own its view. */
static gpointer
build_drawn_gutter (GcProbe *probe)
{
  gpointer renderer = gc_probe_keep (probe, gc_sample_new_named ("GtkSourceGutterRendererText"));
  GtkWidget *gutter = new_gutter (probe, renderer);
  GtkRequisition size;

  gtk_widget_set_size_request (gutter, 1, 1);
  gtk_widget_get_preferred_size (gutter, &size, NULL);
  gtk_widget_allocate (gutter, size.width, size.height, -1, NULL);
  draw (gutter);
  GC_SOURCEVIEW_CALL (gtk_source_gutter_remove, void, (gpointer, gpointer)) (gutter, renderer);
  return gutter;
}

/* A hidden gutter has no width, and then drawing only drops the lines. */
static void
drop_lines (GtkWidget *gutter)
{
  gtk_widget_set_visible (gutter, FALSE);
  if (gtk_widget_get_width (gutter) == 0)
    draw (gutter);
}

/* Lines and renderers that own the view put it on a cycle that no dispose breaks. */
static gboolean
tear_down_gutter (GObject *gutter)
{
  GType renderer_type = gc_library_find_type ("GtkSourceGutterRenderer");
  GtkWidget *next = gtk_widget_get_first_child (GTK_WIDGET (gutter));

  drop_lines (GTK_WIDGET (gutter));
  for (GtkWidget *child = next; child != NULL; child = next)
    {
      next = gtk_widget_get_next_sibling (child);
      if (G_TYPE_CHECK_INSTANCE_TYPE (child, renderer_type))
        GC_SOURCEVIEW_CALL (gtk_source_gutter_remove, void, (gpointer, gpointer)) (gutter, child);
    }
  return TRUE;
}

static gpointer
build_inserted_renderer (GcProbe *probe)
{
  GObject *renderer = gc_sample_new_named ("GtkSourceGutterRendererText");
  GtkWidget *gutter = new_gutter (probe, renderer);

  gtk_widget_unparent (GTK_WIDGET (renderer));
  g_object_unref (gutter);
  if (renderer->ref_count == 2) /* the gutter has lost its reference */
    g_object_unref (renderer);
  return renderer;
}

static gpointer
build_lines (GcProbe *probe)
{
  g_autoptr (GtkWidget) gutter = build_drawn_gutter (probe);
  g_autoptr (GPtrArray) found =
      gc_path_find_parts (&(GcPath){ { GC_STEP_FIELD } }, G_OBJECT (gutter), G_OBJECT_TYPE (gutter),
                          gc_probe_get_owner_type (probe));
  gpointer lines = found->len > 0 ? g_object_ref (found->pdata[0]) : NULL;

  drop_lines (gutter);
  return lines;
}

static const GcRole roles[] = {
  { "GtkSourceView", "source-buffer", .build = gc_sourceview_build_buffer, .has_alias = TRUE },
  { "GtkSourceView", "completion", .build = gc_sourceview_build_completion,
    .part = "GtkSourceCompletion" },
  { "GtkSourceView", "assistant", .build = build_assistant, .trace = trace_assistants },
  { "GtkSourceView", "hover", .build = build_hover, .part = "GtkSourceHover" },
  { "GtkSourceView", "indenter", .part = "GtkSourceIndenter" },
  { "GtkSourceView", "space-drawer", .part = "GtkSourceSpaceDrawer" },
  { "GtkSourceView", "mark-attributes", GC_STEPS (FIELD, VALUES, FIELD),
    .build = gc_sourceview_build_mark_attributes },
  { "GtkSourceView", "annotations", .build = build_annotations, .part = "GtkSourceAnnotations",
    .since = 18 },
  { "GtkSourceView", "adjustment", .part = "GtkAdjustment", .is_repeated = TRUE,
    .is_optional = TRUE, .since = 18 },
  /* Its dispose asserts that it has not run before. */
  { "GtkSourceView", .teardown = gc_role_leave_to_owner },

  { "GtkSourceCompletion", "provider", GC_STEPS (FIELD, POINTERS),
    .build = gc_sourceview_build_completion },
  { "GtkSourceHover", "provider", GC_STEPS (FIELD, POINTERS), .build = build_hover },
  { "GtkSourceAnnotations", "provider", GC_STEPS (FIELD, POINTERS), .build = build_annotations },
  { "GtkSourceGutter", "renderer", GC_STEPS (FIELD, LIST, FIELD), .build = build_renderer,
    .may_be_lost = TRUE },
  { "GtkSourceGutter", "lines", .build = build_drawn_gutter, .part = "GtkSourceGutterLines",
    .may_be_lost = TRUE, .teardown = tear_down_gutter },
  { "GtkSourceGutterRenderer", "view", .build = build_inserted_renderer, .is_optional = TRUE },
  { "GtkSourceGutterLines", "view", .build = build_lines, .is_optional = TRUE },
  { NULL },
};

GcLibrary gc_sourceview_library = {
  .soname = "libgtksourceview-5.so.0",
  .tables =
      (const GcRoleTable[]){
          { roles, .needs_display = TRUE },
          { gc_sourceview_roles, .needs_display = TRUE },
          { NULL },
      },
  .version_function = "gtk_source_get_minor_version",
  .newest_version = 21,
  .uses_toolkit = TRUE,
};
