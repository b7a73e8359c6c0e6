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
static GPtrArray *slots;
static GArray *free_slots;
static guint n_watched;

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
  slots = g_ptr_array_new ();
  g_ptr_array_add (slots, NULL);
  free_slots = g_array_new (FALSE, FALSE, sizeof (guint));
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
  guint slot;

  gc_records_lock ();
  record->object = NULL;
  slot = record->slot;
  if (slot != 0)
    {
      slots->pdata[slot] = NULL;
      g_array_append_val (free_slots, slot);
      g_atomic_int_add (&n_watched, -1);
    }
  gc_records_unlock ();

  if (slot != 0)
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

static void
take_slot (GcRecord *record)
{
  if (free_slots->len > 0)
    {
      record->slot = g_array_index (free_slots, guint, free_slots->len - 1);
      g_array_set_size (free_slots, free_slots->len - 1);
      slots->pdata[record->slot] = record;
    }
  else
    {
      record->slot = slots->len;
      g_ptr_array_add (slots, record);
    }
  g_atomic_int_inc (&n_watched);
}

GcRecord *
gc_record_enlist (GObject *object)
{
  GcRecord *record;
  gboolean is_new;

  gc_records_lock ();
  record = ensure_locked (object);
  is_new = record->slot == 0;
  if (is_new)
    take_slot (record);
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
  return g_atomic_int_get (&n_watched) > 0;
}

guint
gc_records_end (void)
{
  return slots->len;
}

GcRecord *
gc_records_at (guint slot)
{
  return g_ptr_array_index (slots, slot);
}
