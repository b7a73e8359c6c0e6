/* What only GtkSourceView 4, for GTK 3, holds. */
#include "tracers/sourceview/sourceview.h"

static gpointer
get_gutter (gpointer view, GtkTextWindowType side)
{
  return GC_SOURCEVIEW_CALL (gtk_source_view_get_gutter, gpointer, (gpointer, int) ) (view, side);
}

/* A view makes them on first use. */
static gpointer
build_gutters (GcProbe *probe)
{
  gpointer view = gc_sample_new_named ("GtkSourceView");

  get_gutter (view, GTK_TEXT_WINDOW_LEFT);
  get_gutter (view, GTK_TEXT_WINDOW_RIGHT);
  return view;
}

/* Not kept, or it would be measured before this role, which its own scenes need. */
static gpointer
build_renderer (GcProbe *probe)
{
  gpointer view = gc_sample_new_named ("GtkSourceView");
  g_autoptr (GObject) renderer = gc_sample_new_named ("GtkSourceGutterRendererText");

  GC_SOURCEVIEW_CALL (gtk_source_gutter_insert, gboolean, (gpointer, gpointer, int) )
  (get_gutter (view, GTK_TEXT_WINDOW_LEFT), renderer, 0);
  gc_probe_point_at (probe, renderer);
  return view;
}

/* A view and its renderers hold each other until it is destroyed. */
static gpointer
build_rendered_view (GcProbe *probe)
{
  GtkWidget *view = build_renderer (probe);
  gpointer root = gc_sample_root_new (view);

  g_object_unref (view);
  gc_probe_point_at (probe, view);
  return root;
}

static const GcRole roles[] = {
  { "GtkSourceView", "source-buffer", .build = gc_sourceview_build_buffer },
  { "GtkSourceView", "completion", .build = gc_sourceview_build_completion,
    .part = "GtkSourceCompletion" },
  { "GtkSourceView", "gutter", .build = build_gutters, .part = "GtkSourceGutter",
    .is_repeated = TRUE },
  { "GtkSourceView", "space-drawer", .part = "GtkSourceSpaceDrawer" },
  { "GtkSourceView", "mark-attributes", GC_STEPS (FIELD, VALUES, FIELD),
    .build = gc_sourceview_build_mark_attributes },

  { "GtkSourceCompletion", "provider", GC_STEPS (FIELD, LIST),
    .build = gc_sourceview_build_completion },
  { "GtkSourceCompletion", "buffer", .build = gc_sourceview_build_completion,
    .part = "GtkTextBuffer" },
  { "GtkSourceGutter", "renderer", GC_STEPS (FIELD, LIST, FIELD), .build = build_renderer },
  { "GtkSourceGutterRenderer", "view", .build = build_rendered_view },
  { "GtkSourceBuffer", "undo-manager", .part = "GtkSourceUndoManager" },
  { NULL },
};

GcLibrary gc_sourceview_library = {
  .soname = "libgtksourceview-4.so.0",
  .tables =
      (const GcRoleTable[]){
          { roles, .needs_display = TRUE },
          { gc_sourceview_roles, .needs_display = TRUE },
          { NULL },
      },
  .uses_toolkit = TRUE,
};
