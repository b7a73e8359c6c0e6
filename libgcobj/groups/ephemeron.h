/* The entries of weak maps.
 *
 * An entry is a node of the graph. Its map and its key each own a reference to it, and it owns one
 * to its value. It lives only while both do, so a value that leads back to either keeps nothing.
 *
 * A map is a GHashTable from the address of a key to its entry, under gc_records_lock(). These
 * functions take the lock, and may run user code unless they say otherwise.
 */
#pragma once

#include "groups/bridge.h"
#include "groups/record.h"

/* With a NULL @value, only removes. Returns whether @key had an entry. */
gboolean gc_ephemerons_set (GHashTable *map, GObject *key, GObject *value);
GObject *gc_ephemerons_dup_value (GHashTable *map, GObject *key);
GPtrArray *gc_ephemerons_dup_keys (GHashTable *map);
void gc_ephemerons_remove_all (GHashTable *map);

/* World stopped; these run no user code. */
void gc_ephemerons_trace_map (GHashTable *map, GcVisitor *visitor);
void gc_ephemerons_trace_key (GcRecord *key, GcVisitor *visitor);

/* At the confirmation: clears each GcWeakRef to @object and takes it out of every weak map. Its
 * entries keep their values until it is disposed. */
void gc_clear_weak (GObject *object);

/* For an object that is about to be a key or the target of a GcWeakRef. */
void gc_expect_clear_weak (GObject *object);
