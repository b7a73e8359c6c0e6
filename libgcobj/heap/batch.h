/* A batch of garbage, and the decisions about it that need the world stopped: who is in it, who has
 * been revived, and in what order it is disposed. teardown.c acts on them. */
#pragma once

#include "heap/group-hooks.h"
#include "heap/guest.h"

/* An entry that is rescued loses its `doom` at once, but stays a root until the batch drops it: no
 * collection can free it from under the array. */
struct _GcBatch
{
  guint8 id;          /* its entries' `doom` */
  GPtrArray *entries; /* GcInstance */
  gboolean needs_order;

  GHashTable *vouched; /* a set of entries */
  GHashTable *edges;   /* an entry or a node of the groups to a GPtrArray of the same */
  GcBatchFunc rescued;
  gpointer rescued_data;

  GPtrArray *released; /* holds that are given up, to drop at the end */

  /* order.c */
  GArray *order_stack;
  GPtrArray *ordered;
  guint n_started;
  guint n_unplaced;
};

/* Takes @cells. */
GcBatch *gc_batch_new (guint8 id, GPtrArray *cells);
void gc_batch_free (GcBatch *batch);

static inline gboolean
gc_batch_has (const GcBatch *batch, const GcInstance *instance)
{
  return gc_atomic_load (&instance->doom) == batch->id;
}

/* Whether @instance has been stored, or has more than @explained references. Needs no pause. */
static inline gboolean
gc_batch_is_revived (GcInstance *instance, guint explained)
{
  return gc_instance_count (instance) > explained ||
         gc_atomic_load (&instance->hold) != GC_HOLD_HELD ||
         gc_instance_has (instance, GC_FLAG_REVIVED);
}

/* After gc_batch_settle(): drops what was rescued, takes the missing holds and clears GcWeakRefs.
 */
void gc_batch_close_verdict (GcBatch *batch);

/* Sorts the entries, referrers before referents. Returns TRUE when it has. */
gboolean gc_batch_order_step (GcBatch *batch, gint64 deadline);

/* After disposal: rescues what has been revived. Returns FALSE if some entry has become observable
 * since its turn, and so needs another. */
gboolean gc_batch_recheck (GcBatch *batch);

/* Takes @instance alone out of its batch. Needs no pause. */
void gc_batch_pardon (GcInstance *instance);

/* Starts or ends @cell's time as a root. Needs no pause. */
void gc_cell_set_doomed (GcCell *cell, gboolean doomed);

/* Calls @func for each entry that a field of @instance points to. */
void gc_batch_foreach_referent (GcBatch *batch,
                                GcInstance *instance,
                                void (*func) (GcBatch *batch, GcInstance *referent, gpointer data),
                                gpointer data);
