/* The confirmation: traces afresh, in one pause, what the survey left unmarked. */
#pragma once

#include "groups/bare.h"

/* GcGroupHooks.confirm. Returns a graph whose dead nodes are pinned and whose cuts are chosen, or
 * NULL if nothing is dead. With a graph there may be @leftovers: GObjects to be unpinned after it.
 * The dead objects that are no nodes are added to @bare. */
GcGraph *gc_groups_confirm (GcBatch *batch, GcGraph **leftovers, GcObjects *bare);

/* Sets is_cut on the edges that the release is to cut. */
void gc_groups_choose_cuts (GcGraph *graph);
