/* The wrappers from which a survey starts. Every cycle that crosses from Python to GObject does so
 * through a wrapper. */
#pragma once

#include "native.h"

#include "groups/seed-set.h"

/* Starts to keep track of the wrappers of GcObjects. */
void gc_py_wrappers_init (void);

/* From now on, of all wrappers, those that exist included. Returns -1 with an exception set. */
int gc_py_wrappers_track_all (void);

/* Heap's thread, before a survey: adds the wrappers that Python's collector has not seen yet. */
void gc_py_wrappers_prepare (void);

GcSeedSet *gc_py_wrappers_get (void);
