/* Handing memory back to the system: spare pages, and the gaps in pages that are partly used. */
#pragma once

#include <glib.h>

/* Returns TRUE when nothing is left to hand back. The gaps are done only if the heap is at rest and
 * the world can be stopped. */
gboolean gc_trimmer_step (gint64 deadline, gboolean at_rest);
