#include "groups/seed-set.h"

#include "groups/thresholds.h"
#include "groups/registry.h"
#include "heap/base/atomic.h"

/* A block has a bit for each aligned address in a stretch of memory. */
#define ALIGNMENT sizeof (gpointer)
#define WORDS_PER_BLOCK 32
#define BITS_PER_BLOCK ((gsize) 64 * WORDS_PER_BLOCK)
#define BLOCK_SPAN (BITS_PER_BLOCK * ALIGNMENT)

typedef struct
{
  char *start;
  guint index; /* among the blocks */
  guint n_seeds;
  guint64 words[WORDS_PER_BLOCK];
} Block;

typedef struct
{
  gpointer address;
  GcSighting sighting;
  guint index;  /* among the suspects */
  guint *quota; /* the counter that it is in: its type's sample, or the young. May be NULL. */
} Suspect;

struct _GcSeedSet
{
  gsize size;
  GPtrArray *blocks;
  GHashTable *blocks_by_start;
  Block *last_block; /* may be NULL */

  GPtrArray *suspects;
  GHashTable *suspects_by_address;
  GHashTable *sample_sizes; /* GType to guint * */
  guint n_young;
};

GcSeedSet *
gc_seed_set_new (void)
{
  GcSeedSet *set = g_new0 (GcSeedSet, 1);

  set->blocks = g_ptr_array_new_with_free_func (g_free);
  set->blocks_by_start = g_hash_table_new (NULL, NULL);
  set->suspects = g_ptr_array_new_with_free_func (g_free);
  set->suspects_by_address = g_hash_table_new (NULL, NULL);
  set->sample_sizes = g_hash_table_new (NULL, NULL);
  return set;
}

static gsize
bit_of (gconstpointer address)
{
  return GPOINTER_TO_SIZE (address) % BLOCK_SPAN / ALIGNMENT;
}

static guint64
mask_of (gsize bit)
{
  return G_GUINT64_CONSTANT (1) << bit % 64;
}

static char *
start_of (gconstpointer address)
{
  return (char *) address - GPOINTER_TO_SIZE (address) % BLOCK_SPAN;
}

static Block *
find_block (GcSeedSet *set, gconstpointer address)
{
  if (set->last_block == NULL || set->last_block->start != start_of (address))
    set->last_block = g_hash_table_lookup (set->blocks_by_start, start_of (address));
  return set->last_block;
}

static Block *
add_block (GcSeedSet *set, gconstpointer address)
{
  Block *block = g_new (Block, 1);

  *block = (Block){ start_of (address), set->blocks->len };
  g_ptr_array_add (set->blocks, block);
  g_hash_table_insert (set->blocks_by_start, block->start, block);
  return block;
}

static void
remove_block (GcSeedSet *set, Block *block)
{
  Block *last = set->blocks->pdata[set->blocks->len - 1];

  set->last_block = NULL;
  g_hash_table_remove (set->blocks_by_start, block->start);
  last->index = block->index;
  g_ptr_array_remove_index_fast (set->blocks, block->index);
}

static void
add_suspect (GcSeedSet *set, gpointer address, guint *quota)
{
  Suspect *suspect = g_new (Suspect, 1);

  *suspect = (Suspect){ .address = address, .index = set->suspects->len, .quota = quota };
  g_ptr_array_add (set->suspects, suspect);
  g_hash_table_insert (set->suspects_by_address, address, suspect);
  if (quota != NULL)
    (*quota)++;
}

static void
remove_suspect (GcSeedSet *set, Suspect *suspect)
{
  Suspect *last = set->suspects->pdata[set->suspects->len - 1];

  if (suspect->quota != NULL)
    (*suspect->quota)--;
  g_hash_table_remove (set->suspects_by_address, suspect->address);
  last->index = suspect->index;
  g_ptr_array_remove_index_fast (set->suspects, suspect->index);
}

static guint *
get_sample_size (GcSeedSet *set, GType type)
{
  guint *size = g_hash_table_lookup (set->sample_sizes, GSIZE_TO_POINTER (type));

  if (size == NULL)
    {
      size = g_new0 (guint, 1);
      g_hash_table_insert (set->sample_sizes, GSIZE_TO_POINTER (type), size);
    }
  return size;
}

static void
consider_suspect (GcSeedSet *set, gpointer address, GType type)
{
  guint *sample_size = gc_registry_find_closable (type) ? NULL : get_sample_size (set, type);

  if (sample_size == NULL || *sample_size < gc_thresholds.sample)
    add_suspect (set, address, sample_size);
  else if (set->n_young < gc_thresholds.young)
    add_suspect (set, address, &set->n_young);
}

gboolean
gc_seed_set_contains (GcSeedSet *set, gconstpointer address)
{
  const Block *block = find_block (set, address);
  gsize bit = bit_of (address);

  return block != NULL && (block->words[bit / 64] & mask_of (bit)) != 0;
}

gboolean
gc_seed_set_add (GcSeedSet *set, gpointer address, GType type)
{
  gsize bit = bit_of (address);
  Block *block;

  if (gc_seed_set_contains (set, address))
    return FALSE;

  block = set->last_block ?: add_block (set, address);
  block->words[bit / 64] |= mask_of (bit);
  block->n_seeds++;
  gc_atomic_set (&set->size, set->size + 1);
  consider_suspect (set, address, type);
  return TRUE;
}

gboolean
gc_seed_set_remove (GcSeedSet *set, gpointer address)
{
  gsize bit = bit_of (address);
  Suspect *suspect;

  if (!gc_seed_set_contains (set, address))
    return FALSE;

  set->last_block->words[bit / 64] &= ~mask_of (bit);
  if (--set->last_block->n_seeds == 0)
    remove_block (set, set->last_block);
  gc_atomic_set (&set->size, set->size - 1);

  suspect = g_hash_table_lookup (set->suspects_by_address, address);
  if (suspect != NULL)
    remove_suspect (set, suspect);
  return TRUE;
}

gsize
gc_seed_set_get_size (const GcSeedSet *set)
{
  return gc_atomic_load (&set->size);
}

/* A removal moves the last block or suspect forwards, so going backwards does not miss it. Within a
 * block the order is that of the addresses. */
gpointer
gc_seed_set_next (GcSeedSet *set, gsize *position)
{
  *position = MIN (*position, set->blocks->len * BITS_PER_BLOCK);
  while (*position > 0)
    {
      const Block *block = set->blocks->pdata[(*position - 1) / BITS_PER_BLOCK];
      gsize bit = BITS_PER_BLOCK - 1 - (*position - 1) % BITS_PER_BLOCK;
      guint64 rest = block->words[bit / 64] >> bit % 64;

      if (rest != 0)
        {
          *position -= __builtin_ctzll (rest) + 1;
          return block->start + (bit + __builtin_ctzll (rest)) * ALIGNMENT;
        }
      *position -= 64 - bit % 64;
    }
  return NULL;
}

gpointer
gc_seed_set_next_suspect (GcSeedSet *set, gsize *position)
{
  *position = MIN (*position, set->suspects->len);
  return *position > 0 ? ((Suspect *) set->suspects->pdata[--*position])->address : NULL;
}

GcSighting *
gc_seed_set_find_sighting (GcSeedSet *set, gconstpointer address)
{
  Suspect *suspect = g_hash_table_lookup (set->suspects_by_address, address);

  return suspect != NULL ? &suspect->sighting : NULL;
}

void
gc_seed_set_promote (GcSeedSet *set, gconstpointer address)
{
  Suspect *suspect = g_hash_table_lookup (set->suspects_by_address, address);

  if (suspect != NULL && suspect->quota == &set->n_young)
    remove_suspect (set, suspect);
}
