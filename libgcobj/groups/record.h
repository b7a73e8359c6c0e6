/* What the groups attach to a GObject, and the set of watched objects.
 *
 * Records are changed between gc_records_lock() and gc_records_unlock(), which keep pauses out, so
 * a pause reads them with no lock. The same lock guards the tracers, edges, groups and weak maps.
 */
#pragma once

#include "groups/seed-set.h"

typedef struct
{
  GObject *object; /* NULL once it is finalized */
  GWeakRef watch;
  guint weak_epoch; /* how many times it has been confirmed dead */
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

/* The first half of gc_record_watch(): adds it to the set, and leaves the GWeakRef unset. */
GcRecord *gc_record_enlist (GObject *object);

/* A record outlives its object while it is referenced. */
GcRecord *gc_record_ref (GcRecord *record);
void gc_record_unref (GcRecord *record);

/* Any thread. */
gboolean gc_records_any_watched (void);

/* To be used with the world stopped. An object leaves the set before it is freed, but may be in the
 * middle of its finalization on another thread, and have lost its record. */
GcSeedSet *gc_records_get_watched (void);
