/* A batch of garbage, and the decisions about it that need the world stopped: who is in it, who has
 * been revived, and in what order it is disposed. teardown.c acts on them. */
#pragma once

#include "heap/base/group-hooks.h"
#include "heap/memory/prefetch.h"
#include "heap/memory/words.h"

typedef enum
{
  GC_EDGE_PASS_ORDER = 1 << 0,
  GC_EDGE_PASS_RESCUE = 1 << 1,
} GcEdgePass;

/* An entry that is rescued loses its `batch` at once, but stays a root until the batch drops it: no
 * collection can free it from under the array. */
struct _GcBatch
{
  guint8 id;          /* its entries' `batch` */
  GPtrArray *entries; /* GcInstance */
  gboolean needs_order;

  GHashTable *vouched; /* a set of entries */
  GHashTable *edges;   /* what each entry or node of the groups owns */
  GcBatchFunc rescued;
  gpointer rescued_data;

  GPtrArray *released; /* holds that are given up, to drop at the end */

  /* order.c */
  struct _GcOrderStep *steps; /* a stack */
  gsize n_steps;
  gsize max_steps;
  GPtrArray *ordered;
  guint n_started;
  guint n_unplaced;
};

/* Takes @cells. */
GcBatch *gc_batch_new (guint8 id, GPtrArray *cells);
void gc_batch_free (GcBatch *batch);

/* For a pass over @entries, which lie all over the heap. */
GC_ALWAYS_INLINE gpointer
gc_batch_read_on (const GPtrArray *entries, guint index)
{
  if (index + GC_PREFETCH_DEPTH < entries->len)
    gc_prefetch_instance (entries->pdata[index + GC_PREFETCH_DEPTH]);
  return entries->pdata[index];
}

static inline gboolean
gc_batch_has (const GcBatch *batch, const GcInstance *instance)
{
  return gc_atomic_load (&instance->batch) == batch->id;
}

/* Whether @instance has been stored, or has more than @explained references. Needs no pause. */
static inline gboolean
gc_batch_is_revived (GcInstance *instance, guint explained)
{
  return gc_instance_count (instance) > explained ||
         gc_atomic_load (&instance->hold) != GC_HOLD_HELD ||
         gc_instance_has (instance, GC_FLAG_REVIVED);
}

/* A plain entry keeps its fields, in case a later dispose revives it. */
static inline gboolean
gc_batch_needs_dispose (GcInstance *instance)
{
  return !gc_instance_has (instance, GC_FLAG_DISPOSED) &&
         (gc_instance_has (instance, GC_FLAG_VOUCHED) ||
          !gc_instance_is_plain (instance, gc_instance_layout (instance)));
}

/* Calls @func for each vouched entry, and each node of the groups, that @from owns a reference to.
 * Does nothing the second time that it is asked about @from in the same @pass. */
void gc_batch_follow_edges (
    GcBatch *batch,
    gpointer from,
    GcEdgePass pass,
    void (*func) (GcBatch *batch, gpointer target, gboolean is_entry, gpointer data),
    gpointer data);

/* After gc_batch_settle(): drops the rescued, takes the missing holds and clears GcWeakRefs. */
void gc_batch_end_confirmation (GcBatch *batch);

/* Sorts the entries, referrers before referents. Returns TRUE when it has. */
gboolean gc_batch_order_step (GcBatch *batch, gint64 deadline);

/* After disposal: rescues what has been revived. Returns FALSE if some entry has become observable
 * since its turn, and so needs another. */
gboolean gc_batch_recheck (GcBatch *batch);

/* Takes @instance alone out of its batch. Needs no pause. */
void gc_batch_pardon (GcInstance *instance);

/* Starts or ends @cell's time as a root. Needs no pause. */
void gc_cell_set_condemned (GcCell *cell, gboolean condemned);

typedef void (*GcReferentFunc) (GcBatch *batch, GcInstance *referent, gpointer data);

typedef struct
{
  GcBatch *batch;
  GcReferentFunc func;
  gpointer data;
} GcReferentVisit;

GC_ALWAYS_INLINE void
gc_batch_visit_word (
    GcInstance *owner, GcWord word, const GcField *field, gssize index, gpointer data)
{
  const GcReferentVisit *visit = data;
  GcInstance *target = gc_word_to_pointer (word);

  if (gc_word_is_object (word) && gc_target_cell (owner, target) != NULL &&
      gc_batch_has (visit->batch, target))
    visit->func (visit->batch, target, visit->data);
}

/* Calls @func for each entry that a field of @instance points to. */
GC_ALWAYS_INLINE void
gc_batch_foreach_referent (GcBatch *batch, GcInstance *instance, GcReferentFunc func, gpointer data)
{
  gc_instance_foreach_word (instance, gc_batch_visit_word, &(GcReferentVisit){ batch, func, data });
}
