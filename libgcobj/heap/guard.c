#include "heap/guard.h"

#include "heap/lock.h"
#include "heap/world.h"

/* Each of these is kept alive by its guard. Other threads take the lock while they are entered, so
 * that a fork does not find it held. */
static GcLock lock = GC_LOCK_INIT;
static GHashTable *revived;
static gboolean are_due;

static void guard_toggled (gpointer unused, GObject *object, gboolean is_last);

static void
set_revived (GcInstance *instance, gboolean is_revived)
{
  gc_world_enter ();
  gc_lock (&lock);
  if (is_revived && revived == NULL)
    revived = g_hash_table_new (NULL, NULL);
  if (is_revived)
    g_hash_table_add (revived, instance);
  else if (revived != NULL)
    g_hash_table_remove (revived, instance);
  gc_unlock (&lock);
  gc_world_leave ();
}

/* For the one caller that has moved it to GC_HOLD_UNGUARDING. */
static void
turn_into_hold (GcInstance *instance)
{
  g_object_ref (instance);
  g_object_remove_toggle_ref (&instance->object, guard_toggled, NULL);

  gc_world_enter ();
  gc_atomic_release (&instance->hold, GC_HOLD_HELD);
  gc_world_leave ();
}

static void
guard_toggled (gpointer unused, GObject *object, gboolean is_last)
{
  GcInstance *instance = (GcInstance *) object;

  if (!is_last)
    return;

  set_revived (instance, FALSE);
  if (gc_atomic_cas (&instance->hold, GC_HOLD_GUARDED, GC_HOLD_NONE))
    g_object_remove_toggle_ref (object, guard_toggled, NULL);
  else if (gc_atomic_cas (&instance->hold, GC_HOLD_GUARDED_KEEP, GC_HOLD_UNGUARDING))
    turn_into_hold (instance);
}

void
gc_guard_add (GcInstance *instance, GcHold hold, gboolean keep)
{
  g_object_add_toggle_ref (&instance->object, guard_toggled, NULL);
  if (!gc_atomic_cas (&instance->hold, hold, keep ? GC_HOLD_GUARDED_KEEP : GC_HOLD_GUARDED))
    g_object_remove_toggle_ref (&instance->object, guard_toggled, NULL);
  else if (!keep)
    set_revived (instance, TRUE);
}

void
gc_guards_make_due (void)
{
  gc_lock (&lock);
  are_due = revived != NULL && g_hash_table_size (revived) > 0;
  gc_unlock (&lock);
}

gboolean
gc_guards_are_due (void)
{
  return are_due;
}

static gboolean
claim (gpointer key, gpointer value, gpointer claimed)
{
  GcInstance *instance = key;

  if (gc_atomic_cas (&instance->hold, GC_HOLD_GUARDED, GC_HOLD_UNGUARDING) ||
      gc_atomic_cas (&instance->hold, GC_HOLD_GUARDED_KEEP, GC_HOLD_UNGUARDING))
    g_ptr_array_add (claimed, instance);
  return TRUE;
}

guint
gc_guards_retire (void)
{
  g_autoptr (GPtrArray) claimed = g_ptr_array_new ();

  gc_lock (&lock);
  g_hash_table_foreach_remove (revived, claim, claimed);
  are_due = FALSE;
  gc_unlock (&lock);

  for (guint i = 0; i < claimed->len; i++)
    turn_into_hold (claimed->pdata[i]);
  return claimed->len;
}
