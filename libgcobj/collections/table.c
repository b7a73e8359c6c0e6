#include "collections/table.h"

#define MIN_SLOTS 8

/* Its entry number is one that a half-full index never uses. */
#define TOMBSTONE gc_word_from_integer (G_MAXUINT32)

typedef struct
{
  gssize entry; /* or -1 */
  gsize slot;   /* that names the entry, or where a new one would go */
} Place;

static inline guint32
hash_key (const GcTable *table, gconstpointer key)
{
  guint64 plain = table->has_strings ? g_str_hash (key) : (guintptr) key >> 3;

  /* Linear probing needs neighbouring keys far apart; this is 2^64 over the golden ratio. */
  return (plain * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15)) >> 32;
}

static inline gsize
slot_mask (const GcStore *store)
{
  return store->capacity / 2 - 1;
}

/* From the top bits, the only ones that the golden ratio spreads evenly: by the low ones, nine in
 * ten objects that were allocated in a row would collide. */
static inline gsize
home_slot (const GcStore *store, guint32 hash)
{
  return (guint64) hash * (store->capacity / 2) >> 32;
}

static inline GcWord
index_word (const GcStore *store, guint32 hash, gsize entry)
{
  return gc_word_from_integer (hash * (store->capacity / 2) | entry);
}

static inline Place
locate (const GcTable *table, gconstpointer key, guint32 hash)
{
  const GcStore *store = table->store;
  gssize vacant = -1;

  if (store == NULL)
    return (Place){ -1, 0 };

  for (gsize mask = slot_mask (store), slot = home_slot (store, hash);; slot = (slot + 1) & mask)
    {
      GcWord word = store->words[slot];
      gsize entry = gc_word_to_integer (word) & mask;

      if (word == 0)
        return (Place){ -1, vacant >= 0 ? (gsize) vacant : slot };

      if (word == TOMBSTONE)
        vacant = vacant >= 0 ? vacant : (gssize) slot;
      else if (word == index_word (store, hash, entry))
        {
          gconstpointer other = gc_table_get_key (store, entry);

          if (other == key || (table->has_strings && strcmp (other, key) == 0))
            return (Place){ (gssize) entry, slot };
        }
    }
}

static inline gsize
find_empty_slot (const GcStore *store, guint32 hash)
{
  gsize slot = home_slot (store, hash);

  while (store->words[slot] != 0)
    slot = (slot + 1) & slot_mask (store);
  return slot;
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
  old = gc_store_replace (owner, &table->store, 2 * n_slots);
  store = table->store;

  for (gsize i = 0; n_entries < length; i++)
    {
      const GcWord *pair = &old->words[gc_table_key_index (old, i)];
      gsize index = gc_table_key_index (store, n_entries);
      guint32 hash;

      if (pair[0] == 0)
        continue;
      hash = hash_key (table, gc_word_to_pointer (pair[0]));
      gc_store_put (owner, store, index, pair[0]);
      gc_store_put (owner, store, index + 1, pair[1]);
      gc_store_put (owner, store, find_empty_slot (store, hash),
                    index_word (store, hash, n_entries));
      n_entries++;
    }
  store->length = store->spare = length;
}

gpointer
gc_table_lookup (const GcTable *table, gconstpointer key)
{
  Place place = locate (table, key, hash_key (table, key));

  return place.entry >= 0 ? gc_table_get_value (table->store, place.entry) : NULL;
}

gboolean
gc_table_insert (gpointer owner,
                 GcTable *table,
                 gconstpointer key,
                 gpointer value,
                 GObject *extras[2],
                 GPtrArray **released)
{
  guint32 hash = hash_key (table, key);
  Place place = locate (table, key, hash);
  GcStore *store = table->store;
  gsize index;

  if (place.entry >= 0)
    {
      index = gc_table_key_index (store, place.entry) + 1;
      gc_collection_clear_words (owner, store, index, 1, released);
      gc_store_put_object (owner, store, index, value, &extras[1]);
      return FALSE;
    }

  if (store == NULL || gc_table_key_index (store, store->spare) == store->capacity)
    {
      rebuild (owner, table);
      store = table->store;
      place.slot = find_empty_slot (store, hash);
    }

  index = gc_table_key_index (store, store->spare);
  if (table->has_strings)
    gc_store_put_string (owner, &table->store, index, key);
  else
    gc_store_put_object (owner, store, index, (GObject *) key, &extras[0]);

  store = table->store;
  gc_store_put_object (owner, store, index + 1, value, &extras[1]);
  gc_store_put (owner, store, place.slot, index_word (store, hash, store->spare));
  store->spare++;
  store->length++;
  return TRUE;
}

gboolean
gc_table_remove (gpointer owner, GcTable *table, gconstpointer key, GPtrArray **released)
{
  Place place = locate (table, key, hash_key (table, key));
  GcStore *store = table->store;

  if (place.entry < 0)
    return FALSE;

  gc_collection_clear_words (owner, store, gc_table_key_index (store, place.entry), 2, released);
  gc_store_put (owner, store, place.slot, TOMBSTONE);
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
  gsize n_slots = table->store->capacity / 2;

  if (n_slots > MIN_SLOTS && table->store->length < n_slots / 16)
    rebuild (owner, table);
}
