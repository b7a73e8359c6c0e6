/* The cycles that neither counting nor Python's collector can free. */
#pragma once

#include "leaks/finder/web.h"

/* Numbers the strongly connected components of the nodes that are not @excluded, from 1. An arc
 * leads to a lower number, or to the same. */
guint32 *gc_cycles_number (const GcWeb *web, const guint8 *excluded);

/* Whether @arc is in a cycle and unknown to Python's collector. That sees its own objects, and the
 * handlers and attributes of a GObject which only its wrapper owns. */
gboolean gc_cycles_is_kept_by (const GcWeb *web, const guint32 *components, const GcWebArc *arc);
