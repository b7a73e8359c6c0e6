#include "heap/teardown/hold.h"

#include "heap/base/hooks.h"
#include "heap/base/world.h"
#include "heap/memory/cycle.h"
#include "heap/memory/store-space.h"
#include "heap/teardown/guard.h"
#include "heap/teardown/teardown.h"

#define MAX_RELEASE_DEPTH 32

static GcInstance *lent_instance;
static GcLoan lent_for;
static gboolean *loan_returned;

static void
secure (GcInstance *instance, GObject **extra)
{
  for (;;)
    {
      guint8 hold = gc_atomic_load (&instance->hold);

      if (hold == GC_HOLD_HELD || hold == GC_HOLD_GUARDED_KEEP || hold == GC_HOLD_UNGUARDING)
        return;

      if (hold == GC_HOLD_GUARDED)
        {
          if (gc_atomic_cas (&instance->hold, hold, GC_HOLD_GUARDED_KEEP))
            return;
          continue;
        }

      /* No toggle fires: either gc_hold_prepare() saw that there is none, or a pause on this thread
       * has given up the hold since, and that reference still waits to be dropped. */
      if (*extra == NULL)
        *extra = g_object_ref (&instance->object);

      if (gc_atomic_cas (&instance->hold, hold, GC_HOLD_HELD))
        {
          *extra = NULL;
          return;
        }
    }
}

GcCell *
gc_hold_adopt_slow (GcInstance *owner, GObject *value, GObject **extra)
{
  GcInstance *instance = (GcInstance *) value;

  if (!gc_object_is_managed (value))
    {
      gc_instance_set (owner, GC_FLAG_HAS_FOREIGN);
      gc_atomic_set (&gc_page_of (gc_cell_of (owner))->has_owners, TRUE);
      *extra = NULL;
      return NULL;
    }

  secure (instance, extra);
  if (gc_instance_is_guest (instance))
    gc_instance_set (owner, GC_FLAG_HAS_GUEST);
  if G_UNLIKELY (gc_atomic_load (&instance->batch) != GC_BATCH_NONE)
    gc_teardown_note_store (owner, instance);
  return gc_cell_of (instance);
}

void
gc_hold_take_in_dispose (GcInstance *instance, gboolean keep)
{
  guint8 hold = gc_atomic_load (&instance->hold);
  GObject *object = &instance->object;

  /* The dispose has stored it. */
  if (hold != GC_HOLD_NONE && hold != GC_HOLD_LENT)
    return;

  /* No collection can begin on the heap's thread before it has left g_object_unref(). */
  if (keep && gc_world_is_heap_thread ())
    {
      g_object_ref (object);
      if (!gc_atomic_cas (&instance->hold, hold, GC_HOLD_HELD))
        g_object_unref (object);
      return;
    }

  if (keep && !gc_instance_is_guest (instance))
    gc_worker_buffers_note_drop (gc_page_of (instance)->pool);
  gc_guard_add (instance, hold, keep);
}

/* Fields may still point to an object whose loan has failed, so the other thread's unref must not
 * be the last: it would clear the GWeakRefs of a live object, or fire its toggle. That unref may be
 * under way already, and a plain g_object_ref() would pass it off as a g_object_run_dispose(). */
static void
take_back (GcInstance *instance, GWeakRef *way_back)
{
  GObject *object;

  /* GLib 2.74 holds a global lock while this runs a toggle, which may want a bridge's lock. */
  if (gc_group_hooks != NULL)
    gc_group_hooks->lock ();
  object = g_weak_ref_get (way_back);
  if (gc_group_hooks != NULL)
    gc_group_hooks->unlock ();

  if (object != NULL && !gc_atomic_cas (&instance->hold, GC_HOLD_LENT, GC_HOLD_HELD))
    g_object_unref (object);
}

gboolean
gc_hold_lend (GcInstance *instance, GcLoan loan)
{
  gboolean is_findable = gc_atomic_acquire (&instance->object.qdata) != NULL;
  gboolean returned = FALSE;
  GWeakRef way_back;

  if (is_findable)
    g_weak_ref_init (&way_back, instance);

  lent_instance = instance;
  lent_for = loan;
  loan_returned = &returned;

  gc_atomic_set (&instance->hold, GC_HOLD_LENT);
  g_object_unref (instance);

  lent_instance = NULL;
  loan_returned = NULL;

  if (is_findable && !returned)
    take_back (instance, &way_back);
  if (is_findable)
    g_weak_ref_clear (&way_back);
  return returned;
}

gboolean
gc_hold_is_lending (GcInstance *instance)
{
  return gc_world_is_heap_thread_fast () && lent_instance == instance;
}

GcLoan
gc_hold_reclaim (GcInstance *instance)
{
  gboolean is_lending = gc_hold_is_lending (instance);
  gboolean is_revived = gc_instance_count (instance) > 1;

  gc_hold_take_in_dispose (instance, TRUE);
  if (!is_lending)
    return GC_LOAN_NONE;

  lent_instance = NULL;
  if (is_revived)
    return GC_LOAN_NONE;

  *loan_returned = TRUE;
  return lent_for;
}

/* A chain that alternates between fields and counted references would unwind by recursion, so
 * past some depth the outermost call takes over. */
void
gc_hold_drop_foreign (gpointer object)
{
  static __thread guint depth;
  static __thread GSList *deferred;

  if (depth == MAX_RELEASE_DEPTH)
    {
      deferred = g_slist_prepend (deferred, object);
      return;
    }

  depth++;
  g_object_unref (object);
  while (depth == 1 && deferred != NULL)
    {
      object = deferred->data;
      deferred = g_slist_delete_link (deferred, deferred);
      g_object_unref (object);
    }
  depth--;
}

/* Entered. Empties @home, and adds the foreign references that it owned to @released, which is made
 * if need be. */
static void
discard_store (GcInstance *owner, GcStore **home, GPtrArray **released)
{
  GcStore *store = *home;

  if (store == NULL)
    return;

  /* A marker that has the store queued must not follow words that nothing keeps alive. */
  gc_atomic_set (&store->shaded_in, gc_cycle_number);
  gc_atomic_release (home, NULL);

  for (gsize i = 0; gc_instance_has (owner, GC_FLAG_HAS_FOREIGN) && i < store->capacity; i++)
    {
      GcWord word = store->words[i];
      GObject *foreign =
          gc_word_is_object (word) ? gc_hold_release (owner, gc_word_to_pointer (word)) : NULL;

      if (foreign == NULL)
        continue;
      if (*released == NULL)
        *released = g_ptr_array_new ();
      g_ptr_array_add (*released, foreign);
    }
}

void
gc_instance_clear_fields (GcInstance *instance)
{
  const GcLayout *layout = gc_instance_layout (instance);
  g_autoptr (GPtrArray) released = NULL;

  GC_FOREACH_FIELD (i, layout, GC_FIELD_OBJECT)
    {
      gpointer *field = gc_layout_field_address (layout, instance, i);
      GObject *value = gc_atomic_load (field);

      if (value == NULL)
        continue;

      gc_world_enter ();
      if (gc_instance_has (instance, GC_FLAG_HAS_FOREIGN))
        value = gc_atomic_swap (field, NULL);
      else
        gc_atomic_set (field, NULL);
      value = value != NULL ? gc_hold_release (instance, value) : NULL;
      gc_world_leave ();
      if (value != NULL)
        gc_hold_drop_foreign (value);
    }

  if (layout->ends[GC_FIELD_STORE] == layout->ends[GC_FIELD_STRING] && layout->n_slots == 0)
    return;

  gc_world_enter ();
  GC_FOREACH_FIELD (i, layout, GC_FIELD_STORE)
    discard_store (instance, (GcStore **) gc_layout_field_address (layout, instance, i), &released);
  if (layout->n_slots > 0)
    discard_store (instance, (GcStore **) &gc_guest_of (instance)->slots, &released);
  gc_world_leave ();

  if (released != NULL)
    g_ptr_array_set_free_func (released, gc_hold_drop_foreign);
}
