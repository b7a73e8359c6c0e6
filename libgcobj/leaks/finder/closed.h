/* Which widgets the program has closed. */
#pragma once

#include "leaks/finder/web.h"

/* Of the topmost widget of a tree. */
typedef enum
{
  GC_STATE_NONE, /* it has a parent, is a menu of GTK 3, or is no widget of the program's */
  GC_STATE_OPEN,
  GC_STATE_REMOVED,
  GC_STATE_DESTROYED,
  GC_STATE_HIDDEN,
  GC_STATE_UNSHOWN, /* it has never been in a window */
} GcWidgetState;

/* Returns a GcWidgetState for each node. @tops gets for each widget the top of its tree, and for
 * any other node GC_NO_HEAP_NODE. */
guint8 *gc_closed_classify (const GcWeb *web, guint32 *tops);
