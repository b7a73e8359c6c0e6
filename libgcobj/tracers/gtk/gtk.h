/* The roles and scenes that are the same in GTK 3 and GTK 4. They are compiled for each. */
#pragma once

#include <gtk/gtk.h>

#include "probe/library.h"

extern const GcRole gc_buffer_roles[];
extern const GcRole gc_cell_roles[];

/* Puts an action in @group, and inserts that into @widget. The action is "probe.action". */
GtkWidget *gc_sample_insert_action (gpointer widget, GActionMap *group);

/* A planted list store of one row. */
gpointer gc_probe_rows (GcProbe *probe);

/* A widget with a planted action group, size group or template child. */
gpointer gc_build_muxer (GcProbe *probe);
gpointer gc_build_size_group (GcProbe *probe);
gpointer gc_build_template (GcProbe *probe);

/* Each version defines the rest. */

/* A scene in which @child can be laid out, and that takes it along. It is no toplevel. */
gpointer gc_sample_root_new (GtkWidget *child);

/* Allocates @widget the size that it asks for, and returns it. */
GtkWidget *gc_sample_lay_out (GtkWidget *widget);
