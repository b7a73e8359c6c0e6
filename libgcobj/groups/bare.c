#include "groups/bare.h"

#include "groups/bridge-list.h"
#include "groups/dead-end.h"
#include "groups/scope.h"
#include "groups/seeds.h"
#include "heap/memory/instance.h"
#include "heap/walk.h"

#define SAMPLE_SIZE 256

typedef struct
{
  const GcGraph *graph;
  GObject *object;
  GcEdgeInfo wrapper;
  gssize n_steps;
  gboolean may_be_on_cycle;
} Walk;

typedef struct
{
  GcBatch *batch;
  const GcGraph *graph;
  GcObjects *bare;
} Search;

static gboolean survey_has_met_any;
static gboolean are_suspected;

gboolean
gc_is_bare (GObject *object)
{
  return gc_bridges_have_bare_wrapper (object) && gc_node_count (object, NULL) == 1;
}

gboolean
gc_is_vouched_for (GObject *object)
{
  return gc_walk_is_managed (object) && gc_instance_has ((GcInstance *) object, GC_FLAG_VOUCHED);
}

static void
follow (const GcEdgeInfo *edge, gpointer user_data)
{
  Walk *walk = user_data;

  if (edge->is_toggle)
    walk->wrapper = *edge;
  else if (!walk->may_be_on_cycle && edge->target != walk->object)
    walk->may_be_on_cycle =
        edge->is_tie || !gc_is_dead_end (walk->graph, edge->target, edge->kind, &walk->n_steps);
}

static gboolean
owns_only_dead_ends (const GcGraph *graph, GObject *object, gsize *n_steps)
{
  Walk walk = { graph, object };
  GcElementRange none = { 0 };
  GcVisitor visitor = { follow, &walk, FALSE, &none };

  gc_node_visit_edges (object, NULL, &visitor);
  if (walk.wrapper.target != NULL)
    gc_node_visit_edges (walk.wrapper.target, walk.wrapper.kind, &visitor);

  *n_steps += (gsize) walk.n_steps + 2;
  return walk.wrapper.target != NULL && !walk.may_be_on_cycle && !none.has_more;
}

static gboolean
is_held_and_bare (GObject *object)
{
  return object != NULL && gc_walk_is_managed (object) && gc_walk_is_held (object) &&
         gc_is_bare (object);
}

gboolean
gc_bare_are_common (void)
{
  /* Source 0 is the watched objects. */
  GcSeedCursor cursor = { .source = 1 };
  guint n_bare = 0;
  GcSeed seed;

  for (guint i = 0; i < SAMPLE_SIZE && gc_seeds_next (&cursor, FALSE, &seed); i++)
    if (seed.address != NULL)
      n_bare += is_held_and_bare (gc_node_get_object (seed.address, seed.kind));
  return n_bare >= SAMPLE_SIZE / 4;
}

gboolean
gc_bare_survey (const GcGraph *graph, GObject *object, gsize *n_steps)
{
  if (!is_held_and_bare (object) || gc_graph_find (graph, object) != GC_NO_NODE ||
      !owns_only_dead_ends (graph, object, n_steps))
    return FALSE;

  if (gc_survey_cell_of (object) != NULL)
    {
      gc_survey_suspect (object);
      survey_has_met_any = TRUE;
    }
  return TRUE;
}

void
gc_bare_end_marking (gboolean abandoned)
{
  are_suspected = survey_has_met_any && !abandoned;
  survey_has_met_any = FALSE;
}

gboolean
gc_bare_are_suspected (void)
{
  return are_suspected;
}

static void
vouch_if_bare (GObject *object, gpointer user_data)
{
  Search *search = user_data;

  if (gc_graph_find (search->graph, object) == GC_NO_NODE && is_held_and_bare (object))
    {
      gc_batch_vouch (search->batch, object);
      gc_vector_push (search->bare, object);
    }
}

void
gc_bare_vouch (GcBatch *batch, const GcGraph *graph, GcObjects *bare)
{
  if (are_suspected)
    gc_batch_foreach_suspect (batch, vouch_if_bare, &(Search){ batch, graph, bare });
  are_suspected = FALSE;
}

void
gc_bare_drop_rescued (GcBatch *batch, GcObjects *bare)
{
  guint32 n_kept = 0;

  for (guint32 i = 0; i < bare->length; i++)
    if (gc_batch_contains (batch, bare->at[i]))
      bare->at[n_kept++] = bare->at[i];

  bare->length = n_kept;
  if (n_kept > 0)
    gc_scope_note_garbage ();
}
