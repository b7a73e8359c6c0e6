/* The nodes from which a survey starts: the watched objects, or a runtime's wrappers.
 *
 * A model may put millions here, so a seed costs one bit, and no table is ever rebuilt for them. A
 * few are also *suspects*, from which a partial survey starts:
 *
 *  - every instance of a closable type;
 *  - a sample of each other type. A model is many objects of few types, so what owns it is of a
 *    rare one, and is in the sample;
 *  - the young ones, up to a limit.
 *
 * A set has no lock. Its owner's must be held around every call, and keep pauses out.
 */
#pragma once

#include <glib-object.h>

#include "heap/base/export.h"

typedef struct _GcSeedSet GcSeedSet;

/* It lasts for good. */
GC_PRIVATE_EXPORT GcSeedSet *gc_seed_set_new (void);

/* @address is that of an instance of @type, or of a wrapper for one. These return whether they have
 * changed the set. */
GC_PRIVATE_EXPORT gboolean gc_seed_set_add (GcSeedSet *set, gpointer address, GType type);
GC_PRIVATE_EXPORT gboolean gc_seed_set_remove (GcSeedSet *set, gpointer address);

GC_PRIVATE_EXPORT gboolean gc_seed_set_contains (GcSeedSet *set, gconstpointer address);

/* Needs no lock. */
gsize gc_seed_set_get_size (const GcSeedSet *set);

/* These go through the set backwards, from a *@position of G_MAXSIZE, and return NULL at the end.
 * It may change between calls. Then a seed may be missed or repeated, but the end comes. */
gpointer gc_seed_set_next (GcSeedSet *set, gsize *position);
gpointer gc_seed_set_next_suspect (GcSeedSet *set, gsize *position);

/* What the last partial survey saw of a suspect. */
typedef struct
{
  guint32 count; /* its references; 0 until it has been seen, and while it is open */
  guint32 since; /* the number of the survey that first saw that count */
} GcSighting;

/* NULL unless @address is a suspect. Valid until the set changes. */
GcSighting *gc_seed_set_find_sighting (GcSeedSet *set, gconstpointer address);

/* A suspect that was one only for being young stops being one. */
void gc_seed_set_promote (GcSeedSet *set, gconstpointer address);
