/* The heap's reference to an instance: how it is taken, lent and guarded. */
#pragma once

#include "heap/memory/guest.h"
#include "heap/base/world.h"

/* Whether storing @value, a GcObject, needs nothing but the barrier. */
static inline gboolean
gc_hold_is_settled (const GcInstance *value)
{
  const GcInstance relevant = { .hold = 0xff, .batch = 0xff };
  const GcInstance settled = { .hold = GC_HOLD_HELD };

  return (gc_atomic_load (&value->state) & relevant.state) == settled.state;
}

/* Whether @value has no hold, and nothing else about it needs care. */
static inline gboolean
gc_hold_is_unclaimed (const GcInstance *value)
{
  const GcInstance relevant = { .hold = 0xff, .batch = 0xff, .flags = GC_FLAG_FINALIZED };

  return (gc_atomic_load (&value->state) & relevant.state) == 0;
}

/* Whether a reference to @value, a resident, is nothing but a change of its count. With no qdata it
 * has no toggle and is not floating. */
static inline gboolean
gc_hold_is_quiet (const GcInstance *value)
{
  return gc_atomic_load (&value->object.qdata) == NULL;
}

/* Before entering: the reference that gc_hold_adopt() may need, or NULL. Taking a reference can run
 * user code, through a toggle. A worker cannot rely on the hold, which a pause may give up before
 * it has entered. */
static inline GObject *
gc_hold_prepare (GObject *value)
{
  if (gc_region_contains (value) && gc_hold_is_quiet ((GcInstance *) value))
    return NULL;
  if (gc_world_is_heap_thread_fast () && gc_object_is_managed (value) &&
      gc_hold_is_settled ((GcInstance *) value))
    return NULL;
  return g_object_ref (value);
}

GcCell *gc_hold_adopt_slow (GcInstance *owner, GObject *value, GObject **extra);

/* Entered. Accounts for @value in a field of @owner. @extra is a reference to it or NULL, and is
 * cleared if it is used up. Returns the cell for the barrier, or NULL if @value is foreign. */
static inline GcCell *
gc_hold_adopt (GcInstance *owner, GObject *value, GObject **extra)
{
  GcInstance *instance = (GcInstance *) value;

  if G_UNLIKELY (!gc_region_contains (value))
    return gc_hold_adopt_slow (owner, value, extra);
  if (gc_hold_is_settled (instance))
    return (GcCell *) value;

  if (gc_hold_is_unclaimed (instance) && gc_hold_is_quiet (instance))
    {
      if (*extra == NULL)
        g_atomic_int_inc ((int *) &value->ref_count);
      *extra = gc_atomic_cas (&instance->hold, GC_HOLD_NONE, GC_HOLD_HELD) ? NULL : value;
      if G_LIKELY (*extra == NULL)
        return (GcCell *) value;
    }
  return gc_hold_adopt_slow (owner, value, extra);
}

/* Entered. @value is leaving a field of @owner. Returns it if the field owned a reference. */
static inline GObject *
gc_hold_release (const GcInstance *owner, GObject *value)
{
  return gc_instance_has (owner, GC_FLAG_HAS_FOREIGN) && !gc_object_is_managed (value) ? value
                                                                                       : NULL;
}

/* Drops the reference that a field owned. After leaving. */
void gc_hold_drop_foreign (gpointer object);

/* From a dispose that GLib entered with a count of 1. Takes a reference, so that GLib does not free
 * the instance. It becomes the hold if @keep; otherwise it goes when it is the last one. */
void gc_hold_take_in_dispose (GcInstance *instance, gboolean keep);

typedef enum
{
  GC_LOAN_NONE,
  GC_LOAN_DISPOSE, /* to dispose the object */
  GC_LOAN_UNHOOK,  /* to clear the weak references and handlers that it got after that */
} GcLoan;

/* Heap's thread. Drops the hold, so that GLib clears each GWeakRef under its own lock and calls
 * dispose, which takes the hold again. Returns FALSE if another thread got a reference first.
 * An object without qdata then stays lent until it is stored, goes into another batch or
 * loses its last reference. */
gboolean gc_hold_lend (GcInstance *instance, GcLoan loan);

/* Whether this thread is in the unref of gc_hold_lend(). Another may have raised the count since
 * GLib read it, and may drop it again at any moment. */
gboolean gc_hold_is_lending (GcInstance *instance);

/* For dispose, in that unref or any last one while the hold is lent: takes it again, and says what
 * the collector wants done. That is nothing if the object has been revived. */
GcLoan gc_hold_reclaim (GcInstance *instance);

/* Any thread. Sets the object fields and stores of @instance to NULL. May run user code. */
void gc_instance_clear_fields (GcInstance *instance);
