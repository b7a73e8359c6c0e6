#pragma once

#include <glib.h>

/* Small blocks that are allocated from now until the result is freed tend to lie apart, with @gap
 * or more zeroed blocks of their size between them. */
GArray *gc_spacers_new (guint gap);
