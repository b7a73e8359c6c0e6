#include "inspect/pointers.h"

#include "inspect/hash-tables.h"

/* The least that a GHashTable takes. */
#define TABLE_WORDS 10

typedef struct
{
  GcHolderSearch *search;
  GHashTable *seen;
  GcPointerFoundFunc func;
  gpointer user_data;
} Walk;

static gboolean
is_followed (Walk *walk, gconstpointer address)
{
  GcHolderSearch *search = walk->search;

  return gc_memory_is_heap (search->memory, address) &&
         g_hash_table_add (walk->seen, (gpointer) address) &&
         !g_hash_table_contains (search->callbacks.classes, address) &&
         !g_hash_table_contains (search->callbacks.classes,
                                 gc_memory_read_word (search->memory, address, 0));
}

/* Whether @address looks like a link of a GList, or of a GSList of objects. */
static gboolean
is_link (Walk *walk, gconstpointer address)
{
  GcMemory *memory = walk->search->memory;
  gpointer data = gc_memory_read_word (memory, address, 0);
  gpointer next = gc_memory_read_word (memory, address, 1);

  if (next != NULL && gc_memory_read_word (memory, next, 2) == address)
    return TRUE;
  return data != NULL && gc_holder_search_find (walk->search, data) != GC_NO_HEAP_NODE &&
         gc_memory_get_block_size (memory, address) <= 3 * sizeof (gpointer) &&
         (next == NULL || gc_holder_search_find (walk->search, next) == GC_NO_HEAP_NODE);
}

/* If the word at @location is a GPtrArray's, the length of that, or else @n_words. */
static gsize
count_items (GcMemory *memory, gconstpointer location, gsize n_words)
{
  struct
  {
    gpointer items;
    guint length, capacity;
  } array;

  return gc_memory_read (memory, location, &array, sizeof array) &&
                 array.length <= array.capacity && array.capacity > 0 &&
                 n_words - array.capacity <= 2
             ? array.length
             : n_words;
}

/* A struct whose size is not known is left out: its neighbour's pointers would pass for its own. */
static void
follow (Walk *walk, GcArea area, gconstpointer location, GArray *next)
{
  GcMemory *memory = walk->search->memory;

  while (is_followed (walk, area.address))
    {
      gboolean is_in_list = is_link (walk, area.address);

      area.n_words =
          is_in_list
              ? 1
              : count_items (memory, location,
                             gc_memory_get_block_size (memory, area.address) / sizeof (gpointer));
      g_array_append_val (next, area);
      area.address = is_in_list ? gc_memory_read_word (memory, area.address, 1) : NULL;
    }
}

static void
add_slot (const GcArea *table, gconstpointer slots, gsize size, gsize index, GArray *next)
{
  GcArea slot = { (gpointer const *) slots + index, 1, table->owner, table->variable };

  if (size == sizeof (gpointer))
    g_array_append_val (next, slot);
}

/* Returns whether @area is a hash table. Its unused slots have whatever was in that memory. */
static gboolean
follow_table (Walk *walk, const GcArea *area, GArray *next)
{
  GcMemory *memory = walk->search->memory;
  gsize size = GPOINTER_TO_UINT (gc_memory_read_word (memory, area->address, 0));
  GcHashTableHead head;
  guint hash;

  if (area->n_words < TABLE_WORDS || area->n_words > 2 * TABLE_WORDS || size < 8 ||
      (size & (size - 1)) != 0 || !gc_hash_table_peek (area->address, &head))
    return FALSE;

  for (gsize i = 0; i < head.size &&
                    gc_memory_read (memory, (const guint *) head.hashes + i, &hash, sizeof hash);
       i++)
    if (hash >= GC_FIRST_REAL_HASH)
      {
        add_slot (area, head.values, head.value_size, i, next);
        if (head.keys != head.values)
          add_slot (area, head.keys, head.key_size, i, next);
      }
  return TRUE;
}

static void
search_area (Walk *walk, const GcArea *area, guint depth, GArray *next)
{
  if (depth > 0 && follow_table (walk, area, next))
    return;

  for (gsize i = 0; i < area->n_words; i++)
    {
      gconstpointer location = (gpointer const *) area->address + i;
      gpointer word = gc_memory_read_word (walk->search->memory, location, 0);
      gconstpointer variable =
          area->owner == GC_NO_HEAP_NODE && depth == 0 ? location : area->variable;
      guint32 target;

      if ((guintptr) word < 0x10000 || (guintptr) word % sizeof (gpointer) != 0)
        continue;
      target = gc_holder_search_find (walk->search, word);
      if (target != GC_NO_HEAP_NODE)
        walk->func (&(GcPointer){ target, area->owner, variable, location, depth },
                    walk->user_data);
      else if (depth < GC_MAX_POINTER_DEPTH)
        follow (walk, (GcArea){ word, 0, area->owner, variable }, location, next);
    }
}

void
gc_pointers_find (GcHolderSearch *search,
                  GArray *areas,
                  GcPointerFoundFunc func,
                  gpointer user_data)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  Walk walk = { search, seen, func, user_data };

  /* A pointer to an object's private data is no way into it. */
  for (guint i = 0; i < areas->len; i++)
    g_hash_table_add (seen, (gpointer) g_array_index (areas, GcArea, i).address);

  for (guint depth = 0; depth <= GC_MAX_POINTER_DEPTH; depth++)
    {
      GArray *next = g_array_new (FALSE, FALSE, sizeof (GcArea));

      for (guint i = 0; i < areas->len; i++)
        search_area (&walk, &g_array_index (areas, GcArea, i), depth, next);
      g_array_unref (areas);
      areas = next;
    }
  g_array_unref (areas);
}
