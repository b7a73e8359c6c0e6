#include "inspect/address-map.h"

static gconstpointer
address_of (const GcAddressMap *map, guint32 position)
{
  return *(gconstpointer *) (map->records->data + (gsize) position * map->record_size);
}

static gsize
wrap (const GcAddressMap *map, gsize bucket)
{
  return bucket & (((gsize) 1 << map->n_bits) - 1);
}

/* An edge mostly leads to a neighbour in memory, so neighbours share a line of the cache. */
static gsize
first_bucket (const GcAddressMap *map, gconstpointer address)
{
  guint64 number = (guintptr) address;
  gsize run = (number >> 9) * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> (64 - map->n_bits);

  return wrap (map, run + (number >> 4 & 31));
}

static void
insert (GcAddressMap *map, guint32 position)
{
  gsize bucket = first_bucket (map, address_of (map, position));

  while (map->buckets[bucket] != 0)
    bucket = wrap (map, bucket + 1);
  map->buckets[bucket] = position + 1;
}

/* At most two thirds of the buckets are in use. */
static guint
bits_for (gsize n_records)
{
  return g_bit_storage (n_records + n_records / 2 + 256);
}

void
gc_address_map_init (GcAddressMap *map, GArray *records)
{
  map->records = records;
  map->record_size = g_array_get_element_size (records);
  map->n_bits = bits_for (records->len);
  map->buckets = g_new0 (guint32, (gsize) 1 << map->n_bits);
  for (guint32 position = 0; position < records->len; position++)
    insert (map, position);
}

void
gc_address_map_clear (GcAddressMap *map)
{
  g_clear_pointer (&map->buckets, g_free);
}

guint32
gc_address_map_lookup (const GcAddressMap *map, gconstpointer address)
{
  for (gsize bucket = first_bucket (map, address); map->buckets[bucket] != 0;
       bucket = wrap (map, bucket + 1))
    if (address_of (map, map->buckets[bucket] - 1) == address)
      return map->buckets[bucket] - 1;
  return GC_ADDRESS_MAP_MISSING;
}

void
gc_address_map_add_last (GcAddressMap *map)
{
  if (bits_for (map->records->len) > map->n_bits)
    {
      gc_address_map_clear (map);
      gc_address_map_init (map, map->records);
    }
  else
    insert (map, map->records->len - 1);
}
