#include "groups/bare.h"
#include "groups/scope.h"

#include "groups/thresholds.h"
#include "groups/seeds.h"
#include "heap/base/events.h"

/* Until a whole survey has measured them. */
#define STEPS_PER_SEED 12
#define FIRST_STEP_COST 0.1

/* A dead cycle may be too large for a partial survey. After this many that could not tell, each
 * some 40% of growth apart, growth no longer passes for that of a live model. */
#define MAX_INCONCLUSIVE 6

GcThresholds gc_thresholds = {
  .small_graph = 25000,
  .large_container = 512,
  .chunk = 128,
  .sample = 32,
  .young = 1024,
  .per_survey = 24000,
  .per_suspect = 1000,
  .per_closed_suspect = 4000,
  .per_closed_object = 32,
  .confirmation = 2000,
  .atomic_release = 256,
};

static GcScope requested;
static GcSurveyReport last_report;
static gboolean has_report;

static struct
{
  gsize n_steps;
  gsize n_seeds;
  double step_cost;
} last_whole = { .step_cost = FIRST_STEP_COST };

static gboolean may_take_shortcut;
static gboolean has_taken_shortcut;

static gboolean growth_was_garbage;
static guint n_inconclusive;

void
gc_scope_request (GcScope scope)
{
  requested = scope;
}

void
gc_scope_begin_shortcut (void)
{
  may_take_shortcut = TRUE;
  has_taken_shortcut = FALSE;
}

gboolean
gc_scope_end_shortcut (void)
{
  may_take_shortcut = FALSE;
  return has_taken_shortcut;
}

void
gc_scope_note_garbage (void)
{
  growth_was_garbage |= last_report.is_for_growth;
}

static gsize
predict_steps (void)
{
  gsize with_all = last_whole.n_steps + gc_seeds_count () * STEPS_PER_SEED;

  return with_all - MIN (with_all, last_whole.n_seeds * STEPS_PER_SEED);
}

gint64
gc_scope_predict_whole (void)
{
  gsize n_steps = predict_steps ();

  if (n_steps < gc_thresholds.small_graph)
    return 0;
  return 1 + (gint64) ((double) n_steps * last_whole.step_cost);
}

gboolean
gc_scope_take_report (GcSurveyReport *report)
{
  gboolean had_report = has_report;

  *report = last_report;
  has_report = FALSE;
  return had_report;
}

void
gc_scope_begin (GcSurveyReport *report)
{
  *report = (GcSurveyReport){
    .scope = gc_events_get_cause () == GC_CAUSE_REQUEST ? GC_SCOPE_EXHAUSTIVE : requested,
  };
}

void
gc_scope_choose (GcSurveyReport *report, gint64 deadline)
{
  report->is_for_growth = report->scope == GC_SCOPE_GROWTH;
  report->is_small = gc_scope_predict_whole () == 0;

  if (report->scope == GC_SCOPE_EXHAUSTIVE)
    {
      has_taken_shortcut = may_take_shortcut && !report->is_small && gc_bare_are_common ();
      report->is_empty = has_taken_shortcut;
      may_take_shortcut = FALSE;
      report->scope = has_taken_shortcut ? GC_SCOPE_PARTIAL : GC_SCOPE_EXHAUSTIVE;
    }
  else if (deadline == GC_NO_DEADLINE)
    report->scope = GC_SCOPE_EXHAUSTIVE;
  else if (report->is_small)
    report->scope = GC_SCOPE_WHOLE;
  else if (report->is_for_growth)
    report->scope = growth_was_garbage || n_inconclusive >= MAX_INCONCLUSIVE ? GC_SCOPE_WHOLE
                                                                             : GC_SCOPE_PARTIAL;
}

void
gc_scope_end (GcSurveyReport *report)
{
  report->is_small = report->n_steps < gc_thresholds.small_graph;
  last_report = *report;
  has_report = TRUE;

  if (report->is_for_growth)
    growth_was_garbage = report->has_found_garbage;
  if (report->scope == GC_SCOPE_PARTIAL)
    {
      n_inconclusive += report->is_for_growth && report->is_inconclusive;
      return;
    }

  n_inconclusive = 0;
  last_whole.n_steps = report->n_steps;
  last_whole.n_seeds = gc_seeds_count ();
  if (!report->is_small)
    last_whole.step_cost = (double) report->cost / (double) MAX (report->n_steps, 1);
}
