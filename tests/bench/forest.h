/* The workload of the idle benchmarks: trees whose nodes point to their parents, kept alive in a
 * table and replaced at random. It is compiled for each peer of peer.h. Under plain GObject, the
 * pointer to the parent owns nothing. */
#pragma once

#include <glib.h>

/* Makes @n_live objects. The variant "gcobj-no-idle" turns idle scheduling off. */
void forest_plant (gsize n_live);

/* Drops @n_objects of them, and makes as many. */
void forest_replace (gsize n_objects);

/* Adds @n_objects to one more tree, which is first dropped whole if it has reached @final_size. */
void forest_grow_model (gsize n_objects, gsize final_size);

/* Checks that the trees are whole, and frees them. */
void forest_clear (void);

/* @n_ticks scaled, unless GCOBJ_BENCH_TICKS gives a number: a short run on a heap of full size. */
guint forest_count_ticks (guint n_ticks);
