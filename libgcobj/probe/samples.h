/* The objects that probes are made of. */
#pragma once

#include "probe/library.h"

/* Whether a library says how to make one. An unknown type might want arguments, or start a thread.
 */
gboolean gc_sample_is_listed (GType type);

/* For a construct-only property. */
gpointer gc_sample_new_with (GType type, const char *property, gpointer value);
