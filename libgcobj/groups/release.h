/* The release: takes apart what has been confirmed dead, in the steps that bridge.h lists. The
 * functions are those of GcGroupHooks; a NULL release has nothing to do. */
#pragma once

#include "groups/bare.h"

/* Takes the results of gc_groups_confirm(). */
gpointer gc_release_new (GcGraph *graph, GcGraph *leftovers, GcObjects bare);

gboolean gc_release_cut (gpointer release, gint64 deadline);
guint gc_release_count_dead_refs (gpointer release, GObject *object);
gboolean gc_release_disposed (gpointer release, GObject *object, gint64 deadline);
gboolean gc_release_finish (gpointer release, gint64 deadline);
