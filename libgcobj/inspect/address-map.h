/* Finds a record by the address that it starts with. A GHashTable would take four times the memory,
 * since it keeps each key and hash a second time. */
#pragma once

#include <glib.h>

typedef struct
{
  GArray *records;
  guint32 *buckets; /* a record's position plus one, or 0 */
  guint record_size;
  guint n_bits;
} GcAddressMap;

#define GC_ADDRESS_MAP_MISSING G_MAXUINT32

/* Indexes what is in @records already. */
void gc_address_map_init (GcAddressMap *map, GArray *records);
void gc_address_map_clear (GcAddressMap *map);

guint32 gc_address_map_lookup (const GcAddressMap *map, gconstpointer address);

/* Indexes the record that has just been appended. */
void gc_address_map_add_last (GcAddressMap *map);
