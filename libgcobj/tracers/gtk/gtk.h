/* The roles and scenes that are the same in GTK 3 and GTK 4. They are compiled for each. */
#pragma once

#include <gtk/gtk.h>

#include "probe/library.h"

extern const GcRole gc_box_roles[];
extern const GcRole gc_buffer_roles[];
extern const GcRole gc_cell_roles[];

/* A sample of the type of that name, for the libraries whose headers we do not include. */
gpointer gc_sample_new_named (const char *type);

/* Puts an action in @group, and inserts that into @widget. The action is "probe.action". */
GtkWidget *gc_sample_insert_action (gpointer widget, GActionMap *group);

/* A planted list store of one row. */
gpointer gc_probe_rows (GcProbe *probe);

/* A widget with a planted action group, size group or template child. */
gpointer gc_build_muxer (GcProbe *probe);
gpointer gc_build_size_group (GcProbe *probe);
gpointer gc_build_template (GcProbe *probe);

/* Defines a scene in which @setter has given the owner an adjustment. */
#define GC_DEFINE_ADJUSTMENT_SCENE(name, setter)                                                   \
  static gpointer name (GcProbe *probe)                                                            \
  {                                                                                                \
    gpointer owner = gc_sample_new (gc_probe_get_owner_type (probe));                              \
                                                                                                   \
    setter (owner, gc_probe_sample (probe, GTK_TYPE_ADJUSTMENT));                                  \
    return owner;                                                                                  \
  }

/* Each version defines the rest. */

/* A scene in which @child can be laid out, and that takes it along. It is no toplevel. */
gpointer gc_sample_root_new (GtkWidget *child);

/* Allocates @widget the size that it asks for, and returns it. */
GtkWidget *gc_sample_lay_out (GtkWidget *widget);
