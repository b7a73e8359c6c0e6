/* The sizes from which the groups stop doing all at once. They are variables so that a test can
 * reach every path with a few dozen objects. A step is a look at one node. */
#pragma once

#include <glib.h>

#include "heap/base/export.h"

typedef struct
{
  guint small_graph;     /* steps of a survey that is always whole */
  guint large_container; /* elements that are traced with their container, at most */
  guint chunk;           /* elements of a larger one that are traced together */

  guint sample; /* suspects of each type */
  guint young;  /* suspects beside those */

  /* The nodes that a partial survey takes on. */
  guint per_survey;
  guint per_suspect;
  guint per_closed_suspect;
  guint per_closed_object; /* on top of those three, for each that it meets */

  guint confirmation;   /* nodes after which one under a main loop tries to end */
  guint atomic_release; /* dead nodes from which counting is cut into slices */
} GcThresholds;

GC_PRIVATE_EXPORT extern GcThresholds gc_thresholds;
