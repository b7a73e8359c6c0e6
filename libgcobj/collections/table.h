/* The hash table behind GcMap, laid out in one store. Everything here runs between
 * gc_world_enter() and gc_world_leave().
 *
 *   words [0, n)    the index: open addressing with linear probing, at most half full. A word is 0,
 *                   a tombstone, or an integer: an entry's number under the rest of its hash.
 *   words [n, 2n)   the entries in the order of insertion, each a key and a value; 0 once removed
 *   length          the number of keys
 *   spare           the number of entries used, removed ones too
 *
 * Appending the entries keeps the pointers to young objects together, so an insertion dirties the
 * same card as the one before. Objects never move, so their addresses serve as hashes.
 */
#pragma once

#include "collections/collection.h"

typedef struct
{
  GcStore *store;
  gboolean has_strings;
} GcTable;

/* A rebuilt table has up to 12 words for each key. */
#define GC_TABLE_MAX_LENGTH (GC_STORE_MAX_CAPACITY / 16)

static inline gsize
gc_table_key_index (const GcStore *store, gsize entry)
{
  return store->capacity / 2 + 2 * entry;
}

/* NULL if the entry is removed, or unused. */
static inline gpointer
gc_table_get_key (const GcStore *store, gsize entry)
{
  return gc_word_to_pointer (store->words[gc_table_key_index (store, entry)]);
}

static inline gpointer
gc_table_get_value (const GcStore *store, gsize entry)
{
  return (gpointer) store->words[gc_table_key_index (store, entry) + 1];
}

gpointer gc_table_lookup (const GcTable *table, gconstpointer key);

/* May collect. @extras are from gc_store_prepare(), for the key and the value. Returns whether the
 * key is new. For @released, see gc_collection_clear_words(). */
gboolean gc_table_insert (gpointer owner,
                          GcTable *table,
                          gconstpointer key,
                          gpointer value,
                          GObject *extras[2],
                          GPtrArray **released);

/* Leaves the other entries where they are. Returns whether the key was there. */
gboolean gc_table_remove (gpointer owner, GcTable *table, gconstpointer key, GPtrArray **released);

/* These may collect, and they renumber the entries. */
void gc_table_remove_all (gpointer owner, GcTable *table, GPtrArray **released);
void gc_table_shrink_if_sparse (gpointer owner, GcTable *table);
