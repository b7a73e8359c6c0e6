#include "inspect/verifier.h"

#include "heap/collector-private.h"
#include "heap/base/debug.h"
#include "heap/base/lock.h"
#include "heap/base/world.h"
#include "heap/memory/store-space.h"
#include "heap/walk.h"
#include "object/lifecycle.h"

typedef struct
{
  GcCheckpoint checkpoint;
  GcInstance *owner;
  GcBit bit;
} Check;

/* The residents that a last unref has disposed since the last check. Such a one has a hold, like
 * any that is stored, and its slot is not reused before the next check. */
static GHashTable *unreferenced;

static void
note_last_unref (GObject *object)
{
  static GcLock lock = GC_LOCK_INIT;

  gc_world_enter ();
  gc_lock (&lock);
  g_hash_table_add (unreferenced, object);
  gc_unlock (&lock);
  gc_world_leave ();
}

static gboolean
is_marked (GcBit bit)
{
  return gc_bit_test (bit, linked) || gc_bit_test (bit, rooted);
}

G_NORETURN static void
report (const Check *check, const char *field, const char *fault)
{
  g_error ("GCOBJ_DEBUG=verify: the field '%s' of %s %p %s", field,
           g_type_name (gc_instance_layout (check->owner)->type), (gpointer) check->owner, fault);
}

/* Invariants REMEMBERED and NO-WHITE-REFERENT. */
static void
check_cell (const Check *check, const char *field, gconstpointer cell)
{
  GcPage *page = gc_page_of (cell);

  if (page->kind != GC_PAGE_SEMISPACE && !gc_bit_test (gc_bit_of (cell), allocated))
    report (check, field, "points to freed memory: a write barrier was missed");

  if (!gc_cell_is_old (cell))
    {
      if (gc_bit_test (check->bit, old) && !gc_bit_test (check->bit, remembered))
        report (check, field,
                "points to something young and is not remembered: a write barrier "
                "was missed");
    }
  else if (check->checkpoint == GC_CHECKPOINT_MARKED && !gc_bit_test (gc_bit_of (cell), linked))
    report (check, field, "points to something that is not marked: a write barrier was missed");
}

static void
check_card (const Check *check, const GcRef *ref, gconstpointer cell)
{
  const GcLayout *layout = gc_instance_layout (check->owner);

  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    if (layout->fields[i].name == ref->name && !gc_cell_is_old (cell))
      {
        const guint8 *cards =
            gc_page_of (*gc_layout_field_address (layout, check->owner, i))->cards;

        if (cards != NULL && !cards[ref->index / GC_WORDS_PER_CARD])
          report (check, ref->name,
                  "has something young on a clean card: a write barrier was missed");
      }
}

/* Invariant HELD. */
static GcCell *
check_object (const Check *check, const GcRef *ref)
{
  GcInstance *target = ref->target;

  if (!gc_region_contains (target))
    {
      /* The object may have been freed, so the owner is asked first. */
      if (!gc_instance_has (check->owner, GC_FLAG_HAS_GUEST | GC_FLAG_HAS_FOREIGN) ||
          !gc_object_is_managed (ref->target))
        report (check, ref->name, "owns no reference to its object: a write barrier was missed");
      if (!gc_instance_has (check->owner, GC_FLAG_HAS_GUEST))
        report (check, ref->name,
                "has a guest that the heap was not told of: a write barrier was "
                "missed");
    }
  else if (!gc_bit_test (gc_bit_of (target), allocated) ||
           gc_instance_has (target, GC_FLAG_FINALIZED))
    report (check, ref->name, "points to a freed object: a write barrier was missed");

  /* A batch gives up a hold just before it clears its own fields. */
  if (gc_bit_test (check->bit, condemned))
    return gc_cell_of (target);

  if (g_hash_table_contains (unreferenced, target))
    report (check, ref->name,
            "points to an object that its last unref has disposed: a write barrier was missed");
  if (gc_atomic_load (&target->hold) == GC_HOLD_NONE)
    report (check, ref->name, "points to an object that has no hold: a write barrier was missed");
  return gc_cell_of (target);
}

static void
check_ref (const GcRef *ref, gpointer user_data)
{
  const Check *check = user_data;
  gconstpointer cell;

  if (ref->kind == GC_REF_FOREIGN)
    return;

  cell = ref->kind == GC_REF_MANAGED ? (gpointer) check_object (check, ref) : ref->target;
  if (ref->kind == GC_REF_STRING && !gc_region_contains (cell) &&
      strlen (cell) < GC_LARGEST_SMALL_SIZE)
    report (check, ref->name, "points to a string outside the heap: a write barrier was missed");

  check_cell (check, ref->name, cell);
  if (ref->index >= 0)
    check_card (check, ref, cell);
}

static void
check_stores (const Check *check, const GcLayout *layout)
{
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    if (*gc_layout_field_address (layout, check->owner, i) != NULL)
      check_cell (check, layout->fields[i].name,
                  *gc_layout_field_address (layout, check->owner, i));

  if (layout->n_slots > 0 && gc_guest_of (check->owner)->slots != NULL)
    check_cell (check, layout->slots[0].name, gc_guest_of (check->owner)->slots);
}

/* At the end of marking this amounts to marking again with everything stopped: every root is
 * marked, and so is everything that a marked or young object points to. */
static void
check_instance (GObject *object, gpointer checkpoint)
{
  GcInstance *instance = (GcInstance *) object;
  const GcLayout *layout = gc_instance_layout (instance);
  Check check = { GPOINTER_TO_INT (checkpoint), instance, gc_bit_of (gc_cell_of (instance)) };

  if (check.checkpoint == GC_CHECKPOINT_MARKED && gc_bit_test (check.bit, old) &&
      !is_marked (check.bit))
    {
      if (gc_instance_fate (instance, layout) != GC_FATE_PLAIN)
        g_error ("GCOBJ_DEBUG=verify: %s %p is about to be swept, but it is referenced or observed",
                 g_type_name (layout->type), (gpointer) object);
      return;
    }

  check_stores (&check, layout);
  gc_walk_refs (object, check_ref, &check);
}

static void
verify (GcCheckpoint checkpoint)
{
  gc_walk_objects (check_instance, GINT_TO_POINTER (checkpoint));
  g_hash_table_remove_all (unreferenced);
}

void
gc_verifier_init (void)
{
  if ((gc_debug_flags & GC_DEBUG_VERIFY) == 0)
    return;

  unreferenced = g_hash_table_new (NULL, NULL);
  gc_lifecycle_set_last_unref_hook (note_last_unref);
  gc_collector_set_verifier (verify);
}
