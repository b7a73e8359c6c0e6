#include "collections/table.h"

#include "heap/base/atomic.h"

#define MIN_SLOTS 8
#define PREFETCH_DISTANCE 16

/* A marker may be reading the word, and takes it for a pointer unless it has the tag. */
static inline void
set_slot (GcStore *store, gsize slot, guint32 content)
{
  GcWord *home = &store->words[slot / GC_TABLE_SLOTS_PER_WORD];
  union
  {
    GcWord word;
    guint32 slots[GC_TABLE_SLOTS_PER_WORD];
  } copy = { *home };

  copy.slots[slot % GC_TABLE_SLOTS_PER_WORD] = content << GC_TABLE_TAG_BITS;
  gc_atomic_set (home, copy.word | GC_WORD_TAG_INTEGER);
}

static inline void
name_entry (GcStore *store, gsize slot, guint32 hash, gsize entry)
{
  set_slot (store, slot, gc_table_slot_prefix (store, hash) | (entry + 1));
}

/* A tombstone is reused, or a key that comes and goes would lengthen its own search each time. */
static inline gsize
find_vacant_slot (const GcStore *store, guint32 hash)
{
  gsize slot = gc_table_home_slot (store, hash);

  while (gc_table_get_slot (store, slot) != 0 &&
         gc_table_get_slot (store, slot) != GC_TABLE_TOMBSTONE)
    slot = (slot + 1) & (gc_table_n_slots (store) - 1);
  return slot;
}

static inline gssize
find (const GcTable *table, gconstpointer key, guint32 hash, gsize *slot)
{
  return table->store != NULL ? gc_table_find (table->store, key, table->has_strings, hash, slot)
                              : -1;
}

/* Each entry's slot is a cache miss in a large index, so it is fetched some entries ahead. */
static void
index_entries (GcStore *store, gboolean has_strings)
{
  guint32 hashes[PREFETCH_DISTANCE];

  for (gsize ahead = 0; ahead < store->spare + PREFETCH_DISTANCE; ahead++)
    {
      guint32 *hash = &hashes[ahead % PREFETCH_DISTANCE];

      if (ahead >= PREFETCH_DISTANCE)
        name_entry (store, find_vacant_slot (store, *hash), *hash, ahead - PREFETCH_DISTANCE);
      if (ahead < store->spare)
        {
          *hash = gc_table_hash (gc_table_get_key (store, ahead), has_strings);
          __builtin_prefetch ((GcTableSlot *) store->words + gc_table_home_slot (store, *hash));
        }
    }
}

/* Drops the removed entries, and leaves room for at least half as many keys again. */
static void
rebuild (gpointer owner, GcTable *table)
{
  gsize length = table->store != NULL ? table->store->length : 0;
  gsize n_slots = MIN_SLOTS;
  gsize n_entries = 0;
  const GcStore *old;
  GcStore *store;

  while (n_slots < 3 * length)
    n_slots *= 2;
  old = gc_store_replace (owner, &table->store, n_slots / GC_TABLE_SLOTS_PER_WORD + n_slots);
  store = table->store;

  for (gsize i = 0; n_entries < length; i++)
    {
      const GcWord *pair = &old->words[gc_table_key_index (old, i)];
      gsize index = gc_table_key_index (store, n_entries);

      if (pair[0] == 0)
        continue;
      gc_store_put (owner, store, index, pair[0]);
      gc_store_put (owner, store, index + 1, pair[1]);
      n_entries++;
    }
  store->length = store->spare = length;
  index_entries (store, table->has_strings);
}

gboolean
gc_table_insert (gpointer owner,
                 GcTable *table,
                 gconstpointer key,
                 gpointer value,
                 GObject *extras[2],
                 GPtrArray **released)
{
  guint32 hash = gc_table_hash (key, table->has_strings);
  gsize slot, index;
  gssize entry = find (table, key, hash, &slot);
  GcStore *store = table->store;

  if (entry >= 0)
    {
      index = gc_table_key_index (store, entry) + 1;
      gc_collection_clear_words (owner, store, index, 1, released);
      gc_store_put_object (owner, store, index, value, &extras[1]);
      return FALSE;
    }

  if (store == NULL || gc_table_key_index (store, store->spare) == store->capacity)
    {
      rebuild (owner, table);
      store = table->store;
    }

  index = gc_table_key_index (store, store->spare);
  if (table->has_strings)
    gc_store_put_string (owner, &table->store, index, key);
  else
    gc_store_put_object (owner, store, index, (GObject *) key, &extras[0]);

  store = table->store;
  gc_store_put_object (owner, store, index + 1, value, &extras[1]);
  name_entry (store, find_vacant_slot (store, hash), hash, store->spare);
  store->spare++;
  store->length++;
  return TRUE;
}

gboolean
gc_table_remove (gpointer owner, GcTable *table, gconstpointer key, GPtrArray **released)
{
  gsize slot;
  gssize entry = find (table, key, gc_table_hash (key, table->has_strings), &slot);
  GcStore *store = table->store;

  if (entry < 0)
    return FALSE;

  gc_collection_clear_words (owner, store, gc_table_key_index (store, entry), 2, released);
  set_slot (store, slot, GC_TABLE_TOMBSTONE);
  store->length--;
  return TRUE;
}

void
gc_table_remove_all (gpointer owner, GcTable *table, GPtrArray **released)
{
  GcStore *store = table->store;

  if (store == NULL)
    return;

  gc_collection_clear_words (owner, store, gc_table_key_index (store, 0), 2 * (gsize) store->spare,
                             released);
  store->length = 0;
  rebuild (owner, table);
}

void
gc_table_shrink_if_sparse (gpointer owner, GcTable *table)
{
  gsize n_slots = gc_table_n_slots (table->store);

  if (n_slots > MIN_SLOTS && table->store->length < n_slots / 16)
    rebuild (owner, table);
}
