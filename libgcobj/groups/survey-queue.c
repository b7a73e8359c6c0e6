#include "groups/bridge-list.h"
#include "groups/deferred.h"
#include "groups/thresholds.h"
#include "groups/record.h"
#include "groups/survey-private.h"
#include "heap/walk.h"

#define CHEAP_TO_PARK 64
#define NODES_TO_AVOID_PINS 256
#define STEPS_TO_AVOID_PINS 1024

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

/* Returns whether the heap will tell when it reaches the node. */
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

/* The confirmation cannot start from an object that has no hold, unless it is watched. */
static void
keep_findable (GObject *object)
{
  if (!gc_walk_is_held (object) && gc_walk_has_foreign (object) &&
      !gc_seed_set_contains (gc_records_get_watched (), object))
    {
      gc_record_enlist (object);
      gc_deferred_call (watch_and_unref, g_object_ref (object));
    }
}

/* The next chunk goes below what this one has queued, which starts at @base, so the queue stays
 * short. A partial survey enters no large container. */
static void
queue_chunk (GcSurvey *survey, guint32 index, gsize position, guint32 base)
{
  GcIndices *stack = &survey->graph->untraced;
  guint32 chunk;

  if (gc_survey_is_partial (survey) || position > G_MAXUINT32)
    return;

  chunk = gc_graph_add_chunk (survey->graph, index, position);
  stack->at[stack->length - 1] = stack->at[base];
  stack->at[base] = chunk;
}

/* Tells the confirmation which branches of a large tree lead to a cycle or to a model. */
static void
note_paths_to_kinds (GcGraph *graph, guint32 index, guint32 first_new)
{
  GcNode *node = gc_graph_node (graph, index);
  gboolean has_path = node->is_large;

  GC_GRAPH_FOREACH_EDGE (graph, node, edge)
    {
      GcNode *target = gc_graph_node (graph, edge->target);

      has_path |= target->kind != NULL || target->leads_to_kind;
      if (edge->target >= first_new)
        target->finder = index + 1;
    }

  for (guint32 each = index + 1; has_path && each != 0; each = node->finder)
    {
      node = gc_graph_node (graph, each - 1);
      has_path = !node->leads_to_kind;
      node->leads_to_kind = TRUE;
    }
}

static void
trace_edges (GcSurvey *survey, guint32 index)
{
  GcGraph *graph = survey->graph;
  GcNode *node = gc_graph_node (graph, index);
  guint32 base = graph->untraced.length;
  guint32 n_nodes = graph->nodes.length, n_edges = graph->edges.length;
  gsize position = 0;

  gc_admission_flag_closed (survey);
  survey->is_from_closed = node->is_closed;
  survey->drops_dead_ends =
      node->is_chunk || (survey->report.scope == GC_SCOPE_WHOLE && !survey->report.is_small);
  if (node->is_chunk)
    {
      position = node->position;
      node->count = node->explained;
      gc_graph_trace_elements (graph, index, &position, gc_thresholds.chunk);
    }
  else
    gc_graph_trace (graph, index);
  survey->is_from_closed = survey->drops_dead_ends = FALSE;

  if (survey->report.scope != GC_SCOPE_EXHAUSTIVE && gc_graph_node (graph, index)->kind == NULL)
    note_paths_to_kinds (graph, index, n_nodes);

  survey->report.n_steps += graph->edges.length - n_edges;
  if (gc_graph_node (graph, index)->is_large)
    queue_chunk (survey, index, position, base);
}

/* In a partial survey only what is closed stays on the stack, with what may not wait pinned. */
static void
sort_new_nodes (GcSurvey *survey, guint32 base)
{
  GcIndices *stack = &survey->graph->untraced;
  guint32 end = stack->length;

  gc_admission_flag_closed (survey);
  stack->length = base;
  for (guint32 i = base; i < end; i++)
    {
      guint32 index = stack->at[i];
      GcNode *node = gc_graph_node (survey->graph, index);

      if (node->is_closed || (node->kind != NULL && node->kind->is_shallow))
        stack->at[stack->length++] = index;
      else
        gc_vector_push (&survey->line, index);
    }
}

static void
trace_node (GcSurvey *survey, guint32 index)
{
  GcGraph *graph = survey->graph;
  GcNode *node = gc_graph_node (graph, index);
  guint32 base = graph->untraced.length;
  gboolean is_owned =
      node->kind == NULL && node->parked == NULL && node->explained > 0 && !node->is_chunk;

  if (node->parked != NULL)
    {
      node->is_pinned = node->is_present = gc_bridges_get_weak_ref (node->parked) != NULL;
      free_parked (node);
    }

  if (node->is_present && (!node->is_managed || suspect (graph, index)))
    trace_edges (survey, index);
  else
    gc_graph_mark (graph, index);
  if (gc_survey_is_partial (survey))
    sort_new_nodes (survey, base);

  node = gc_graph_node (graph, index);
  if (node->cell != NULL)
    keep_findable (node->address);

  /* An edge of this slice keeps it, so this unref frees nothing, and it is still in the cache. */
  if (is_owned && node->count > 0)
    {
      g_object_unref (node->address);
      node->is_pinned = FALSE;
    }
  gc_graph_unpin_later (graph, index);
}

static guint32
pop (GcSurvey *survey)
{
  GcIndices *stack = &survey->graph->untraced;

  if (stack->length > 0)
    {
      survey->n_parked = MIN (survey->n_parked, stack->length - 1);
      return gc_vector_pop (stack);
    }
  if (survey->line_head < survey->line.length)
    return survey->line.at[survey->line_head++];

  survey->line.length = survey->line_head = survey->line_parked = 0;
  return GC_NO_NODE;
}

gboolean
gc_survey_queue_trace_next (GcSurvey *survey)
{
  guint32 index = pop (survey);

  if (index != GC_NO_NODE)
    trace_node (survey, index);
  return index != GC_NO_NODE;
}

/* These cannot be parked, and a pin would delay the last unref of what they own. */
static void
trace_shallow_nodes (GcSurvey *survey)
{
  GcIndices *stack = &survey->graph->untraced;

  for (guint32 i = survey->n_parked; i < stack->length;)
    {
      guint32 index = stack->at[i];
      const GcNodeKind *kind = gc_graph_node (survey->graph, index)->kind;

      if (kind == NULL || !kind->is_shallow)
        {
          i++;
          continue;
        }

      stack->at[i] = stack->at[stack->length - 1];
      stack->at[stack->length - 1] = index;
      gc_survey_queue_trace_next (survey);
    }
}

static gboolean
is_pin_waiting (const GcSurvey *survey)
{
  const GcIndices *stack = &survey->graph->untraced;

  for (guint32 i = stack->length - MIN (stack->length, CHEAP_TO_PARK); i < stack->length; i++)
    if (gc_graph_node (survey->graph, stack->at[i])->kind != NULL)
      return TRUE;
  return survey->line_head < survey->line.length;
}

/* A node of a kind cannot be parked, and its pin would put off its last unref until the next slice.
 * Only a large structure is left to wait like that. */
static void
avoid_pins (GcSurvey *survey)
{
  gsize first_step = survey->report.n_steps;

  for (guint n = 0; n < NODES_TO_AVOID_PINS && is_pin_waiting (survey) &&
                    survey->report.n_steps - first_step < STEPS_TO_AVOID_PINS;
       n++)
    gc_survey_queue_trace_next (survey);
}

void
gc_survey_queue_end_slice (GcSurvey *survey)
{
  avoid_pins (survey);
  trace_shallow_nodes (survey);
}

static void
park (GcGraph *graph, guint32 index)
{
  GcNode *node = gc_graph_node (graph, index);

  if (node->kind == NULL)
    {
      node->parked = g_new (GWeakRef, 1);
      g_weak_ref_init (node->parked, node->address);
      gc_graph_unpin_later (graph, index);
    }
}

/* A GObject that waits for the next slice does so without a pin, so that its last unref is not
 * delayed. */
void
gc_survey_queue_park (GcSurvey *survey)
{
  GcGraph *graph = survey->graph;

  for (; survey->n_parked < graph->untraced.length; survey->n_parked++)
    park (graph, graph->untraced.at[survey->n_parked]);

  survey->line_parked = MAX (survey->line_parked, survey->line_head);
  for (; survey->line_parked < survey->line.length; survey->line_parked++)
    park (graph, survey->line.at[survey->line_parked]);
}

void
gc_survey_queue_clear (GcSurvey *survey)
{
  guint32 index;

  while ((index = pop (survey)) != GC_NO_NODE)
    {
      if (gc_graph_node (survey->graph, index)->parked != NULL)
        free_parked (gc_graph_node (survey->graph, index));
      gc_graph_unpin_later (survey->graph, index);
    }
  g_clear_pointer (&survey->line.at, g_free);
  survey->line.capacity = 0;
}
