/* For comparing a collection with its counterpart in GLib. That one cannot hold the same items, or
 * its references would keep them alive whatever the collector did. So each item has a twin, a plain
 * GObject of the same value, and must live exactly as long. */
#pragma once

#include "fixtures.h"

typedef struct
{
  gpointer item;
  gpointer twin;
} Twins;

/* Transfer full. The item is a resident, a guest or a foreign object. */
Twins twins_new (void);
Twins twins_ref (Twins twins);
void twins_unref (Twins twins);

/* They belong together and are alive. */
void assert_twins (gpointer item, gpointer twin);

/* Now and then does a piece of the collector's work, of any kind that is possible in its phase. */
void maybe_collect (void);

/* Once every collection is dropped: all items have died, once. */
void twins_finish (void);

#define random_below(n) ((guint) g_test_rand_int_range (0, (gint32) (n)))
