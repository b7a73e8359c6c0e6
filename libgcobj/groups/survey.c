#include "groups/survey.h"

#include "groups/bridge-list.h"
#include "groups/deferred.h"
#include "groups/record.h"
#include "heap/walk.h"

#define CHEAP_TO_PARK 64
#define STEPS_PER_PARKING 3
#define STEPS_TO_AVOID_PINS 256

typedef enum
{
  STAGE_NONE,
  STAGE_WATCHED,
  STAGE_BRIDGES,
  STAGE_OWNERS,
  STAGE_DRAIN,
  STAGE_ROOTS,
  STAGE_MARKING,
  STAGE_HINTS,
} Stage;

typedef struct
{
  Stage stage;
  GcGraph *graph;
  gboolean is_prepared;
  guint n_slices;
  guint32 position; /* among the slots, and later among the nodes */
  guint32 end_slot; /* what is watched later cannot keep the survey from ending */
  GcSeedCursor seeds;
  guint32 n_parked; /* how much of the queue has been waiting since an earlier slice */
  guint32 n_live;

  gint64 deadline;
  guint n_steps;
  gboolean is_late;
} Survey;

static Survey survey;

/* Growing the table takes as long as many slices, so it starts at the size that it last had. */
static guint32 last_size;

static void
start_slice (gint64 deadline)
{
  survey.deadline = deadline;
  survey.n_steps = 0;
  survey.is_late = FALSE;
}

static void
count_step (void)
{
  if (survey.n_steps++ % 32 == 0 && g_get_monotonic_time () >= survey.deadline)
    survey.is_late = TRUE;
}

void
gc_groups_begin_survey (void)
{
  survey = (Survey){
    .stage = STAGE_WATCHED,
    .graph = gc_graph_new (last_size, NULL, NULL),
    .position = 1,
    .end_slot = gc_records_end (),
  };
}

gboolean
gc_groups_probe (gint64 deadline)
{
  return survey.is_prepared || gc_bridges_probe (deadline, FALSE);
}

void
gc_groups_before_slice (void)
{
  if (survey.stage == STAGE_WATCHED && !survey.is_prepared)
    {
      survey.is_prepared = TRUE;
      gc_bridges_prepare ();
    }
}

/* A GObject that waits for the next slice does so without a pin, so that its last unref is not
 * delayed. */
void
gc_groups_after_slice (void)
{
  GcGraph *graph = survey.graph;

  for (; graph != NULL && survey.n_parked < graph->untraced.length; survey.n_parked++)
    {
      guint32 index = graph->untraced.at[survey.n_parked];
      GcNode *node = gc_graph_node (graph, index);

      if (node->kind == NULL)
        {
          node->parked = g_new (GWeakRef, 1);
          g_weak_ref_init (node->parked, node->address);
          gc_graph_unpin_later (graph, index);
        }
    }
}

static void
free_weak_ref (gpointer weak_ref)
{
  g_weak_ref_clear (weak_ref);
  g_free (weak_ref);
}

static void
free_parked (GcNode *node)
{
  gc_deferred_call (free_weak_ref, g_steal_pointer (&node->parked));
}

static void
watch_and_unref (gpointer object)
{
  gc_record_watch (object);
  g_object_unref (object);
}

/* Returns whether the heap will tell when it reaches @node. */
static gboolean
suspect (GcGraph *graph, guint32 index)
{
  GcNode *node = gc_graph_node (graph, index);
  GObject *object = node->address;

  node->cell = gc_survey_cell_of (object);
  if (node->cell == NULL)
    return FALSE;

  gc_survey_suspect (object);
  gc_graph_index_cell (graph, index);
  return TRUE;
}

static void
keep_findable (GcNode *node)
{
  GObject *object = node->address;

  /* The confirmation cannot start from an object that has no hold, unless it is watched. */
  if (node->slot == 0 && !gc_walk_is_held (object) && gc_walk_has_foreign (object))
    {
      node->slot = gc_record_enlist (object)->slot;
      gc_deferred_call (watch_and_unref, g_object_ref (object));
    }
}

static void
trace_next (void)
{
  GcGraph *graph = survey.graph;
  guint32 index = gc_vector_pop (&graph->untraced);
  GcNode *node = gc_graph_node (graph, index);
  gboolean is_owned = node->kind == NULL && node->parked == NULL && node->explained > 0;

  survey.n_parked = MIN (survey.n_parked, graph->untraced.length);
  if (node->parked != NULL)
    {
      node->is_pinned = node->is_present = gc_bridges_get_weak_ref (node->parked) != NULL;
      free_parked (node);
    }

  if (node->is_present && (!node->is_managed || suspect (graph, index)))
    gc_graph_trace (graph, index);
  else
    gc_graph_mark (graph, index);

  node = gc_graph_node (graph, index);
  if (node->cell != NULL)
    keep_findable (node);

  /* An edge of this slice keeps it, so this unref frees nothing, and it is still in the cache. */
  if (is_owned && node->count > 0)
    {
      g_object_unref (node->address);
      node->is_pinned = FALSE;
    }
  gc_graph_unpin_later (graph, index);
}

static gboolean
seed_watched (void)
{
  guint slot = survey.position++;
  GcRecord *record;
  guint32 index;

  if (slot >= survey.end_slot)
    return FALSE;

  record = gc_records_at (slot);
  if (record == NULL)
    return TRUE;

  index = gc_graph_find (survey.graph, record->object);
  if (index == GC_NO_NODE && gc_bridges_get_weak_ref (&record->watch) != NULL)
    index = gc_graph_add_pinned (survey.graph, record->object, NULL);
  if (index != GC_NO_NODE)
    gc_graph_node (survey.graph, index)->slot = slot;
  return TRUE;
}

static void
seed_field (const GcRef *ref, gpointer user_data)
{
  gboolean *has_edges = user_data;

  if (ref->kind == GC_REF_FOREIGN && !gc_node_is_leaf (ref->target))
    {
      *has_edges = TRUE;
      gc_graph_reach (survey.graph, ref->target, NULL);
    }
}

/* An owner of nothing but leaves is the heap's business alone. One without a hold is a root unless
 * an edge leads to it, and until then may not be referenced. */
static void
seed_owner (GObject *object, gpointer user_data)
{
  gboolean has_edges = FALSE;

  if (gc_survey_cell_of (object) == NULL || gc_graph_find (survey.graph, object) != GC_NO_NODE)
    return;

  gc_walk_refs (object, seed_field, &has_edges);
  if (has_edges && gc_walk_is_held (object))
    gc_graph_reach (survey.graph, object, NULL);

  /* Tracing a node costs less than parking it. */
  for (; survey.graph->untraced.length > 0 && !survey.is_late; count_step ())
    trace_next ();
}

static gboolean
find_root (void)
{
  if (survey.position == survey.graph->nodes.length)
    return FALSE;

  if (gc_graph_is_root (survey.graph, survey.position))
    gc_graph_mark (survey.graph, survey.position);
  survey.position++;
  return TRUE;
}

/* Returns FALSE at the end of the stage. */
static gboolean
advance (void)
{
  GcVisitor seeder = { gc_graph_seed, survey.graph, FALSE };

  switch (survey.stage)
    {
    case STAGE_WATCHED:
      return seed_watched ();
    case STAGE_BRIDGES:
      return gc_bridges_next_seeds (&survey.seeds, &seeder);
    case STAGE_OWNERS:
      survey.n_steps = 0;
      return gc_survey_next_owners (seed_owner, NULL);
    case STAGE_DRAIN:
      /* Over several slices, a changing graph can have too many edges through nobody's fault. */
      if (survey.n_slices == 1)
        gc_graph_distrust (survey.graph);
      survey.position = 0;
      return FALSE;
    default:
      return find_root ();
    }
}

/* Parking a node takes several times as long as tracing it, so a slice that has met a large
 * container runs over for about as long as parking its items would take. */
static void
shorten_queue (void)
{
  GcIndices *queue = &survey.graph->untraced;
  gsize n_steps = (gsize) (queue->length - survey.n_parked) * STEPS_PER_PARKING;

  while (queue->length - survey.n_parked > CHEAP_TO_PARK && n_steps-- > 0)
    trace_next ();
}

static gboolean
is_pin_waiting (void)
{
  const GcIndices *queue = &survey.graph->untraced;

  for (guint32 i = queue->length - MIN (queue->length, CHEAP_TO_PARK); i < queue->length; i++)
    if (gc_graph_node (survey.graph, queue->at[i])->kind != NULL)
      return TRUE;
  return FALSE;
}

/* A node of a kind cannot be parked, and its pin would put off its last unref until the next slice.
 * Only a large structure is left to wait like that. */
static void
avoid_pins (void)
{
  for (guint n_steps = 0; n_steps < STEPS_TO_AVOID_PINS && is_pin_waiting (); n_steps++)
    trace_next ();
}

/* These cannot be parked, and a pin would delay the last unref of what they own. */
static void
trace_shallow_nodes (void)
{
  GcIndices *queue = &survey.graph->untraced;

  for (guint32 i = survey.n_parked; i < queue->length;)
    {
      guint32 index = queue->at[i];
      const GcNodeKind *kind = gc_graph_node (survey.graph, index)->kind;

      if (kind == NULL || !kind->is_shallow)
        {
          i++;
          continue;
        }

      queue->at[i] = queue->at[queue->length - 1];
      queue->at[queue->length - 1] = index;
      trace_next ();
    }
}

gboolean
gc_groups_survey (gint64 deadline)
{
  survey.n_slices++;
  for (start_slice (deadline); survey.stage < STAGE_MARKING && !survey.is_late; count_step ())
    {
      if (survey.graph->untraced.length > 0)
        trace_next ();
      else if (!advance ())
        survey.stage++;
    }
  shorten_queue ();
  trace_shallow_nodes ();
  avoid_pins ();
  return survey.stage == STAGE_MARKING;
}

void
gc_groups_reached (GcCell *cell)
{
  guint32 index = gc_graph_find (survey.graph, cell);

  if (index != GC_NO_NODE)
    gc_graph_mark (survey.graph, index);
}

gboolean
gc_groups_propagate (gint64 deadline)
{
  GcGraph *graph = survey.graph;

  for (start_slice (deadline); graph->unpropagated.length > 0 && !survey.is_late; count_step ())
    {
      GcCell *cell = gc_graph_node (graph, gc_graph_propagate_one (graph))->cell;

      survey.n_live++;
      if (cell != NULL)
        gc_survey_shade (cell);
    }
  return graph->unpropagated.length == 0;
}

void
gc_groups_end_marking (gboolean abandoned)
{
  GcGraph *graph = survey.graph;

  while (graph->untraced.length > 0)
    {
      guint32 index = gc_vector_pop (&graph->untraced);

      if (gc_graph_node (graph, index)->parked != NULL)
        free_parked (gc_graph_node (graph, index));
      gc_graph_unpin_later (graph, index);
    }

  last_size = graph->n_keys;
  survey.stage = STAGE_HINTS;
  if (abandoned || survey.n_live == graph->nodes.length)
    gc_groups_drop_hints ();
}

GcGraph *
gc_groups_get_hints (void)
{
  return survey.stage == STAGE_HINTS ? survey.graph : NULL;
}

guint32
gc_groups_count_hints (void)
{
  return survey.stage == STAGE_HINTS ? survey.graph->nodes.length - survey.n_live : 0;
}

void
gc_groups_drop_hints (void)
{
  gc_graph_free (survey.graph);
  survey = (Survey){ 0 };
}
