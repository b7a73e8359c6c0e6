/* Labels, entries and text views. */
#include "tracers/gtk4/gtk4.h"

/* In front of another, so that the tail of the view's queue does not lead to it. */
static gpointer
build_anchored (GcProbe *probe)
{
  GtkTextBuffer *buffer = gc_probe_keep (probe, gtk_text_buffer_new (NULL));
  GtkWidget *view = gtk_text_view_new_with_buffer (buffer);
  GtkWidget *children[] = { g_object_new (GTK_TYPE_BOX, NULL),
                            gc_probe_sample (probe, GTK_TYPE_WIDGET) };

  for (gsize i = 0; i < G_N_ELEMENTS (children); i++)
    {
      GtkTextIter end;

      gtk_text_buffer_get_end_iter (buffer, &end);
      gtk_text_view_add_child_at_anchor (GTK_TEXT_VIEW (view), children[i],
                                         gtk_text_buffer_create_child_anchor (buffer, &end));
    }
  return view;
}

static gpointer
build_overlay (GcProbe *probe)
{
  GtkTextView *view = gc_sample_new (GTK_TYPE_TEXT_VIEW);

  gtk_text_view_add_overlay (view, gc_probe_sample (probe, GTK_TYPE_WIDGET), 0, 0);
  gtk_text_view_add_overlay (view, g_object_new (GTK_TYPE_BOX, NULL), 0, 0);
  return view;
}

static gpointer
build_gutter (GcProbe *probe)
{
  GtkTextView *view = gc_sample_new (GTK_TYPE_TEXT_VIEW);

  gtk_text_view_set_gutter (view, GTK_TEXT_WINDOW_LEFT, gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return view;
}

static gpointer
build_margins (GcProbe *probe)
{
  GtkTextView *view = gc_sample_new (GTK_TYPE_TEXT_VIEW);

  for (int side = GTK_TEXT_WINDOW_LEFT; side <= GTK_TEXT_WINDOW_BOTTOM; side++)
    gtk_text_view_set_gutter (view, side, g_object_new (GTK_TYPE_BOX, NULL));
  gtk_text_view_add_overlay (view, g_object_new (GTK_TYPE_BOX, NULL), 0, 0);
  return view;
}

const GcRole gc_text_roles[] = {
  { "GtkLabel", "extra-menu" },
  { "GtkText", "buffer" },
  { "GtkText", "extra-menu" },

  { "GtkTextView", "extra-menu" },
  { "GtkTextView", "hadjustment" },
  { "GtkTextView", "vadjustment" },
  { "GtkTextView", "anchored-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored },
  { "GtkTextView", "anchor-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored,
    .is_second = TRUE },
  { "GtkTextView", "anchor", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored,
    .part = "GtkTextChildAnchor" },
  { "GtkTextView", "margin", .build = build_margins, .part = "GtkTextViewChild",
    .is_repeated = TRUE },
  { "GtkTextViewChild", "gutter", .build = build_gutter },
  { "GtkTextViewChild", "overlay", GC_STEPS (FIELD, LIST, FIELD), .build = build_overlay },
  { NULL },
};
