/* What the groups attach to a GObject, and the table of watched objects.
 *
 * Records are changed between gc_records_lock() and gc_records_unlock(), which keep pauses out, so
 * a pause reads them with no lock. The same lock guards the tracers, edges, groups and weak maps.
 */
#pragma once

#include <glib-object.h>

typedef struct
{
  GObject *object; /* NULL once it is finalized */
  GWeakRef watch;
  guint slot;       /* in the table of watched objects; 0 if it is not watched */
  guint weak_epoch; /* how many confirmations have found it dead */
  GQueue edges;     /* the GcEdges that it owns */
  GQueue entries;   /* the GcEphemerons whose key it is */
  gboolean reports_dispose;
} GcRecord;

/* No user code runs between these two, g_object_ref() included. They do not nest. */
void gc_records_lock (void);
void gc_records_unlock (void);

void gc_records_init (void);

/* The caller keeps @object alive, and with it the record. Only the first may return NULL. */
GcRecord *gc_record_peek (GObject *object);
GcRecord *gc_record_ensure (GObject *object);
GcRecord *gc_record_watch (GObject *object);

/* The first half of gc_record_watch(): gives it a slot, and leaves the GWeakRef unset. */
GcRecord *gc_record_enlist (GObject *object);

/* A record outlives its object while it is referenced. */
GcRecord *gc_record_ref (GcRecord *record);
void gc_record_unref (GcRecord *record);

/* Any thread. */
gboolean gc_records_any_watched (void);

/* World stopped. Slots run from 1 to below gc_records_end(); a free one gives NULL. A record keeps
 * its slot, but the slot is used again after it. */
guint gc_records_end (void);
GcRecord *gc_records_at (guint slot);
