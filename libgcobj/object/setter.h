/* The fast paths of the setters, for residents. They run no user code, and leave every check that
 * fails to gc-field.c. */
#pragma once

#include "object/gc-object-class-private.h"
#include "heap/barrier.h"
#include "heap/teardown/hold.h"

/* Where a fast path gives up. It is the slow path itself on the heap's thread, while a worker has
 * to leave first. */
typedef int (*GcSetterFallback) (gpointer object,
                                 gconstpointer address,
                                 gpointer value,
                                 gboolean take);

gboolean
gc_setter_store_slow (gpointer object, gconstpointer address, gpointer value, gboolean take);
gboolean
gc_setter_store_on_worker (gpointer object, gconstpointer address, gpointer value, gboolean take);
gboolean gc_setter_finish_with_barrier (gpointer object, gpointer value, gboolean has_changed);

/* For a resident of the right type whose count has to change. */
int gc_setter_store_and_count (
    gpointer object, gpointer *slot, GcInstance *value, gboolean take, GcSetterFallback fall_back);

/* The word, if the owner is a resident. */
GC_ALWAYS_INLINE const GcWordInfo *
gc_setter_find_word (gpointer object, gconstpointer address)
{
  if G_UNLIKELY (!gc_region_span_contains (object))
    return NULL;
  return gc_layout_find_word (gc_page_of (object)->layout, object, address);
}

GC_ALWAYS_INLINE gboolean
gc_setter_is_resident_of_type (const GcWordInfo *word, gpointer value)
{
  const GcLayout *layout;

  if G_UNLIKELY (!gc_region_span_contains (value))
    return FALSE;

  layout = gc_page_of (value)->layout;
  return G_LIKELY (layout->ancestors[word->depth] == word->type) ||
         layout == gc_atomic_load (&word->accepted);
}

GC_ALWAYS_INLINE gboolean
gc_setter_write_resident (gpointer object, gpointer *slot, gpointer value)
{
  gboolean has_changed = gc_atomic_load (slot) != value;

  gc_atomic_release (slot, value);
  if G_UNLIKELY (gc_barrier_is_needed (object, value))
    return gc_setter_finish_with_barrier (object, value, has_changed);
  return has_changed;
}

/* The caller has the only way to the object, so its reference can become the hold by a plain store.
 */
GC_ALWAYS_INLINE gboolean
gc_setter_is_callers_alone (GcInstance *value)
{
  return gc_instance_count (value) == 1 && gc_hold_is_quiet (value) && gc_hold_is_unclaimed (value);
}

GC_ALWAYS_INLINE int
gc_setter_store_fast (const GcWordInfo *word,
                      gpointer object,
                      gconstpointer address,
                      gpointer value,
                      gboolean take,
                      GcSetterFallback fall_back)
{
  gpointer *slot = (gpointer *) address;

  if G_UNLIKELY (word == NULL || word->type == 0 ||
                 (gc_instance_has (object, GC_FLAG_HAS_FOREIGN) && gc_atomic_load (slot) != NULL &&
                  !gc_region_span_contains (gc_atomic_load (slot))))
    return fall_back (object, address, value, take);

  if G_UNLIKELY (!gc_setter_is_resident_of_type (word, value))
    {
      gboolean has_changed = gc_atomic_load (slot) != NULL;

      if (value != NULL)
        return fall_back (object, address, value, take);
      gc_atomic_set (slot, NULL);
      return has_changed;
    }

  if G_UNLIKELY (!(take ? gc_setter_is_callers_alone (value) : gc_hold_is_settled (value)))
    return gc_setter_store_and_count (object, slot, value, take, fall_back);

  if (take)
    gc_atomic_set (&((GcInstance *) value)->hold, GC_HOLD_HELD);
  return gc_setter_write_resident (object, slot, value);
}

/* @word is what gc_setter_find_word() has said. */
GC_ALWAYS_INLINE gboolean
gc_setter_store (
    const GcWordInfo *word, gpointer object, gconstpointer address, gpointer value, gboolean take)
{
  if G_UNLIKELY (!gc_world_is_heap_thread_fast ())
    return gc_setter_store_on_worker (object, address, value, take);
  return gc_setter_store_fast (word, object, address, value, take, gc_setter_store_slow);
}

/* For a string field of any GcObject. */
gboolean gc_setter_store_string (gpointer object, gconstpointer address, const char *text);
