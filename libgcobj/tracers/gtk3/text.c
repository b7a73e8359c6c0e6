/* Entries and text views. */
#include "tracers/gtk3/gtk3.h"

static gpointer
build_anchored (GcProbe *probe)
{
  GtkTextBuffer *buffer = gc_probe_keep (probe, gtk_text_buffer_new (NULL));
  GtkWidget *view = gtk_text_view_new_with_buffer (buffer);
  GtkTextIter end;

  gtk_text_buffer_get_end_iter (buffer, &end);
  gtk_text_view_add_child_at_anchor (GTK_TEXT_VIEW (view), gc_probe_sample (probe, GTK_TYPE_WIDGET),
                                     gtk_text_buffer_create_child_anchor (buffer, &end));
  return view;
}

/* Its anchor has a reference for as long as it is in the view. Other children are in that list too.
 */
static gboolean
is_anchored (gpointer view, gpointer child)
{
  return g_object_get_data (child, "gtk-text-child-anchor-layout") != NULL;
}

const GcRole gc_text_roles[] = {
  { "GtkEntry", "buffer" },

  { "GtkTextView", "hadjustment" },
  { "GtkTextView", "vadjustment" },
  { "GtkTextView", "placed-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored },
  { "GtkTextView", "anchor-child", GC_STEPS (FIELD, LIST, FIELD), .build = build_anchored,
    .owns = is_anchored, .is_second = TRUE },
  { NULL },
};
