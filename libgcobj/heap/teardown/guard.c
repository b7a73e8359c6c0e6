#include "heap/teardown/guard.h"

#include "heap/base/lock.h"
#include "heap/base/world.h"

/* Each guarded object, and whether it has been revived. Whoever takes one out of the table ends its
 * guard, which keeps it alive until then. Other threads take the lock while they are entered, so
 * that a fork does not find it held. */
static GcLock lock = GC_LOCK_INIT;
static GHashTable *guarded;
static gboolean are_due;

static void guard_toggled (gpointer unused, GObject *object, gboolean is_last);

static void
enlist (GcInstance *instance, gboolean is_revived)
{
  gc_world_enter ();
  gc_lock (&lock);
  if (guarded == NULL)
    guarded = g_hash_table_new (NULL, NULL);
  g_hash_table_insert (guarded, instance, GINT_TO_POINTER (is_revived));
  gc_unlock (&lock);
  gc_world_leave ();
}

static gboolean
unlist (gconstpointer address)
{
  gboolean was_listed;

  gc_world_enter ();
  gc_lock (&lock);
  was_listed = guarded != NULL && g_hash_table_remove (guarded, address);
  gc_unlock (&lock);
  gc_world_leave ();
  return was_listed;
}

/* Takes the caller's reference. */
static void
turn_into_hold (GcInstance *instance)
{
  gc_atomic_set (&instance->hold, GC_HOLD_UNGUARDING);
  g_object_remove_toggle_ref (&instance->object, guard_toggled, NULL);

  gc_world_enter ();
  gc_atomic_release (&instance->hold, GC_HOLD_HELD);
  gc_world_leave ();
}

static void
guard_toggled (gpointer unused, GObject *object, gboolean is_last)
{
  GcInstance *instance = (GcInstance *) object;

  /* GLib may still notify a toggle reference that has been removed, of an object that is gone. */
  if (!is_last || !unlist (object))
    return;

  if (gc_atomic_cas (&instance->hold, GC_HOLD_GUARDED, GC_HOLD_NONE))
    g_object_remove_toggle_ref (object, guard_toggled, NULL);
  else
    turn_into_hold (g_object_ref (instance));
}

void
gc_guard_add (GcInstance *instance, GcHold hold, gboolean keep)
{
  g_object_add_toggle_ref (&instance->object, guard_toggled, NULL);
  if (!gc_atomic_cas (&instance->hold, hold, keep ? GC_HOLD_GUARDED_KEEP : GC_HOLD_GUARDED))
    g_object_remove_toggle_ref (&instance->object, guard_toggled, NULL);
  else
    enlist (instance, !keep);
}

static gboolean
is_of_revived (gpointer instance, gpointer is_revived, gpointer unused)
{
  return GPOINTER_TO_INT (is_revived);
}

void
gc_guards_make_due (void)
{
  gc_lock (&lock);
  are_due = guarded != NULL && g_hash_table_find (guarded, is_of_revived, NULL) != NULL;
  gc_unlock (&lock);
}

gboolean
gc_guards_are_due (void)
{
  return are_due;
}

/* Above a count of 1, this is all that g_object_ref() does. */
static gboolean
ref_unless_alone (GcInstance *instance)
{
  for (guint count; (count = gc_instance_count (instance)) > 1;)
    if (gc_atomic_cas (&instance->object.ref_count, count, count + 1))
      return TRUE;
  return FALSE;
}

/* If the guard is the only reference, some thread is on its way to tell it (invariant LEFT-UNREF).
 */
static gboolean
claim (gpointer instance, gpointer is_revived, gpointer claimed)
{
  if (!GPOINTER_TO_INT (is_revived) || !ref_unless_alone (instance))
    return FALSE;

  g_ptr_array_add (claimed, instance);
  return TRUE;
}

guint
gc_guards_retire (void)
{
  g_autoptr (GPtrArray) claimed = g_ptr_array_new ();

  gc_lock (&lock);
  g_hash_table_foreach_remove (guarded, claim, claimed);
  are_due = FALSE;
  gc_unlock (&lock);

  for (guint i = 0; i < claimed->len; i++)
    turn_into_hold (claimed->pdata[i]);
  return claimed->len;
}
