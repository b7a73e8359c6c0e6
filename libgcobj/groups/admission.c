/* Leaving a node out is always safe: what it owns then has references that nothing explains. */
#include "groups/bare.h"
#include "groups/dead-end.h"
#include "groups/thresholds.h"
#include "groups/survey-private.h"

/* A suspect whose count stays the same is looked at in this many surveys, since a timeout or an
 * animation may hold what has just been closed, and from then on in every second, fourth, eighth.
 */
#define N_FIRST_LOOKS 3

#define MAX_WALKING_CREDIT 4096

/* Counts the partial surveys of idle time. One that allocation starts may be inside a call to a
 * toolkit, where tracers report little, so it proves no suspect alive. */
static guint32 survey_number;

/* Without the survey's pin. A watched object may be dying, so no keeper is asked. */
static guint32
count_node (const GcGraph *graph, gpointer address, const GcNodeKind *kind)
{
  guint32 index = gc_graph_find (graph, address);
  const GcNode *node = index != GC_NO_NODE ? gc_graph_node (graph, index) : NULL;
  gsize count;

  if (node != NULL && node->is_traced)
    return node->count;

  if (kind != NULL)
    count = kind->count (address);
  else
    count = g_atomic_int_get (&((GObject *) address)->ref_count);
  return count - (node != NULL && node->is_pinned);
}

static guint32
count_seed (const GcGraph *graph, const GcSeed *seed)
{
  GObject *object = gc_node_get_object (seed->address, seed->kind);
  guint32 count = count_node (graph, seed->address, seed->kind);

  return seed->kind != NULL && object != NULL ? count + count_node (graph, object, NULL) : count;
}

static gboolean
is_due (const GcSighting *sighting, guint32 count)
{
  guint32 age = survey_number - sighting->since;

  return count != sighting->count || age < N_FIRST_LOOKS || (age & (age - 1)) == 0;
}

static const GcSighting *
find_sighting (gpointer address, GcSeed *seed)
{
  return gc_seeds_find (address, seed) ? gc_seed_set_find_sighting (seed->set, address) : NULL;
}

static gboolean
is_due_suspect (const GcSurvey *survey, gpointer address)
{
  GcSeed seed;
  const GcSighting *sighting = find_sighting (address, &seed);

  return sighting != NULL && is_due (sighting, count_seed (survey->graph, &seed));
}

gboolean
gc_admission_has_changed (gpointer address)
{
  GcSeed seed;
  const GcSighting *sighting = find_sighting (address, &seed);

  return sighting != NULL && sighting->since == survey_number;
}

/* What has just been closed is traced whatever its size. An application may also keep thousands of
 * closed widgets that earlier surveys found alive, and those get no more than any other node. */
static gboolean
admit_closed (GcSurvey *survey, gpointer address, const GcNodeKind *kind)
{
  if (!survey->is_from_closed && !is_due_suspect (survey, address))
    return FALSE;

  if (kind == NULL)
    survey->allowance += gc_thresholds.per_closed_object;
  gc_vector_push (&survey->closed, survey->graph->nodes.length);
  return TRUE;
}

/* In a long chain every walk is in vain, so those may take only as many steps as the others save,
 * and two for each node. */
static gboolean
is_dead_end (GcSurvey *survey, gpointer address, const GcNodeKind *kind)
{
  gssize n_steps = 0;
  gboolean is_one =
      survey->walking_credit >= 0 && gc_is_dead_end (survey->graph, address, kind, &n_steps);

  survey->report.n_steps += n_steps;
  survey->walking_credit =
      MIN (survey->walking_credit + 2 + (is_one ? 2 * n_steps : -n_steps), MAX_WALKING_CREDIT);
  return is_one;
}

static gboolean
admit (gpointer address, const GcNodeKind *kind, gpointer user_data)
{
  GcSurvey *survey = user_data;
  GcOpenness openness = gc_node_get_openness (address, kind);

  if (openness == GC_OPEN)
    return FALSE;
  if (openness == GC_CLOSED && gc_survey_is_partial (survey) &&
      admit_closed (survey, address, kind))
    return TRUE;
  if (survey->allowance == 0)
    {
      survey->report.is_inconclusive = TRUE;
      return FALSE;
    }
  if (survey->drops_dead_ends && is_dead_end (survey, address, kind))
    return FALSE;

  survey->allowance--;
  return TRUE;
}

void
gc_admission_flag_closed (GcSurvey *survey)
{
  while (survey->closed.length > 0)
    gc_graph_node (survey->graph, gc_vector_pop (&survey->closed))->is_closed = TRUE;
}

void
gc_admission_begin (GcSurvey *survey)
{
  survey->budget = gc_thresholds.per_survey;
  survey->walking_credit = MAX_WALKING_CREDIT;
  survey->allowance = gc_survey_is_partial (survey) ? 0 : G_MAXSIZE;
  if (survey->report.scope != GC_SCOPE_EXHAUSTIVE)
    {
      survey->graph->admit = admit;
      survey->graph->admit_data = survey;
      survey->graph->skips_elements = TRUE;
    }
}

/* What the last starting point has not used goes back. */
static void
renew_allowance (GcSurvey *survey, gsize most)
{
  survey->budget = MIN (survey->budget + survey->allowance, gc_thresholds.per_survey);
  survey->allowance = MIN (survey->budget, most);
  survey->budget -= survey->allowance;
}

/* Returns whether to start from it. */
static gboolean
look_at_suspect (GcSurvey *survey, const GcSeed *seed)
{
  GcSighting *sighting = gc_seed_set_find_sighting (seed->set, seed->address);
  GcOpenness openness = gc_node_get_openness (seed->address, seed->kind);
  gboolean is_wanted;
  guint32 count;

  if (openness == GC_OPEN)
    {
      sighting->count = 0;
      return FALSE;
    }

  renew_allowance (survey, openness == GC_CLOSED ? gc_thresholds.per_closed_suspect
                                                 : gc_thresholds.per_suspect);
  if (openness != GC_CLOSED && survey->allowance == 0)
    return FALSE;

  count = count_seed (survey->graph, seed);
  if (count != sighting->count)
    *sighting = (GcSighting){ count, survey_number };
  is_wanted = is_due (sighting, count);

  /* Growth has to be judged by what has come since the last survey. */
  if (!is_wanted || survey->report.is_for_growth)
    gc_seed_set_promote (seed->set, seed->address);
  return is_wanted;
}

void
gc_admission_offer (GcSurvey *survey, const GcSeed *seed)
{
  guint32 next_index = survey->graph->nodes.length;

  if (gc_survey_is_partial (survey) && !look_at_suspect (survey, seed))
    return;
  if (survey->graph->admit != NULL && gc_node_get_openness (seed->address, seed->kind) == GC_OPEN)
    return;

  if (seed->kind != NULL &&
      gc_bare_survey (survey->graph, gc_node_get_object (seed->address, seed->kind),
                      &survey->report.n_steps))
    return;

  /* A watched object that is refused keeps a pin for the rest of the slice, and would seem alive.
   */
  survey->drops_dead_ends = seed->kind != NULL && !survey->report.is_small;
  survey->is_from_closed = TRUE;
  if (gc_seed_reach (seed, survey->graph) == next_index)
    gc_graph_node (survey->graph, next_index)->is_start = TRUE;
  survey->is_from_closed = survey->drops_dead_ends = FALSE;
}

/* Only the owners lead to a cycle through managed fields that has no seed, so growth tries all. */
gboolean
gc_admission_allow_owner (GcSurvey *survey)
{
  if (!gc_survey_is_partial (survey))
    return TRUE;

  if (survey->report.is_for_growth)
    survey->budget = gc_thresholds.per_suspect;
  renew_allowance (survey, gc_thresholds.per_suspect);
  if (survey->allowance == 0)
    return FALSE;

  survey->allowance--;
  return TRUE;
}

void
gc_admission_end (GcSurvey *survey)
{
  survey->graph->admit = NULL;
  g_clear_pointer (&survey->closed.at, g_free);
  survey_number += gc_survey_is_partial (survey) && !survey->report.is_for_growth;
}
