/* Text buffers and their tags, how a view holds its buffer, and completions. */
#include "tracers/gtk/gtk.h"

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

const GcRole gc_buffer_roles[] = {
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
  { "GtkTextLayout", "buffer", .build = build_laid_out },
  { NULL },
};
