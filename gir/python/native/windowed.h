/* Which widgets have been in a window, in GTK 4 or GTK 3. The extension links neither.
 *
 * Nothing has to record that a widget has left again: until then its window keeps it. */
#pragma once

#include "native.h"

/* GtkWidget has to be registered. */
void gc_py_windowed_start (void);

gboolean gc_py_is_widget (GObject *object);

/* GTK 4 tells of every widget only when it is realized. This has @widget noticed in a window that
 * is never shown too. Not for a pause. */
void gc_py_windowed_follow (GObject *widget);

gboolean gc_py_was_in_window (GObject *widget);
