/* Runs a full collection by hand, in the smallest steps that it has. */
#pragma once

#include <glib.h>

/* Takes one step in idle time, and starts a collection if none is under way. Returns FALSE if that
 * was its last, teardown included. */
gboolean step_collection (gint64 deadline);
