#include "inspect/hash-tables.h"

#include <string.h>

#include "inspect/memory.h"

#define MAX_SIZE (1 << 26)
#define MAX_ATTEMPTS 4

/* Some version of GLib after 2.84 has narrowed the first member. */
#define LAYOUT(SizeType)                                                                           \
  struct                                                                                           \
  {                                                                                                \
    SizeType size;                                                                                 \
    guint prime, mask, n_entries, n_occupied;                                                      \
    guint has_big_keys : 1;                                                                        \
    guint has_big_values : 1;                                                                      \
    gpointer keys, hashes, values, hash_function;                                                  \
  }

typedef LAYOUT (gsize) Wide;
typedef LAYOUT (guint) Narrow;

#define DEFINE_PEEK(name, Layout)                                                                  \
  static gboolean name (gconstpointer address, GcHashTableHead *head)                              \
  {                                                                                                \
    Layout table;                                                                                  \
                                                                                                   \
    if (gc_memory_copy (address, &table, sizeof table) != sizeof table)                            \
      return FALSE;                                                                                \
    *head = (GcHashTableHead){ table.size,                                                         \
                               table.has_big_keys ? sizeof (gpointer) : sizeof (guint),            \
                               table.has_big_values ? sizeof (gpointer) : sizeof (guint),          \
                               table.keys,                                                         \
                               table.values,                                                       \
                               table.hashes,                                                       \
                               table.hash_function };                                              \
    return table.size >= 8 && table.size <= MAX_SIZE && table.mask == table.size - 1 &&            \
           (table.size & table.mask) == 0 && table.prime > 0 && table.prime < table.size;          \
  }

DEFINE_PEEK (peek_wide, Wide)
DEFINE_PEEK (peek_narrow, Narrow)

static gboolean
peek_nothing (gconstpointer address, GcHashTableHead *head)
{
  return FALSE;
}

typedef gboolean (*Peek) (gconstpointer address, GcHashTableHead *head);

static gboolean
fits (Peek peek)
{
  g_autoptr (GHashTable) model = g_hash_table_new (g_str_hash, g_str_equal);
  GcHashTableHead head;

  return peek (model, &head) && head.hash_function == (gpointer) g_str_hash;
}

gboolean
gc_hash_table_peek (gconstpointer address, GcHashTableHead *head)
{
  static Peek peek;

  if (g_once_init_enter (&peek))
    g_once_init_leave (&peek, fits (peek_wide)     ? peek_wide
                              : fits (peek_narrow) ? peek_narrow
                                                   : peek_nothing);
  return peek (address, head);
}

static gpointer
copy_array (gconstpointer address, gsize length, gsize item_size)
{
  g_autofree gpointer copy = g_try_malloc_n (length, item_size);
  gsize size = length * item_size;

  return copy != NULL && gc_memory_copy (address, copy, size) == (gssize) size
             ? g_steal_pointer (&copy)
             : NULL;
}

static void
copy_values (const GcHashTableHead *head, GPtrArray *values)
{
  g_autofree guint *hashes = copy_array (head->hashes, head->size, sizeof (guint));
  g_autofree gpointer slots = copy_array (head->values, head->size, head->value_size);

  for (gsize i = 0; hashes != NULL && slots != NULL && i < head->size; i++)
    if (hashes[i] >= GC_FIRST_REAL_HASH)
      g_ptr_array_add (values, head->value_size == sizeof (gpointer)
                                   ? ((gpointer *) slots)[i]
                                   : GUINT_TO_POINTER (((guint *) slots)[i]));
}

GPtrArray *
gc_hash_table_peek_values (gconstpointer address)
{
  GPtrArray *values = g_ptr_array_new ();
  GcHashTableHead before, after;

  /* To grow or shrink it, another thread moves the values. */
  for (guint i = 0; i < MAX_ATTEMPTS; i++)
    if (gc_hash_table_peek (address, &before))
      {
        g_ptr_array_set_size (values, 0);
        copy_values (&before, values);
        if (gc_hash_table_peek (address, &after) && memcmp (&before, &after, sizeof after) == 0)
          break;
      }
  return values;
}
