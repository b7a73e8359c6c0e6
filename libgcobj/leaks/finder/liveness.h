/* Which nodes belong to the running program, and which only a cycle keeps.
 *
 * A landmark is a part of the running program: an open widget, a module, a class in one, or an
 * object with a reference that has no holder. A node is live if a landmark leads to it through no
 * closed widget. */
#pragma once

#include "leaks/finder/closed.h"

/* The arrays have an item for each node. */
typedef struct
{
  const GcWeb *web;
  const guint8 *states;
  const guint32 *tops;
  const guint8 *wanted; /* a closed widget that counts as open */

  /* The arc by which a live node is reached, or NULL for a landmark. Ways through no callback and
   * no pile come first, and their nodes are permanent. */
  const GcWebArc **via;
  guint8 *is_live;
  guint8 *is_permanent;
  guint8 *is_behind_part; /* live only through a widget that is inside a closed one */

  guint8 *is_reachable;        /* from a landmark, by any way */
  guint8 *is_beyond_collector; /* behind a reference that the collector cannot explain */
  guint32 *components;         /* of the nodes that are not live */
  guint8 *is_kept_by_cycle;

  guint32 *queue; /* while it is being made */
} GcLiveness;

GcLiveness *
gc_liveness_new (const GcWeb *web, const guint8 *states, const guint32 *tops, const guint8 *wanted);
void gc_liveness_free (GcLiveness *self);

/* Whether @node is the top of a closed tree of widgets, and not wanted. */
gboolean gc_liveness_is_closed (const GcLiveness *self, guint32 node);

/* That top, if @node is a widget in such a tree or the wrapper of one. Or GC_NO_HEAP_NODE. */
guint32 gc_liveness_get_closed_top (const GcLiveness *self, guint32 node);

/* Whether @node is a landmark by what it is, and not by its count. */
gboolean gc_liveness_is_named_landmark (const GcLiveness *self, guint32 node);

/* Whether any of @nodes, an array of guint32, leads to a closed widget by a way that is through no
 * open widget and no module. If none does, what holds them is part of no chain. */
gboolean gc_liveness_leads_to_closed (const GcWeb *web, const GArray *nodes);
