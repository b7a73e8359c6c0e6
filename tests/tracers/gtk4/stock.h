/* Instances of all of GTK's types, for the sweep. */
#pragma once

#include "scene.h"

/* Sorted by name. GTK is given odd values, so from here on only the library's criticals are fatal.
 */
GArray *stock_list_types (void);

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
