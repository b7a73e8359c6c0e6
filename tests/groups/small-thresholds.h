/* For random programs of a few dozen objects. */
#pragma once

#include "groups/thresholds.h"

/* Makes every graph large, and picks sizes that such a program both reaches and stays below. */
static inline void
pick_small_thresholds (GRand *random)
{
  gc_thresholds = (GcThresholds){
    .large_container = g_rand_int_range (random, 0, 3),
    .chunk = g_rand_int_range (random, 1, 3),
    .sample = g_rand_int_range (random, 0, 8),
    .young = g_rand_int_range (random, 0, 16),
    .per_survey = g_rand_int_range (random, 1, 200),
    .per_suspect = g_rand_int_range (random, 1, 30),
    .per_closed_suspect = g_rand_int_range (random, 1, 60),
    .per_closed_object = g_rand_int_range (random, 0, 4),
    .confirmation = g_rand_int_range (random, 1, 12),
    .atomic_release = g_rand_int_range (random, 0, 8),
  };
}
