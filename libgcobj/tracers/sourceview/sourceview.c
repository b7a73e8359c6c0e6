/* What is the same in both versions. */
#include "tracers/sourceview/sourceview.h"

gpointer
gc_sourceview_build_buffer (GcProbe *probe)
{
  return g_object_new (gc_probe_get_owner_type (probe), "buffer",
                       gc_probe_plant (probe, gc_sample_new_named ("GtkSourceBuffer")), NULL);
}

gpointer
gc_sourceview_new_with (const char *getter, const char *adder, gpointer provider)
{
  gpointer (*get_part) (gpointer) = gc_library_find (&gc_sourceview_library, getter);
  void (*add) (gpointer, gpointer) = gc_library_find (&gc_sourceview_library, adder);
  gpointer view = gc_sample_new_named ("GtkSourceView");

  add (get_part (view), provider);
  return view;
}

gpointer
gc_sourceview_build_completion (GcProbe *probe)
{
  return gc_sourceview_new_with (
      "gtk_source_view_get_completion", "gtk_source_completion_add_provider",
      gc_probe_plant (probe, gc_sample_new_named ("GtkSourceCompletionWords")));
}

gpointer
gc_sourceview_build_mark_attributes (GcProbe *probe)
{
  gpointer view = gc_sample_new_named ("GtkSourceView");

  GC_SOURCEVIEW_CALL (gtk_source_view_set_mark_attributes, void,
                      (gpointer, const char *, gpointer, int) )
  (view, "probe", gc_probe_plant (probe, gc_sample_new_named ("GtkSourceMarkAttributes")), 0);
  return view;
}

static gpointer
build_mark (GcProbe *probe)
{
  GtkTextBuffer *buffer = gc_sample_new_named ("GtkSourceBuffer");
  GtkTextIter start;

  gtk_text_buffer_get_start_iter (buffer, &start);
  gc_probe_point_at (probe, GC_SOURCEVIEW_CALL (gtk_source_buffer_create_source_mark, gpointer,
                                                (gpointer, const char *, const char *,
                                                 GtkTextIter *) ) (buffer, NULL, "probe", &start));
  return buffer;
}

static gpointer
build_search (GcProbe *probe)
{
  return g_object_new (gc_probe_get_owner_type (probe), "buffer",
                       gc_probe_keep (probe, gc_sample_new_named ("GtkSourceBuffer")), NULL);
}

static gpointer
build_words (GcProbe *probe)
{
  gpointer words = gc_sample_new_named ("GtkSourceCompletionWords");

  GC_SOURCEVIEW_CALL (gtk_source_completion_words_register, void, (gpointer, gpointer))
  (words, gc_probe_plant (probe, gtk_text_buffer_new (NULL)));
  return words;
}

const GcRole gc_sourceview_roles[] = {
  { "GtkSourceCompletionWords", "scanner", GC_STEPS (FIELD, LIST, FIELD), .build = build_words,
    .part = "GtkSourceCompletionWordsBuffer" },
  { "GtkSourceCompletionWordsBuffer", "buffer", .build = build_words,
    .teardown = gc_role_leave_to_owner },

  { "GtkSourceBuffer", "marks", .build = build_mark, .part = "GtkSourceMarksSequence" },
  { "GtkSourceBuffer", "marks-of-category", GC_STEPS (FIELD, VALUES), .build = build_mark,
    .part = "GtkSourceMarksSequence" },
  { "GtkSourceMarksSequence", "mark", GC_STEPS (FIELD, SEQUENCE), .build = build_mark },
  { "GtkSourceSearchContext", "settings", .build = build_search,
    .part = "GtkSourceSearchSettings" },
  { "GtkSourceSearchContext", "tag-table", .build = build_search, .part = "GtkTextTagTable" },
  { "GtkSourcePrintCompositor", "buffer" },
  { NULL },
};
