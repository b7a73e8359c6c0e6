/* The start-up check of what residents assume of GLib. */
#pragma once

#include <glib.h>

/* Once. Fills in gc_instance_facts. */
void gc_residence_check (void);

/* What it has found. */
gboolean gc_residence_is_possible (void);
