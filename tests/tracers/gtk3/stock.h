/* Instances of all of GTK 3's types, for the tests that go through them. */
#pragma once

#include "scene.h"

/* GTK is given odd values, so from here on only the library's criticals are fatal. */
GArray *stock_list_types (void);

/* With a sample in each writable object property, and a child if it takes one. The caller owns it.
 */
GObject *stock_new_filled (GType type);

/* Replaces those samples, and adds another child. */
void stock_refill (GObject *object);

/* Drops the caller's reference, and a window's place among the toplevels. */
void stock_drop (GObject *object);
