#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include <glib.h>

#define GCOBJ_AVAILABLE_IN_ALL __attribute__ ((visibility ("default"))) extern
