#include "groups/seeds.h"

#include "groups/bridge-list.h"
#include "groups/deferred.h"
#include "groups/record.h"

/* Source 0 is the watched objects, and the bridges follow. Returns FALSE after the last. */
static gboolean
get_source (guint source, const GcBridge **bridge, GcSeedSet **set)
{
  *bridge = source > 0 ? gc_bridges_get_seeder (source - 1) : NULL;
  *set = *bridge != NULL ? (*bridge)->seeds : gc_records_get_watched ();
  return source == 0 || *bridge != NULL;
}

static void
take_seed (const GcEdgeInfo *edge, gpointer user_data)
{
  GcSeed *seed = user_data;

  seed->address = edge->target;
  seed->kind = edge->kind;
}

static gboolean
load_seed (GcSeed *seed, const GcBridge *bridge, GcSeedSet *set, gpointer address)
{
  GcVisitor visitor = { take_seed, seed, FALSE };

  *seed = (GcSeed){ set };
  if (bridge != NULL)
    bridge->visit_seed (address, &visitor);
  else
    gc_visitor_visit_edge (&visitor, &(GcEdgeInfo){ address });
  return seed->address != NULL;
}

gboolean
gc_seeds_next (GcSeedCursor *cursor, gboolean suspects_only, GcSeed *seed)
{
  const GcBridge *bridge;
  GcSeedSet *set;

  while (get_source (cursor->source, &bridge, &set))
    {
      gpointer address;

      if (!cursor->is_begun)
        *cursor = (GcSeedCursor){ cursor->source, TRUE, G_MAXSIZE };

      address = suspects_only ? gc_seed_set_next_suspect (set, &cursor->position)
                              : gc_seed_set_next (set, &cursor->position);
      if (address != NULL)
        {
          load_seed (seed, bridge, set, address);
          return TRUE;
        }
      *cursor = (GcSeedCursor){ cursor->source + 1 };
    }
  return FALSE;
}

gboolean
gc_seeds_find (gpointer address, GcSeed *seed)
{
  const GcBridge *bridge;
  GcSeedSet *set;

  for (guint source = 0; get_source (source, &bridge, &set); source++)
    if (gc_seed_set_contains (set, address))
      return load_seed (seed, bridge, set, address);
  return FALSE;
}

/* A watched object may be in its last unref on another thread, so only its GWeakRef can pin it. */
guint32
gc_seed_reach (const GcSeed *seed, GcGraph *graph)
{
  guint32 index;
  GcRecord *record;

  if (seed->kind != NULL)
    return gc_graph_reach (graph, seed->address, seed->kind);

  index = gc_graph_find (graph, seed->address);
  record = index == GC_NO_NODE ? gc_record_peek (seed->address) : NULL;
  if (record == NULL || gc_bridges_get_weak_ref (&record->watch) == NULL)
    return index;

  if (graph->admit == NULL || graph->admit (seed->address, NULL, graph->admit_data))
    return gc_graph_add_pinned (graph, seed->address, NULL);

  gc_deferred_unpin (seed->address, NULL);
  return GC_NO_NODE;
}

gsize
gc_seeds_count (void)
{
  return gc_seed_set_get_size (gc_records_get_watched ()) + gc_bridges_count_seeds ();
}

void
gc_bridges_foreach_seed (GcEdgeFunc func, gpointer user_data)
{
  GcVisitor visitor = { func, user_data, TRUE };
  const GcBridge *bridge;

  for (guint i = 0; (bridge = gc_bridges_get_seeder (i)) != NULL; i++)
    {
      gsize position = G_MAXSIZE;
      gpointer address;

      while ((address = gc_seed_set_next (bridge->seeds, &position)) != NULL)
        bridge->visit_seed (address, &visitor);
    }
}
