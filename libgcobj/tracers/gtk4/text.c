/* Labels, entries, text views and their buffers. */
#include "tracers/gtk4/gtk4.h"

/* Not kept, or it would be measured before this role, which its own scenes need. */
static gpointer
build_completion (GcProbe *probe)
{
  g_autoptr (GtkEntryCompletion) completion = gtk_entry_completion_new ();

  gc_probe_point_at (probe, completion);
  return g_object_new (GTK_TYPE_ENTRY, "completion", completion, NULL);
}

static gpointer
build_tag (GcProbe *probe, const char *name)
{
  GtkTextTagTable *table = gtk_text_tag_table_new ();

  gtk_text_tag_table_add (table, gc_probe_plant (probe, gtk_text_tag_new (name)));
  return table;
}

static gpointer
build_named_tag (GcProbe *probe)
{
  return build_tag (probe, "probe");
}

static gpointer
build_anonymous_tag (GcProbe *probe)
{
  return build_tag (probe, NULL);
}

/* A buffer makes the tree that holds its text on first use. */
static gpointer
build_used_buffer (GcProbe *probe)
{
  GtkTextBuffer *buffer = gtk_text_buffer_new (gc_probe_plant (probe, gtk_text_tag_table_new ()));

  gtk_text_buffer_get_line_count (buffer);
  return buffer;
}

static gpointer
build_applied_tag (GcProbe *probe)
{
  GtkTextBuffer *buffer = gtk_text_buffer_new (gc_probe_keep (probe, gtk_text_tag_table_new ()));
  GtkTextTag *tag = gtk_text_buffer_create_tag (buffer, "probe", NULL);
  GtkTextIter start;

  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_buffer_insert_with_tags (buffer, &start, "text", -1, tag, NULL);
  gc_probe_point_at (probe, tag);
  return buffer;
}

/* A view makes its layout on first use. */
static gpointer
build_laid_out (GcProbe *probe)
{
  GtkTextBuffer *buffer = gc_probe_plant (probe, gtk_text_buffer_new (NULL));
  GtkWidget *view = gtk_text_view_new_with_buffer (buffer);
  GtkTextIter start;

  gtk_text_buffer_get_start_iter (buffer, &start);
  gtk_text_view_starts_display_line (GTK_TEXT_VIEW (view), &start);
  return view;
}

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
  { "GtkEntry", "completion", GC_STEPS (QDATA), .qdata = "gtk-entry-completion-key",
    .build = build_completion },

  { "GtkTextTagTable", "tag", GC_STEPS (FIELD, VALUES), .build = build_named_tag },
  { "GtkTextTagTable", "anonymous-tag", GC_STEPS (FIELD, LIST), .build = build_anonymous_tag },
  { "GtkTextBuffer", "tag-table" },
  { "GtkTextBuffer", "text-tag-table", GC_STEPS (FIELD, FIELD), .build = build_used_buffer },
  { "GtkTextBuffer", "applied-tag", GC_STEPS (FIELD, FIELD, LIST, FIELD),
    .build = build_applied_tag, .large_record = 1 },
  { "GtkTextView", "layout", .build = build_laid_out, .part = "GtkTextLayout", .is_inner = TRUE },
  { "GtkTextView", "buffer" },
  { "GtkTextView", "extra-menu" },
  { "GtkTextView", "hadjustment" },
  { "GtkTextView", "vadjustment" },
  { "GtkTextView", "anchored-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored },
  { "GtkTextView", "anchor-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored,
    .is_second = TRUE },
  { "GtkTextView", "margin", .build = build_margins, .part = "GtkTextViewChild",
    .is_repeated = TRUE },
  { "GtkTextViewChild", "gutter", .build = build_gutter },
  { "GtkTextViewChild", "overlay", GC_STEPS (FIELD, LIST, FIELD), .build = build_overlay },
  { "GtkTextLayout", "buffer", .build = build_laid_out },
  { NULL },
};
