/* Takes a verdict's dead nodes apart, in the steps that bridge.h lists. The functions are those of
 * GcGroupHooks; a NULL demolition has nothing to do. */
#pragma once

#include "groups/graph.h"

/* Takes @graph, which may be NULL. */
gpointer gc_demolition_new (GcGraph *graph);

gboolean gc_demolition_cut (gpointer demolition, gint64 deadline);
guint gc_demolition_count_dead_refs (gpointer demolition, GObject *object);
gboolean gc_demolition_disposed (gpointer demolition, GObject *object, gint64 deadline);
gboolean gc_demolition_release (gpointer demolition, gint64 deadline);
