#pragma once

#include <glib.h>

/* Whether the process uses the major version of GTK that this library was built for. If not, a
 * critical names the function to call instead. */
gboolean gc_toolkit_check_version (void);
