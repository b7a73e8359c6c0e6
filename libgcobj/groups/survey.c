#include "groups/survey.h"

#include <time.h>

#include "groups/bare.h"
#include "groups/bridge-list.h"
#include "groups/liveness.h"
#include "groups/thresholds.h"
#include "groups/survey-private.h"
#include "heap/walk.h"

#define STEPS_BETWEEN_CLOCK_READS 32

typedef enum
{
  STAGE_NONE,
  STAGE_SEEDS,
  STAGE_OWNERS,
  STAGE_DRAIN,
  STAGE_ROOTS,
  STAGE_MARKING,
  STAGE_HINTS,
} Stage;

static GcSurvey survey;

static struct
{
  Stage stage;
  gboolean is_prepared;
  guint n_slices;
  GcSeedCursor seeds;
  gboolean has_allowance;
  guint32 next_root;
  guint32 n_live;
} progress;

static struct
{
  gint64 deadline;
  gsize n_quick_steps; /* beside those of the report, which are for tracing */
  gsize next_clock_read;
  gboolean is_late;
} slice;

/* A whole survey's table starts at the size that it last had, which saves growing it. */
static guint32 last_whole_size;

static void
start_slice (gint64 deadline)
{
  slice.deadline = deadline;
  slice.n_quick_steps = slice.next_clock_read = 0;
  slice.is_late = FALSE;
}

static void
count_step (void)
{
  gsize n_steps = survey.report.n_steps + ++slice.n_quick_steps;

  if (n_steps >= slice.next_clock_read)
    {
      slice.next_clock_read = n_steps + STEPS_BETWEEN_CLOCK_READS;
      slice.is_late = g_get_monotonic_time () >= slice.deadline;
    }
}

/* The cost decides when the next survey is due, so it leaves out other processes' turns. */
static gint64
get_thread_time (void)
{
  struct timespec now;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return (gint64) now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

void
gc_groups_begin_survey (void)
{
  survey = (GcSurvey){ 0 };
  memset (&progress, 0, sizeof progress);
  progress.stage = STAGE_SEEDS;
  progress.has_allowance = TRUE;
  gc_scope_begin (&survey.report);
}

gboolean
gc_groups_probe (gint64 deadline)
{
  return progress.is_prepared || gc_bridges_probe (deadline, FALSE);
}

void
gc_groups_before_slice (void)
{
  if (progress.stage == STAGE_SEEDS && !progress.is_prepared)
    {
      progress.is_prepared = TRUE;
      gc_bridges_prepare ();
    }
}

void
gc_groups_after_slice (void)
{
  if (survey.graph != NULL)
    gc_survey_queue_park (&survey);
}

/* Only now have the bridges gathered their seeds. */
static void
begin_tracing (gint64 deadline)
{
  gc_scope_choose (&survey.report, deadline);
  survey.graph = gc_graph_new (gc_survey_is_partial (&survey) ? 0 : last_whole_size, NULL, NULL);
  gc_admission_begin (&survey);
  if (survey.report.is_empty)
    progress.stage = STAGE_DRAIN;
}

static gboolean
offer_seed (void)
{
  GcSeed seed;

  if (!gc_seeds_next (&progress.seeds, gc_survey_is_partial (&survey), &seed))
    return FALSE;

  survey.report.n_steps++;
  if (seed.address != NULL)
    gc_admission_offer (&survey, &seed);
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

  progress.has_allowance = gc_admission_allow_owner (&survey);
  if (!progress.has_allowance || gc_bare_survey (survey.graph, object, &survey.report.n_steps))
    return;

  survey.report.n_steps++;
  gc_walk_refs (object, seed_field, &has_edges);
  if (has_edges && gc_walk_is_held (object))
    gc_graph_reach (survey.graph, object, NULL);

  /* Tracing a node costs less than parking it. */
  while (!slice.is_late && gc_survey_queue_trace_next (&survey))
    count_step ();
}

static gboolean
find_root (void)
{
  guint32 index = progress.next_root++;
  const GcNode *node;

  if (index == survey.graph->nodes.length)
    return FALSE;
  if (!gc_graph_is_root (survey.graph, index))
    return TRUE;

  /* That is how the owner of a large model looks if the items point back to it. */
  node = gc_graph_node (survey.graph, index);
  if (gc_survey_is_partial (&survey) &&
      node->count - node->explained > gc_thresholds.large_container / 2)
    {
      survey.report.is_inconclusive = TRUE;
      survey.report.wants_whole |= node->is_closed && gc_admission_has_changed (node->address);
    }
  gc_graph_mark (survey.graph, index);
  return TRUE;
}

/* Returns FALSE at the end of the stage. */
static gboolean
advance (void)
{
  switch (progress.stage)
    {
    case STAGE_SEEDS:
      return offer_seed ();
    case STAGE_OWNERS:
      slice.next_clock_read = 0;
      return progress.has_allowance && gc_survey_next_owners (seed_owner, NULL);
    case STAGE_DRAIN:
      /* Over several slices, a changing graph can have too many edges through nobody's fault. */
      if (progress.n_slices == 1)
        gc_graph_distrust (survey.graph);
      return FALSE;
    default:
      return find_root ();
    }
}

gboolean
gc_groups_survey (gint64 deadline)
{
  gint64 began_at = get_thread_time ();

  if (progress.n_slices++ == 0)
    begin_tracing (deadline);

  for (start_slice (deadline); progress.stage < STAGE_MARKING && !slice.is_late; count_step ())
    if (!gc_survey_queue_trace_next (&survey) && !advance ())
      progress.stage++;
  gc_survey_queue_end_slice (&survey);

  survey.report.cost += get_thread_time () - began_at;
  return progress.stage == STAGE_MARKING;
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

  for (start_slice (deadline); graph->unpropagated.length > 0 && !slice.is_late; count_step ())
    {
      GcCell *cell = gc_graph_node (graph, gc_graph_propagate_one (graph))->cell;

      progress.n_live++;
      if (cell != NULL)
        gc_survey_shade (cell);
    }
  return graph->unpropagated.length == 0;
}

void
gc_groups_end_marking (gboolean abandoned)
{
  progress.stage = STAGE_HINTS;
  gc_bare_end_marking (abandoned);
  if (survey.graph == NULL)
    {
      /* It has been abandoned before its first slice. */
      progress.stage = STAGE_NONE;
      return;
    }

  gc_survey_queue_clear (&survey);
  gc_admission_end (&survey);
  if (!abandoned)
    {
      if (!gc_survey_is_partial (&survey))
        last_whole_size = survey.graph->n_keys;
      survey.report.has_found_garbage = gc_groups_count_hints () > 0;
      gc_scope_end (&survey.report);
    }
  if (!survey.report.has_found_garbage)
    gc_groups_drop_hints ();
}

GcGraph *
gc_groups_get_hints (void)
{
  return progress.stage == STAGE_HINTS ? survey.graph : NULL;
}

gboolean
gc_groups_hints_are_whole (void)
{
  return survey.report.scope == GC_SCOPE_WHOLE;
}

guint32
gc_groups_count_hints (void)
{
  return progress.stage == STAGE_HINTS ? survey.graph->nodes.length - progress.n_live : 0;
}

void
gc_groups_drop_hints (void)
{
  g_clear_pointer (&survey.graph, gc_graph_free);
  progress.stage = STAGE_NONE;
}
