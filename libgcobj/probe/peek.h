/* Reading what may not be there. Any word may be an integer, or point to a freed block or a smaller
 * one than is supposed, so everything is read through the kernel. */
#pragma once

#include "probe/path.h"

#define GC_WORD ((int) sizeof (gpointer))

/* How far to look into a struct that is not an instance, whose size is unknown. */
#define GC_RECORD_SIZE (6 * GC_WORD)

/* Copies from an address that may be anything at all. */
GC_PRIVATE_EXPORT gboolean gc_peek (gconstpointer address, gpointer buffer, gsize size);

/* NULL if it cannot be read. */
gpointer gc_peek_field (gpointer base, int offset);

/* The type of @pointer if it looks like a GObject, or else G_TYPE_INVALID. */
GType gc_peek_type (gpointer pointer);

/* Adds to @items what step @index of @path leads to from @pointer; for a nested step, the next
 * level only. Returns FALSE if @pointer cannot be what the step takes, or has over @limit items. */
gboolean
gc_peek_step (const GcPath *path, guint index, gpointer pointer, guint limit, GPtrArray *items);
