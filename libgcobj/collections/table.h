/* The hash table behind GcMap, laid out in one store. Everything here runs between
 * gc_world_enter() and gc_world_leave().
 *
 *   first words     the index: n slots of 32 bits, open addressing with linear probing, at most
 * half full. A slot is 0, a tombstone, or one more than an entry's number under the low bits of its
 * hash. Two bits of each are left for its word's integer tag. last n words    the entries in the
 * order of insertion, each a key and a value; 0 once removed length          the number of keys
 *   spare           the number of entries used, removed ones too
 *
 * Appending the entries keeps the pointers to young objects together, so an insertion dirties the
 * same card as the one before. Objects never move, so their addresses serve as hashes.
 */
#pragma once

#include <string.h>

#include "collections/collection.h"

typedef struct
{
  GcStore *store;
  gboolean has_strings;
} GcTable;

/* A rebuilt table has up to 12 words for each key. */
#define GC_TABLE_MAX_LENGTH (GC_STORE_MAX_CAPACITY / 16)

typedef guint32 __attribute__ ((may_alias)) GcTableSlot;

#define GC_TABLE_SLOTS_PER_WORD (sizeof (GcWord) / sizeof (GcTableSlot))
#define GC_TABLE_TAG_BITS 2

/* Its entry number is one that a half-full index never uses. */
#define GC_TABLE_TOMBSTONE (G_MAXUINT32 >> GC_TABLE_TAG_BITS)

static inline gsize
gc_table_key_index (const GcStore *store, gsize entry)
{
  return store->capacity / (guint32) (GC_TABLE_SLOTS_PER_WORD + 1) + 2 * entry;
}

/* A power of two. */
static inline gsize
gc_table_n_slots (const GcStore *store)
{
  return gc_table_key_index (store, 0) * GC_TABLE_SLOTS_PER_WORD;
}

static inline guint32
gc_table_get_slot (const GcStore *store, gsize slot)
{
  return ((const GcTableSlot *) store->words)[slot] >> GC_TABLE_TAG_BITS;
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

static inline guint32
gc_table_hash (gconstpointer key, gboolean is_string)
{
  /* Objects lie at least four words apart, and consecutive numbers are spread best. */
  guint64 plain = is_string ? g_str_hash (key) : (guintptr) key / (4 * sizeof (gpointer));

  /* Linear probing needs neighbouring keys far apart; this is 2^64 over the golden ratio. */
  return (plain * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15)) >> 32;
}

/* From the top bits, the only ones that the golden ratio spreads evenly: by the low ones, nine in
 * ten objects that were allocated in a row would collide. */
static inline gsize
gc_table_home_slot (const GcStore *store, guint32 hash)
{
  return (guint64) hash * gc_table_n_slots (store) >> 32;
}

/* What a slot holds above the entry's number. */
static inline guint32
gc_table_slot_prefix (const GcStore *store, guint32 hash)
{
  return hash * gc_table_n_slots (store) & GC_TABLE_TOMBSTONE;
}

/* Returns the entry of @key, or -1. @slot gets the slot that names it.
 * Inlined, because the lookups of a large table overlap only as far as they are short. */
GC_ALWAYS_INLINE gssize
gc_table_find (
    const GcStore *store, gconstpointer key, gboolean is_string, guint32 hash, gsize *slot)
{
  gsize n_slots = gc_table_n_slots (store);
  guint32 prefix = gc_table_slot_prefix (store, hash);

  for (*slot = gc_table_home_slot (store, hash);; *slot = (*slot + 1) & (n_slots - 1))
    {
      guint32 content = gc_table_get_slot (store, *slot);
      guint32 entry = (content ^ prefix) - 1;

      if G_LIKELY (entry < n_slots / 2)
        {
          gconstpointer other = gc_table_get_key (store, entry);

          if G_LIKELY (is_string ? strcmp (other, key) == 0 : other == key)
            return entry;
        }
      else if (content == 0)
        return -1;
    }
}

GC_ALWAYS_INLINE gpointer
gc_table_lookup (const GcTable *table, gconstpointer key, gboolean is_string)
{
  guint32 hash = gc_table_hash (key, is_string);
  const GcStore *store = table->store;
  gsize slot;
  gssize entry = store != NULL ? gc_table_find (store, key, is_string, hash, &slot) : -1;

  return entry >= 0 ? gc_table_get_value (store, entry) : NULL;
}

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
