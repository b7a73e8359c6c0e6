/* Instances of all of GTK's types, for the sweep. */
#pragma once

#include "scene.h"

/* Sorted by name. GTK is given odd values, so from here on only the library's criticals are fatal.
 */
GArray *stock_list_types (void);

/* @func is called for each warning and critical from then on. */
void stock_on_complaint (void (*func) (void));

/* The writable properties that take an object for which there is a sample. */
GPtrArray *stock_list_properties (GType type);

/* With a sample in each of those, and a child if it takes one. The caller owns it. */
GObject *stock_new_filled (GType type);

/* Gives it a new sample in each property that can be set again. */
void stock_refill (GObject *object);

/* With a sample in @pspec alone, or as a child if that is NULL. The caller owns both. */
GObject *stock_new_with (GType type, GParamSpec *pspec, GObject **sample);

gboolean stock_can_show (GType type);

/* Drops the caller's reference, and a window's place among the toplevels. */
void stock_drop (GObject *object);

/* Collects until @fate is dead or nothing is left to wait for: some widgets are held for a while by
 * their own idles and I/O. */
void stock_settle (TestFate *fate);
