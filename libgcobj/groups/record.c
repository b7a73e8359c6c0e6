#include "groups/record.h"

#include "groups/bridge-list.h"
#include "heap/collector.h"
#include "heap/base/lock.h"
#include "heap/base/world.h"

/* What a watched object is taken to weigh, so that a program that makes nothing but foreign cycles
 * still reaches the heap's limit. */
#define WATCH_PRESSURE 512

static GcLock lock = GC_LOCK_INIT;
static GQuark record_quark;
static GcSeedSet *watched;

void
gc_records_lock (void)
{
  gc_world_enter ();
  gc_lock (&lock);
}

void
gc_records_unlock (void)
{
  gc_unlock (&lock);
  gc_world_leave ();
}

void
gc_records_init (void)
{
  record_quark = g_quark_from_static_string ("gcobj-record");
  watched = gc_seed_set_new ();
  pthread_atfork (gc_records_lock, gc_records_unlock, gc_records_unlock);
}

GcRecord *
gc_record_ref (GcRecord *record)
{
  return g_atomic_rc_box_acquire (record);
}

void
gc_record_unref (GcRecord *record)
{
  g_atomic_rc_box_release (record);
}

static void
object_finalized (gpointer data)
{
  GcRecord *record = data;
  gboolean was_watched;

  gc_records_lock ();
  was_watched = gc_seed_set_remove (watched, g_steal_pointer (&record->object));
  gc_records_unlock ();

  if (was_watched)
    gc_collector_add_external (-WATCH_PRESSURE);
  gc_bridges_set_weak_ref (&record->watch, NULL);
  gc_record_unref (record);
}

GcRecord *
gc_record_peek (GObject *object)
{
  return g_datalist_id_get_data (&object->qdata, record_quark);
}

static GcRecord *
ensure_locked (GObject *object)
{
  GcRecord *record = gc_record_peek (object);

  if (record == NULL)
    {
      record = g_atomic_rc_box_new0 (GcRecord);
      record->object = object;
      g_object_set_qdata_full (object, record_quark, record, object_finalized);
    }
  return record;
}

GcRecord *
gc_record_ensure (GObject *object)
{
  GcRecord *record;

  gc_records_lock ();
  record = ensure_locked (object);
  gc_records_unlock ();
  return record;
}

GcRecord *
gc_record_enlist (GObject *object)
{
  GcRecord *record;
  gboolean is_new;

  gc_records_lock ();
  record = ensure_locked (object);
  is_new = gc_seed_set_add (watched, object, G_OBJECT_TYPE (object));
  gc_records_unlock ();

  if (is_new)
    gc_collector_add_external (WATCH_PRESSURE);
  return record;
}

GcRecord *
gc_record_watch (GObject *object)
{
  GcRecord *record = gc_record_enlist (object);

  /* Even if it was watched before: g_object_run_dispose() clears the reference. */
  gc_bridges_set_weak_ref (&record->watch, object);
  return record;
}

gboolean
gc_records_any_watched (void)
{
  return gc_seed_set_get_size (watched) > 0;
}

GcSeedSet *
gc_records_get_watched (void)
{
  return watched;
}
