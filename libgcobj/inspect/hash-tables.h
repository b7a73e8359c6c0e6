/* Looks into what may be a GHashTable, and one that another thread may be changing. */
#pragma once

#include <glib.h>

/* A slot with a lower hash is not in use, and may hold anything. */
#define GC_FIRST_REAL_HASH 2

typedef struct
{
  gsize size;
  gsize key_size, value_size;
  gconstpointer keys, values; /* the same in a set */
  gconstpointer hashes;
  gconstpointer hash_function;
} GcHashTableHead;

/* FALSE unless @address looks like a table. */
gboolean gc_hash_table_peek (gconstpointer address, GcHashTableHead *head);

/* The values of what may be a table. They are only addresses. */
GPtrArray *gc_hash_table_peek_values (gconstpointer address);
