#include "idle/policy.h"

/* Below this, a young collection is all overhead. */
#define MIN_YOUNG_SIZE ((gsize) 64 * 1024)

/* A program that allocates less than this in GC_REST is at rest, though its clock may tick. */
#define BUSY_BYTES ((guint64) 256 * 1024)

#define MIN_RETRY_DELAY G_TIME_SPAN_MILLISECOND
#define MAX_RETRY_DELAY (250 * G_TIME_SPAN_MILLISECOND)

/* One call of gc_policy_plan(). */
typedef struct
{
  GcPolicy *policy;
  const GcStatus *status;
  gint64 now;
  gint64 room;
  GcPlan plan;
} Choice;

void
gc_policy_init (GcPolicy *policy, gint64 now)
{
  *policy = (GcPolicy){
    .busy_at = now,
    .full_owed_at = GC_NEVER,
    .whole_ended_at = now,
    .scavenged_at = now,
    .cramped_since = GC_NEVER,
  };
  gc_speeds_init (&policy->speeds);
}

void
gc_policy_note_activity (GcPolicy *policy, gint64 now)
{
  policy->full_owed_at = MIN (policy->full_owed_at, now + GC_ACTIVITY_DELAY);
  policy->n_futile_follow_ups = 0;
}

void
gc_policy_note_pressure (GcPolicy *policy, gint64 now)
{
  policy->full_owed_at = now;
  policy->under_pressure = policy->pressure_awaits_full = TRUE;
  policy->trim_owed = TRUE;
}

void
gc_policy_note_event (GcPolicy *policy, const GcEvent *event)
{
  gint64 start = event->start_ns / 1000;
  gint64 duration = event->duration_ns / 1000;

  gc_speeds_record (&policy->speeds, event);
  if (event->work != GC_WORK_SCAVENGE)
    policy->time_owed -= MAX (duration, 1);
  else
    policy->time_owed = policy->other_work_waits ? duration : 0;

  switch (event->work)
    {
    case GC_WORK_SCAVENGE:
      policy->scavenged_at = start;
      policy->trim_owed = TRUE;
      break;

    case GC_WORK_START:
      /* Its survey says so again if it is partial. */
      policy->whole_is_owed = FALSE;
      policy->pressure_awaits_full = FALSE;
      policy->full_owed_at = GC_NEVER;
      policy->cramped_since = GC_NEVER;
      policy->started_at = policy->scavenged_at = start;
      policy->marking_cost = 0;
      policy->other_cost = duration;
      break;

    case GC_WORK_MARK:
      policy->marking_cost += duration;
      break;

    case GC_WORK_FINISH:
      policy->cramped_since = GC_NEVER;
      policy->marked_size = event->survived;
      policy->compaction_owed = policy->trim_owed = TRUE;
      policy->other_cost += duration;
      break;

    case GC_WORK_SWEEP:
      policy->other_cost += duration;
      break;

    default:
      break;
    }

  /* The program is running, perhaps between two iterations, where the loop cannot see it. */
  if (event->cause == GC_CAUSE_REQUEST)
    gc_policy_note_activity (policy, start + duration);
}

void
gc_policy_note_survey (GcPolicy *policy, const GcSurveyReport *report, gint64 now)
{
  gboolean is_partial = report->scope == GC_SCOPE_PARTIAL;

  if ((is_partial || report->is_small) && report->scope != GC_SCOPE_EXHAUSTIVE)
    policy->surveys_paid_at = MAX (policy->surveys_paid_at, now) + GC_SPACING * report->cost;

  if (!is_partial && policy->whole_is_wanted)
    policy->hurry_paid_at = MAX (policy->hurry_paid_at, now) + GC_SPACING * report->cost;
  if (!is_partial)
    policy->whole_ended_at = now;
  policy->whole_is_owed = is_partial;
  policy->whole_is_wanted = is_partial && (policy->whole_is_wanted || report->wants_whole);
}

void
gc_policy_note_whole_cost (GcPolicy *policy, gint64 cost)
{
  policy->whole_cost = cost;
}

void
gc_policy_note_outcome (GcPolicy *policy, GcWork work, GcOutcome outcome, gint64 now)
{
  if (outcome == GC_OUTCOME_POSTPONED)
    {
      gint64 delay = CLAMP (policy->retries[work].delay * 2, MIN_RETRY_DELAY, MAX_RETRY_DELAY);

      policy->retries[work].delay = delay;
      policy->retries[work].at = now + delay;
      return;
    }

  policy->retries[work].delay = 0;

  if (outcome == GC_OUTCOME_DONE && work == GC_WORK_COMPACT)
    {
      policy->compaction_owed = FALSE;
      policy->trim_owed = TRUE;
    }
  else if (outcome == GC_OUTCOME_DONE && work == GC_WORK_TRIM)
    {
      policy->trim_owed = FALSE;
      policy->under_pressure = FALSE;
    }
}

static void
observe_allocation (GcPolicy *policy, guint64 allocated, gint64 now, gboolean is_idle)
{
  if (allocated != policy->allocated)
    gc_policy_note_activity (policy, now);
  policy->allocated = allocated;

  if (allocated >= policy->allocated_at_busy + BUSY_BYTES)
    {
      policy->allocated_at_busy = allocated;
      policy->busy_at = now;
    }

  if (is_idle && allocated > policy->allocated_at_idle)
    {
      /* A fading maximum: too low a guess puts a collection inside a frame, while too high a one
       * only brings it forward. */
      policy->burst = MAX (allocated - policy->allocated_at_idle, policy->burst / 4 * 3);
      policy->allocated_at_idle = allocated;
    }
}

/* What teardown has let go of may be garbage now, and it takes a collection to free the slots of
 * what it has finalized. An active program has one coming anyway. */
static void
observe_teardown (GcPolicy *policy, const GcStatus *status, gint64 now)
{
  gboolean tore_down =
      status->n_released != policy->n_released || status->backlog < policy->backlog;

  policy->n_released = status->n_released;
  policy->backlog = status->backlog;
  if (!tore_down || policy->full_owed_at != GC_NEVER)
    return;

  if (status->live_size < policy->live_size)
    policy->n_futile_follow_ups = 0;
  policy->live_size = status->live_size;

  if (policy->n_futile_follow_ups < GC_MAX_FUTILE_FOLLOW_UPS)
    {
      policy->n_futile_follow_ups++;
      policy->full_owed_at = now + GC_FOLLOW_UP_DELAY;
    }
}

static gboolean
has_come (Choice *choice, gint64 time)
{
  if (time > choice->now)
    choice->plan.wake_at = MIN (choice->plan.wake_at, time);

  return time <= choice->now;
}

/* Takes @work if @duration, with a quarter to spare, fits. */
static gboolean
offer (Choice *choice, GcWork work, gint64 duration)
{
  if (!has_come (choice, choice->policy->retries[work].at))
    return FALSE;

  choice->plan.work = work;
  choice->plan.ready = choice->room >= MAX (duration + duration / 4, GC_MIN_ROOM);
  choice->plan.cramped = !choice->plan.ready;

  return choice->plan.ready;
}

/* A full collection cannot do without its two pauses. One that fits nowhere settles for a gap
 * nearly as long as the best that it has seen, and in the end for any. */
static gboolean
offer_pause (Choice *choice, GcWork work, gint64 duration)
{
  GcPolicy *policy = choice->policy;

  if (offer (choice, work, duration))
    return TRUE;
  if (choice->room < GC_MIN_ROOM || choice->now < policy->retries[work].at)
    return FALSE;

  if (policy->cramped_since == GC_NEVER)
    {
      policy->cramped_since = choice->now;
      policy->best_room = 0;
    }
  policy->best_room = MAX (policy->best_room, choice->room);

  if (!has_come (choice, policy->cramped_since + GC_PATIENCE))
    return FALSE;
  if (choice->room < policy->best_room / 4 * 3 &&
      !has_come (choice, policy->cramped_since + 2 * GC_PATIENCE))
    return FALSE;

  return offer (choice, work, 0);
}

static gboolean
offer_scavenge (Choice *choice)
{
  return offer (choice, GC_WORK_SCAVENGE,
                gc_speeds_predict_scavenge (&choice->policy->speeds, choice->status->young_size));
}

/* Whether the next idle period would be too late: because the nursery fills before it, or because
 * the pause would have outgrown a slice by then. */
static gboolean
scavenge_is_due (const GcPolicy *policy, const GcStatus *status)
{
  gsize next_size = status->young_size + policy->burst + policy->burst / 2;

  return status->young_size >= MIN (MIN_YOUNG_SIZE, status->nursery_size / 4 + 1) &&
         (next_size >= status->nursery_size ||
          gc_speeds_predict_scavenge (&policy->speeds, next_size) > GC_SLICE);
}

/* Ahead of allocation, so that the marking can be over before the limit is reached. */
static gboolean
is_near_limit (const GcStatus *status)
{
  gsize base = MIN (status->live_size, status->old_limit);

  return status->old_size > base + (status->old_limit - base) / 4 * 3;
}

/* The helpers report no events, so their share of the marking is estimated. */
static gint64
next_affordable_start (const GcPolicy *policy)
{
  gint64 marking = gc_speeds_predict_marking (&policy->speeds, policy->marked_size);

  return MAX (policy->started_at +
                  GC_SPACING * (policy->other_cost + MAX (policy->marking_cost, marking)),
              policy->surveys_paid_at - GC_SURVEY_CREDIT);
}

/* One that a partial survey has asked for has a share of its own, and credit for one more. */
static gint64
next_affordable_whole (const GcPolicy *policy)
{
  gint64 spacing = GC_SPACING * policy->whole_cost;

  return MIN (policy->whole_ended_at + spacing,
              policy->whole_is_wanted ? policy->hurry_paid_at - spacing : GC_NEVER);
}

/* With @scope, unless a whole survey is affordable. */
static gboolean
offer_start (Choice *choice, GcScope scope)
{
  const GcPolicy *policy = choice->policy;
  gboolean is_whole = policy->pressure_awaits_full || choice->now >= next_affordable_whole (policy);

  choice->plan.scope = is_whole ? GC_SCOPE_WHOLE : scope;
  return offer_pause (choice, GC_WORK_START, gc_speeds_predict_start (&policy->speeds));
}

static gboolean
choose_collection (Choice *choice)
{
  GcPolicy *policy = choice->policy;
  const GcStatus *status = choice->status;
  gint64 owed_at;

  if (status->is_empty)
    {
      policy->full_owed_at = GC_NEVER;
      policy->whole_is_owed = policy->pressure_awaits_full = FALSE;
    }

  if (policy->full_owed_at != GC_NEVER && is_near_limit (status))
    return offer_start (choice, GC_SCOPE_GROWTH);

  owed_at =
      MIN (policy->full_owed_at, policy->whole_is_owed ? next_affordable_whole (policy) : GC_NEVER);
  if (owed_at == GC_NEVER || !has_come (choice, owed_at))
    return FALSE;
  if (policy->pressure_awaits_full || has_come (choice, next_affordable_start (policy)))
    return offer_start (choice, GC_SCOPE_PARTIAL);

  /* While a large heap waits for its turn, recent garbage can be had cheaply. */
  return status->young_size > 0 && has_come (choice, policy->scavenged_at + GC_ACTIVITY_DELAY) &&
         offer_scavenge (choice);
}

static gboolean
choose_reduction (Choice *choice)
{
  GcPolicy *policy = choice->policy;

  /* The collection comes first, since it frees what is to be handed back. */
  if (policy->pressure_awaits_full)
    return FALSE;

  if (policy->compaction_owed && choice->status->fragmented &&
      (policy->under_pressure || has_come (choice, policy->busy_at + GC_LONG_REST)))
    return offer (choice, GC_WORK_COMPACT, GC_SLICE);

  return policy->trim_owed &&
         (policy->under_pressure || has_come (choice, policy->busy_at + GC_REST)) &&
         offer (choice, GC_WORK_TRIM, 0);
}

static gboolean
choose_beside_scavenge (Choice *choice)
{
  GcPolicy *policy = choice->policy;
  const GcStatus *status = choice->status;

  /* Before any work that can be cut, which would eat the room that the pause needs. */
  if (status->phase == GC_PHASE_MARK && status->marking_converged &&
      offer_pause (choice, GC_WORK_FINISH,
                   gc_speeds_predict_finish (&policy->speeds, status->unmarked_size)))
    return TRUE;

  if (status->teardown_pending)
    return offer (choice, GC_WORK_TEARDOWN, 0);

  if (status->phase == GC_PHASE_SWEEP)
    return offer (choice, GC_WORK_SWEEP, 0);

  if (status->phase != GC_PHASE_REST)
    return status->marking_has_work && !status->marking_converged &&
           offer (choice, GC_WORK_MARK, 0);

  return choose_collection (choice) || choose_reduction (choice);
}

/* While another thread allocates, a young collection can be due all the time. So the work that one
 * has passed over gets as much time as it took, before the next. */
static gboolean
choose (Choice *choice)
{
  const GcStatus *status = choice->status;

  choice->policy->other_work_waits =
      status->teardown_pending || status->phase != GC_PHASE_REST || is_near_limit (status);
  if (!scavenge_is_due (choice->policy, status))
    return choose_beside_scavenge (choice);
  if (choice->policy->time_owed > 0)
    return choose_beside_scavenge (choice) || offer_scavenge (choice);
  return offer_scavenge (choice) || choose_beside_scavenge (choice);
}

GcPlan
gc_policy_plan (GcPolicy *policy, const GcStatus *status, gint64 now, gint64 room)
{
  Choice choice = { policy, status, now, room, { .wake_at = GC_NEVER } };

  observe_allocation (policy, status->allocated, now, room >= GC_MIN_ROOM);
  observe_teardown (policy, status, now);
  choose (&choice);

  return choice.plan;
}
