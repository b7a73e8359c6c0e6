/* Finds the words that point to nodes, in some memory and in the structs and containers that it
 * leads to. */
#pragma once

#include "inspect/holder-search.h"

/* Indirections from an object or a variable: a hash table, its values, and a struct in those. */
#define GC_MAX_POINTER_DEPTH 3

/* Memory to be searched, and whose it is. */
typedef struct
{
  gconstpointer address;
  gsize n_words;
  guint32 owner;          /* GC_NO_HEAP_NODE for static variables */
  gconstpointer variable; /* which of those leads here */
} GcArea;

typedef struct
{
  guint32 target;
  guint32 owner;
  gconstpointer variable;
  gconstpointer location;
  guint depth;
} GcPointer;

typedef void (*GcPointerFoundFunc) (const GcPointer *pointer, gpointer user_data);

/* Takes over @areas. The nearest come first. */
void gc_pointers_find (GcHolderSearch *search,
                       GArray *areas,
                       GcPointerFoundFunc func,
                       gpointer user_data);
