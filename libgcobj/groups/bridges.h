/* The registered bridges, taken together. */
#pragma once

#include "groups/bridge.h"

/* A place among the seeds of all bridges. Zeroed, it is the first. */
typedef struct
{
  guint bridge;
  gsize position;
} GcSeedCursor;

/* Visits some more, or returns FALSE if there are none. */
gboolean gc_bridges_next_seeds (GcSeedCursor *cursor, GcVisitor *visitor);

/* Any thread. */
gboolean gc_bridges_have_seeds (void);

/* Unlocked. */
void gc_bridges_detach (GObject *object);

/* Locked. */
void gc_bridges_prepare (void);
gboolean gc_bridges_need_dispose (GObject *object);
