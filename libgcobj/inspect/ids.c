/* Addresses are reused, so an address alone does not tell that a node is the one that an earlier
 * snapshot saw there. A managed object carries its serial number in its header, and a foreign one
 * as qdata. Other nodes can carry nothing: they pass for their predecessor if they look alike.
 */
#include "inspect/ids.h"

#include "heap/walk.h"
#include "inspect/address-map.h"

typedef struct
{
  gconstpointer address;
  guint32 serial;
  guint32 likeness;
} Sighting;

/* Heap's thread. */
static GArray *last_sightings;
static guint32 last_serial = GC_ID_OF_ROOTS / 2;

static guint32
identify_managed (GObject *object)
{
  if (gc_walk_get_tag (object) == 0)
    gc_walk_set_tag (object, ++last_serial);
  return gc_walk_get_tag (object);
}

static guint32
identify_foreign (GObject *object, GQuark quark)
{
  if (g_object_get_qdata (object, quark) == NULL)
    g_object_set_qdata (object, quark, GUINT_TO_POINTER (++last_serial));
  return GPOINTER_TO_UINT (g_object_get_qdata (object, quark));
}

static guint32
identify_by_looks (const GcAddressMap *map, GArray *sightings, gpointer address, const char *looks)
{
  guint32 position = gc_address_map_lookup (map, address);
  Sighting sighting = { address, 0, g_str_hash (looks) };

  if (position != GC_ADDRESS_MAP_MISSING &&
      g_array_index (last_sightings, Sighting, position).likeness == sighting.likeness)
    sighting.serial = g_array_index (last_sightings, Sighting, position).serial;
  else
    sighting.serial = ++last_serial;

  g_array_append_val (sightings, sighting);
  return sighting.serial;
}

guint32 *
gc_ids_assign (const GcHeapGraph *graph)
{
  GQuark quark = g_quark_from_static_string ("gcobj-snapshot-id");
  GArray *sightings = g_array_new (FALSE, FALSE, sizeof (Sighting));
  guint32 *ids = g_new (guint32, graph->nodes->len);
  GcAddressMap map;

  if (last_sightings == NULL)
    last_sightings = g_array_new (FALSE, FALSE, sizeof (Sighting));
  gc_address_map_init (&map, last_sightings);

  for (guint32 i = 0; i < graph->nodes->len; i++)
    {
      const GcHeapNode *node = gc_heap_graph_node (graph, i);
      GcShape shape = gc_names_get_shape (graph->names, node->shape);
      const char *type_name = gc_names_get_text (graph->names, shape.type_name);
      guint32 serial;

      if (shape.kind == GC_SHAPE_MANAGED)
        serial = identify_managed (node->address);
      else if (shape.kind == GC_SHAPE_FOREIGN)
        serial = identify_foreign (node->address, quark);
      else
        serial = identify_by_looks (&map, sightings, node->address,
                                    shape.kind == GC_SHAPE_STRING ? node->address : type_name);
      ids[i] = 2 * serial + 1;
    }

  gc_address_map_clear (&map);
  g_array_unref (last_sightings);
  last_sightings = sightings;
  return ids;
}
