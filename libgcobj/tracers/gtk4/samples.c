/* The objects that probes are made of. */
#include "tracers/gtk4/gtk4.h"

gpointer
gc_probe_strings (GcProbe *probe, guint n_items)
{
  GtkStringList *list = gtk_string_list_new (NULL);

  for (guint i = 0; i < n_items; i++)
    gtk_string_list_append (list, "");
  return gc_probe_keep (probe, list);
}

/* GTK's own streams load a media backend. */
static gpointer
new_stream (void)
{
  static GType type;

  if (type == G_TYPE_INVALID)
    type = g_type_register_static_simple (GTK_TYPE_MEDIA_STREAM, "GcGtkProbeStream",
                                          sizeof (GtkMediaStreamClass), NULL,
                                          sizeof (GtkMediaStream), NULL, 0);
  return g_object_new (type, NULL);
}

static gpointer
new_tree_model (void)
{
  return gtk_list_store_new (1, G_TYPE_STRING);
}

static gpointer
new_action (void)
{
  return gtk_named_action_new ("probe");
}

static gpointer
new_trigger (void)
{
  return gtk_keyval_trigger_new (GDK_KEY_a, 0);
}

static gpointer
new_scope (void)
{
  return gtk_builder_cscope_new ();
}

static gpointer
new_content (void)
{
  return gdk_content_provider_new_typed (G_TYPE_INT, 0);
}

static gpointer
new_cursor (void)
{
  return gdk_cursor_new_from_name ("default", NULL);
}

static gpointer
new_pixbuf (void)
{
  return gdk_pixbuf_new (GDK_COLORSPACE_RGB, FALSE, 8, 1, 1);
}

const GcSample gc_gtk4_samples[] = {
  { "GListModel", "GtkStringList" },
  { "GdkContentProvider", .make = new_content },
  { "GdkCursor", .make = new_cursor },
  { "GdkPaintable", .make = new_stream },
  { "GdkPixbuf", .make = new_pixbuf },
  { "GtkAdjustment" },
  { "GtkBuilderScope", .make = new_scope },
  { "GtkCellArea", "GtkCellAreaBox" },
  { "GtkCellRenderer", "GtkCellRendererToggle" },
  { "GtkColorDialog" },
  { "GtkFileFilter" },
  { "GtkFilter", "GtkCustomFilter" },
  { "GtkFontDialog" },
  { "GtkIMContext", "GtkIMContextSimple" },
  { "GtkLayoutManager", "GtkBinLayout" },
  { "GtkListBase", "GtkListView" },
  { "GtkListItemFactory", "GtkSignalListItemFactory" },
  { "GtkMediaStream", .make = new_stream },
  { "GtkPageSetup" },
  { "GtkPrintSettings" },
  { "GtkSelectionModel", "GtkNoSelection" },
  { "GtkShortcutAction", .make = new_action },
  { "GtkShortcutTrigger", .make = new_trigger },
  { "GtkSizeGroup" },
  { "GtkSorter", "GtkCustomSorter" },
  { "GtkTreeModel", .make = new_tree_model },
  { "GtkWidget", "GtkBox" },
  { NULL },
};

/* Like every sample window it is destroyed already. */
gpointer
gc_sample_root_new (GtkWidget *child)
{
  GtkWindow *window = gc_sample_new (GTK_TYPE_WINDOW);

  gtk_window_set_child (window, child);
  return window;
}

GtkWidget *
gc_sample_lay_out (GtkWidget *widget)
{
  int width, height;

  gtk_widget_measure (widget, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &width, NULL, NULL);
  gtk_widget_measure (widget, GTK_ORIENTATION_VERTICAL, width, NULL, &height, NULL, NULL);
  gtk_widget_allocate (widget, width, height, -1, NULL);
  return widget;
}
