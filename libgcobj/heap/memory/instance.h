/* The collector's view of a GcObject. */
#pragma once

#include "heap/memory/layout.h"

typedef enum
{
  GC_HOLD_NONE,
  GC_HOLD_HELD,
  GC_HOLD_LENT,         /* dropped to dispose the object; its last unref takes it again */
  GC_HOLD_GUARDED,      /* a toggle reference stands in, and goes when it is the last one */
  GC_HOLD_GUARDED_KEEP, /* the same, but then it becomes the hold */
  GC_HOLD_UNGUARDING,   /* it is becoming the hold now */
} GcHold;

/* Values of `batch`. Those from GC_BATCH_FIRST on name a batch, by how deeply it is nested. */
enum
{
  GC_BATCH_NONE,
  GC_BATCH_WAITING,
  GC_BATCH_FIRST,
};

enum
{
  GC_FLAG_HAS_GUEST = 1 << 0,   /* a field holds, or held, a guest */
  GC_FLAG_DISPOSED = 1 << 1,    /* for good: by its last unref, or by the collector */
  GC_FLAG_HAS_FOREIGN = 1 << 2, /* a field holds, or held, a foreign object */
  GC_FLAG_WEAK_TARGET = 1 << 3,
  GC_FLAG_REVIVED = 1 << 4,   /* stored since it was condemned */
  GC_FLAG_VOUCHED = 1 << 5,   /* object groups have explained its references */
  GC_FLAG_ORDERED = 1 << 6,   /* has its place in its batch */
  GC_FLAG_FINALIZED = 1 << 7, /* and the next collection frees the slot */
};

typedef struct
{
  GObject object;
  union
  {
    struct
    {
      guint8 hold;
      guint8 batch;
      guint8 flags;
      guint8 suspected_in; /* the survey that explained its count */
    };
    guint32 state;
  };
  guint32 number; /* a guest's finds its cell; a resident's is its tag */
} GcInstance;

#define GC_NUMBER_GUEST (1U << 31)

static inline gboolean
gc_instance_is_guest (const GcInstance *instance)
{
  return (gc_atomic_load (&instance->number) & GC_NUMBER_GUEST) != 0;
}

/* A guest's cell. */
typedef struct
{
  GcInstance *instance; /* NULL once it is finalized */
  const GcLayout *layout;
  gpointer slots; /* the GcStore of its binding's slots */
  guint32 tag;
} GcGuest;

/* Facts about the running GLib, from the start-up check. */
typedef struct
{
  GType object_type;      /* GC_TYPE_OBJECT */
  guint32 newborn_flags;  /* what lies behind ref_count during construction */
  guint32 pristine_flags; /* and after it, until the first handler or GWeakRef */
} GcInstanceFacts;

extern GcInstanceFacts gc_instance_facts GC_HIDDEN;

/* Only residents have this word, and only where pointers have 64 bits. */
static inline guint32 *
gc_object_flags_of (GObject *object)
{
  return (guint32 *) &object->ref_count + 1;
}

static inline gboolean
gc_instance_has (const GcInstance *instance, guint8 flags)
{
  return (gc_atomic_load (&instance->flags) & flags) != 0;
}

static inline void
gc_instance_set (GcInstance *instance, guint8 flags)
{
  if ((gc_atomic_load (&instance->flags) & flags) != flags)
    gc_atomic_or (&instance->flags, flags);
}

static inline void
gc_instance_unset (GcInstance *instance, guint8 flags)
{
  if (gc_instance_has (instance, flags))
    gc_atomic_and (&instance->flags, (guint8) ~flags);
}

/* Acquire: whatever a thread did to the object before it dropped its reference is seen after this
 * (invariant COUNT-FIRST). */
static inline guint
gc_instance_count (const GcInstance *instance)
{
  return gc_atomic_acquire (&instance->object.ref_count);
}

/* Takes GLib's signal lock, under which no user code runs, if the class has such signals. */
static inline gboolean
gc_instance_has_interface_handlers (GcInstance *instance, const GcLayout *layout)
{
  for (const guint *id = layout->interface_signals; id != NULL && *id != 0; id++)
    if (g_signal_handler_find (instance, G_SIGNAL_MATCH_ID, *id, 0, NULL, NULL, NULL) != 0)
      return TRUE;
  return FALSE;
}

/* Whether a resident has no qdata, weak reference or handler. */
static inline gboolean
gc_instance_is_pristine (GcInstance *instance, const GcLayout *layout)
{
  return gc_atomic_acquire (&instance->object.qdata) == NULL &&
         gc_atomic_load (gc_object_flags_of (&instance->object)) ==
             gc_instance_facts.pristine_flags &&
         !gc_instance_has_interface_handlers (instance, layout);
}

/* Whether nobody could observe this object's death. Read the count first. */
static inline gboolean
gc_instance_is_plain (GcInstance *instance, const GcLayout *layout)
{
  guint8 flags = gc_atomic_load (&instance->flags);

  return !gc_instance_is_guest (instance) && !layout->has_finalize &&
         (!layout->has_dispose || (flags & GC_FLAG_DISPOSED) != 0) &&
         (flags & (GC_FLAG_HAS_FOREIGN | GC_FLAG_WEAK_TARGET)) == 0 &&
         gc_instance_is_pristine (instance, layout);
}

/* What an object is if no field of a live object points to it. */
typedef enum
{
  GC_FATE_PLAIN,      /* garbage that can be swept */
  GC_FATE_OBSERVABLE, /* garbage that needs teardown */
  GC_FATE_ROOT,
} GcFate;

static inline GcFate
gc_instance_fate (GcInstance *instance, const GcLayout *layout)
{
  /* The hold is recorded after its reference is taken, so it is read first: the other way round, a
   * count of 1 could be an outside reference that the hold has joined since. */
  guint8 hold = gc_atomic_acquire (&instance->hold);

  if (gc_instance_count (instance) != 1 || hold != GC_HOLD_HELD)
    return gc_instance_has (instance, GC_FLAG_FINALIZED) ? GC_FATE_PLAIN : GC_FATE_ROOT;
  if (!gc_instance_is_plain (instance, layout))
    return GC_FATE_OBSERVABLE;

  /* A thread may have got a reference from a GWeakRef, and then cleared that. */
  return gc_instance_count (instance) == 1 ? GC_FATE_PLAIN : GC_FATE_ROOT;
}

/* The same for a scan, which must not queue on GLib's signal lock for objects that may yet be
 * marked. GC_FATE_OBSERVABLE is then a guess, for gc_cell_is_falsely_observable() to correct. */
static inline GcFate
gc_instance_guess_fate (GcInstance *instance, const GcLayout *layout)
{
  if (layout->interface_signals == NULL)
    return gc_instance_fate (instance, layout);
  if (gc_instance_has (instance, GC_FLAG_FINALIZED))
    return GC_FATE_PLAIN;
  return gc_atomic_acquire (&instance->hold) == GC_HOLD_HELD && gc_instance_count (instance) == 1
             ? GC_FATE_OBSERVABLE
             : GC_FATE_ROOT;
}

static inline gboolean
gc_cell_is_falsely_observable (GcCell *cell)
{
  const GcLayout *layout = gc_page_of (cell)->layout;

  return layout->interface_signals != NULL &&
         gc_instance_fate ((GcInstance *) cell, layout) == GC_FATE_PLAIN;
}

/* gc_instance_fate() in few instructions, for a resident whose class has no dispose or finalize of
 * its own. FALSE leaves the question open. */
static inline gboolean
gc_resident_is_surely_plain (GcInstance *instance, guint64 lone_header)
{
  const GcInstance relevant = { .hold = 0xff,
                                .flags = (guint8) ~(GC_FLAG_HAS_GUEST | GC_FLAG_DISPOSED) };
  const GcInstance held = { .hold = GC_HOLD_HELD };
  guint64 *header = (guint64 *) &instance->object.ref_count;
  guint64 difference = (gc_atomic_acquire (&instance->state) & relevant.state) ^ held.state;

  difference |= gc_atomic_acquire (header) ^ lone_header;
  difference |= (guintptr) gc_atomic_acquire (&instance->object.qdata);
  return (difference | (gc_atomic_load (header) ^ lone_header)) == 0;
}

/* A count of 1 and the pristine flags, as one word. */
static inline guint64
gc_lone_header (void)
{
  union
  {
    guint32 halves[2];
    guint64 whole;
  } header = { { 1, gc_instance_facts.pristine_flags } };

  return header.whole;
}

/* Spares most guests a call to GLib. Never NULL, which is the class of a freed object. */
extern __thread gconstpointer gc_last_guest_class GC_HIDDEN
    __attribute__ ((tls_model ("initial-exec")));

/* Whether @object, which is alive and may be any GObject, is a GcObject. */
static inline gboolean
gc_object_is_managed (GObject *object)
{
  if (gc_region_contains (object) || object->g_type_instance.g_class == gc_last_guest_class)
    return TRUE;
  if (!G_TYPE_CHECK_INSTANCE_TYPE (object, gc_instance_facts.object_type))
    return FALSE;

  gc_last_guest_class = object->g_type_instance.g_class;
  return TRUE;
}
