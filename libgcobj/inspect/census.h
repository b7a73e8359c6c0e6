/* Live counts and bytes per type. */
#pragma once

#include <glib.h>

/* A floating a{s(tt)}, largest first. */
GVariant *gc_census_take (void);
