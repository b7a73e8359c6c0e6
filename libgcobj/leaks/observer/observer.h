/* The observer runs beside the program from its first use of GTK. It only takes notes, and loads
 * the finder, and with that libgcobj, when a report is due. All of this is for GTK's thread. */
#pragma once

#include "leaks/observations.h"
#include "leaks/protocol.h"

/* For the preloaded module. The second is called as GtkWidget's class is initialized. */
GC_LEAKS_EXPORT void gc_observer_start (const char *folder);
GC_LEAKS_EXPORT void gc_observer_add_widgets (gpointer klass);

/* For the pytest plugin. The first starts to observe if GTK is loaded, and returns a mark. The
 * second returns a report on the widgets made since, or NULL if none of them has leaked. The text
 * lasts until the next call. */
GC_LEAKS_EXPORT guint64 gc_observer_mark (void);
GC_LEAKS_EXPORT const char *gc_observer_check (guint64 mark);

/* Of GC_LEAKS_REPORT_TYPE, or NULL if the finder is missing or is at work already. */
GVariant *gc_observer_report (const char *occasion, guint64 since, GObject *last_window);

/* Whether any widget has left its window, or any window has been hidden. */
gboolean gc_observer_has_closed_widgets (void);
