/* The start-up check of what residents assume of GLib. */
#pragma once

#include <glib.h>

/* The first call runs the check, and fills in gc_instance_facts. Any thread. */
gboolean gc_residence_is_possible (void);
