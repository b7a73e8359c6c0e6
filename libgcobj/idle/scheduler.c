#include "idle/scheduler.h"

#include "groups/fork-gate.h"
#include "heap/memory/usage.h"
#include "heap/teardown/teardown.h"
#include "idle/debt.h"
#include "idle/idle.h"
#include "idle/memory-monitor.h"
#include "idle/wakeup.h"

static GcPolicy policy;
static GcDebt debt;
static guint64 n_events;
static gboolean thread_was_active;

static void
on_event (const GcEvent *event, gpointer user_data)
{
  GcSurveyReport report;

  n_events++;
  gc_policy_note_event (&policy, event);
  if (event->work == GC_WORK_START)
    gc_debt_note_start (&debt);
  if (event->work == GC_WORK_FINISH)
    gc_debt_note_finish (&debt);
  if (event->work == GC_WORK_FINISH && gc_scope_take_report (&report))
    gc_policy_note_survey (&policy, &report, (event->start_ns + event->duration_ns) / 1000);
}

void
gc_scheduler_init (void)
{
  gc_policy_init (&policy, g_get_monotonic_time ());
  gc_events_listen (on_event, NULL);
}

void
gc_scheduler_note_activity (gint64 now)
{
  gc_policy_note_activity (&policy, now);
}

void
gc_scheduler_note_thread_activity (void)
{
  __atomic_store_n (&thread_was_active, TRUE, __ATOMIC_SEQ_CST);
  gc_wakeup_signal ();
}

GTimeSpan
gc_scheduler_update_debt (gint64 now)
{
  return gc_debt_update (&debt, gc_usage_external_size (), gc_teardown_is_pending (), now);
}

static GcPlan
make_plan (GcStatus *status, gint64 now, gint64 deadline)
{
  gc_collector_get_status (status);

  if (__atomic_exchange_n (&thread_was_active, FALSE, __ATOMIC_SEQ_CST))
    gc_policy_note_activity (&policy, now);
  if (gc_memory_monitor_take_warning ())
    gc_policy_note_pressure (&policy, now);
  gc_policy_note_whole_cost (&policy, gc_scope_predict_whole ());

  return gc_policy_plan (&policy, status, now, deadline > now ? deadline - now : 0);
}

GcPlan
gc_scheduler_plan (gint64 now, gint64 deadline)
{
  GcStatus status;

  return make_plan (&status, now, deadline);
}

static gboolean
start (GcScope scope)
{
  gboolean has_started;

  gc_scope_request (scope);
  has_started = gc_collector_start ();
  gc_scope_request (GC_SCOPE_GROWTH);
  return has_started;
}

/* Returns whether no work of this kind is left. */
static gboolean
perform (const GcPlan *plan, gint64 deadline)
{
  switch (plan->work)
    {
    case GC_WORK_SCAVENGE:
      return gc_collector_empty_nursery ();
    case GC_WORK_START:
      return start (plan->scope);
    case GC_WORK_MARK:
      return gc_collector_step (deadline, G_MAXSIZE);
    case GC_WORK_FINISH:
      return gc_collector_try_to_finish ();
    case GC_WORK_SWEEP:
      return gc_collector_sweep (deadline);
    case GC_WORK_TEARDOWN:
      return gc_collector_tear_down (deadline);
    case GC_WORK_COMPACT:
      return gc_collector_compact (deadline);
    case GC_WORK_TRIM:
      return gc_collector_trim (deadline);
    default:
      g_assert_not_reached ();
    }
}

GcPlan
gc_scheduler_step (gint64 deadline, gint64 slice, GcCause cause)
{
  gint64 now = g_get_monotonic_time ();
  guint64 n_events_before = n_events;
  GcStatus status;
  GcPlan plan = make_plan (&status, now, deadline);
  GcOutcome outcome;

  gc_memory_monitor_consider (status.old_size + status.young_size + status.spare_size);
  if (!plan.ready)
    return plan;

  gc_fork_gate_enter ();
  cause = gc_events_set_cause (cause);
  if (perform (&plan, now + MIN (slice, deadline - now)))
    outcome = GC_OUTCOME_DONE;
  else
    outcome = n_events != n_events_before ? GC_OUTCOME_PROGRESS : GC_OUTCOME_POSTPONED;
  gc_events_set_cause (cause);
  gc_fork_gate_leave ();

  gc_policy_note_outcome (&policy, plan.work, outcome, g_get_monotonic_time ());

  return plan;
}

gboolean
gc_idle_run (gint64 deadline)
{
  static gboolean work_left;
  GcStatus status;
  GcPlan plan;

  /* Another loop's activity cannot be seen, and it has no timer for the policy to set. So the
   * program counts as active all the time, and is owed a collection every GC_ACTIVITY_DELAY. */
  if (!work_left)
    gc_policy_note_activity (&policy, policy.started_at);

  do
    plan = gc_scheduler_step (deadline, GC_MAX_ROOM, GC_CAUSE_IDLE);
  while (plan.ready);

  gc_collector_get_status (&status);
  /* An inhibit stops a survey until the program ends it. */
  work_left =
      plan.cramped || status.teardown_pending ||
      (status.phase == GC_PHASE_SURVEY ? status.marking_has_work : status.phase != GC_PHASE_REST);

  return work_left;
}
