/* The phases of a collection, and the pauses in which they change. */

#include "heap/base/debug.h"
#include "heap/base/events.h"
#include "heap/base/hooks.h"
#include "heap/base/world.h"
#include "heap/collector-private.h"
#include "heap/fork.h"
#include "heap/growth/limits.h"
#include "heap/marking/mark-phase.h"
#include "heap/marking/suspects.h"
#include "heap/memory/poison.h"
#include "heap/memory/store-space.h"
#include "heap/memory/usage.h"
#include "heap/sweeping/compactor.h"
#include "heap/sweeping/sweeper.h"
#include "heap/sweeping/trimmer.h"
#include "heap/teardown/guard.h"
#include "heap/teardown/teardown.h"
#include "heap/young/generations.h"
#include "heap/young/scavenger.h"

#define LAST_STEP_US 250
#define LAST_STEP_SIZE ((gsize) 512 * 1024)

static GcPhase phase;
static __thread gboolean is_in_survey_step; /* so not in the child of a worker's fork */
static int n_inhibitors;
static guint64 n_young_collections, n_full_collections;

static void (*safe_point_hook) (void);

void
gc_collector_init (void)
{
  gc_debug_init ();
  gc_poison_init ();
  gc_pools_init (gc_sweeper_sweep_one);
  gc_guests_init ();
  gc_store_space_init ();
  gc_fork_init ();
  gc_world_report_activity (gc_hooks_note_activity);
}

void
gc_collector_set_safe_point_hook (void (*func) (void))
{
  safe_point_hook = func;
}

void
gc_collector_safe_point (void)
{
  if (safe_point_hook != NULL && gc_collector_may_run_user_code ())
    safe_point_hook ();
}

void
gc_collector_inhibit (void)
{
  g_atomic_int_inc (&n_inhibitors);
}

gboolean
gc_collector_uninhibit (void)
{
  int before;

  do
    before = g_atomic_int_get (&n_inhibitors);
  while (before > 0 && !g_atomic_int_compare_and_exchange (&n_inhibitors, before, before - 1));

  if (before == 1)
    {
      gc_atomic_set (&gc_usage.next_poll[GC_MAY_RUN_CODE], 0);
      if (!gc_world_is_heap_thread ())
        gc_hooks_wake_loop ();
    }
  return before > 0;
}

gboolean
gc_collector_is_busy (void)
{
  return gc_world_is_stopped () || is_in_survey_step;
}

gboolean
gc_collector_may_run_user_code (void)
{
  return g_atomic_int_get (&n_inhibitors) == 0 && !gc_collector_is_busy ();
}

GcPhase
gc_collector_get_phase (void)
{
  if (phase == GC_PHASE_SWEEP && gc_sweeper_is_done ())
    phase = GC_PHASE_REST;
  return phase;
}

void
gc_collector_get_status (GcStatus *status)
{
  gboolean may_run_code = gc_collector_may_run_user_code ();

  *status = (GcStatus){
    .phase = gc_collector_get_phase (),
    .teardown_pending = may_run_code && gc_teardown_is_pending (),
    .fragmented = gc_compactor_is_wanted (),
    .is_empty =
        gc_pages_total_size () == 0 && (gc_group_hooks == NULL || !gc_group_hooks->is_watching ()),
    .backlog = gc_teardown_backlog (),
    .spare_size = gc_region_spare_size (),
    .n_released = gc_teardown_get_counts ().n_released,
    .n_young_collections = n_young_collections,
    .n_full_collections = n_full_collections,
    .young_size = gc_usage_young_size (),
    .nursery_size = gc_limits_nursery_limit (),
    .old_size = gc_limits_old_size (),
    .old_limit = gc_limits_old_limit (),
    .live_size = gc_limits_live_size (),
    .allocated = gc_usage_allocated (),
  };

  if (phase == GC_PHASE_SURVEY || phase == GC_PHASE_MARK)
    {
      status->unmarked_size = gc_mark_phase_unmarked_size ();
      status->marking_converged = phase == GC_PHASE_MARK && gc_mark_phase_has_converged ();
      status->marking_has_work =
          phase == GC_PHASE_SURVEY ? may_run_code : gc_mark_phase_needs_heap_thread ();
    }
}

static GcEvent
begin_event (GcWork work)
{
  GcEvent event = gc_event_begin (work);

  event.is_nested = gc_teardown_is_running ();
  return event;
}

/* The wait for entered threads is part of the pause, so the event begins before it. */
static gboolean
begin_pause (GcEvent *event, GcWork work)
{
  *event = begin_event (work);
  return !gc_collector_is_busy () && gc_world_try_stop ();
}

static void
end_pause (GcEvent *event)
{
  gc_world_resume ();
  gc_event_end (event);
}

gboolean
gc_collector_scavenge (void)
{
  GcEvent event;
  gsize aged_size;

  if (!begin_pause (&event, GC_WORK_SCAVENGE))
    return FALSE;

  event.examined = gc_usage_young_size ();
  aged_size = gc_scavenge (&event);
  gc_limits_note_scavenge (event.survived, aged_size);
  n_young_collections++;
  end_pause (&event);
  return TRUE;
}

static void
tenure_all (GcEvent *event)
{
  gc_pools_retire_buffers ();
  gc_hooks_verify (GC_CHECKPOINT_BEFORE);
  event->examined = gc_usage_young_size ();
  gc_generations_tenure_all ();
  gc_limits_note_tenure ();
}

gboolean
gc_collector_tenure (void)
{
  GcEvent event;

  if (!begin_pause (&event, GC_WORK_TENURE))
    return FALSE;

  tenure_all (&event);
  end_pause (&event);
  return TRUE;
}

gboolean
gc_collector_empty_nursery (void)
{
  return gc_limits_take_tenure () ? gc_collector_tenure () : gc_collector_scavenge ();
}

gboolean
gc_collector_start (void)
{
  GcEvent event;

  if (phase == GC_PHASE_SURVEY || phase == GC_PHASE_MARK || !begin_pause (&event, GC_WORK_START))
    return FALSE;

  gc_sweeper_finish ();
  gc_compactor_stop ();
  tenure_all (&event);
  gc_limits_note_start ();
  gc_world_report_activity (gc_hooks_note_activity);
  gc_mark_phase_prepare ();

  phase = gc_suspects_begin () ? GC_PHASE_SURVEY : GC_PHASE_MARK;
  if (phase == GC_PHASE_MARK)
    {
      gc_mark_phase_begin ();
      gc_mark_phase_delegate ();
    }
  end_pause (&event);
  return TRUE;
}

/* Returns FALSE if the pause had to be put off. */
static gboolean
step_survey (gint64 deadline)
{
  GcEvent event = begin_event (GC_WORK_SURVEY);
  gboolean stopped;

  is_in_survey_step = TRUE;
  if (!gc_group_hooks->probe (deadline))
    {
      is_in_survey_step = FALSE;
      gc_event_end (&event);
      return TRUE;
    }

  gc_group_hooks->lock ();
  stopped = gc_world_try_stop ();
  if (stopped)
    {
      if (gc_group_hooks->survey (deadline))
        {
          phase = GC_PHASE_MARK;
          gc_mark_phase_begin ();
          gc_mark_phase_delegate ();
        }
      gc_world_resume ();
    }
  is_in_survey_step = FALSE;

  /* This may run user code, which may collect. */
  gc_group_hooks->unlock ();
  if (stopped)
    gc_event_end (&event);
  return stopped;
}

static void
step_marking (gint64 deadline, gsize budget)
{
  GcEvent event;

  if (!begin_pause (&event, GC_WORK_MARK))
    return;

  event.examined = gc_mark_phase_step (deadline, budget);
  gc_mark_phase_delegate ();
  gc_world_resume ();
  if (event.examined == 0)
    return;

  gc_event_end (&event);
  gc_limits_note_step (event.examined, event.duration_ns);
  gc_limits_note_progress (gc_teardown_backlog (), phase == GC_PHASE_MARK);
}

static gboolean
may_survey (GcPermit permit)
{
  return permit == GC_MAY_RUN_CODE && gc_collector_may_run_user_code ();
}

gboolean
gc_collector_advance (gint64 deadline, gsize budget, GcPermit permit)
{
  if (phase == GC_PHASE_MARK)
    step_marking (deadline, budget);
  else if (phase == GC_PHASE_SURVEY && may_survey (permit))
    step_survey (deadline);
  return phase == GC_PHASE_MARK && gc_mark_phase_has_converged ();
}

gboolean
gc_collector_step (gint64 deadline, gsize budget)
{
  return gc_collector_advance (deadline, budget, GC_MAY_RUN_CODE);
}

gboolean
gc_collector_conclude (GcPermit permit)
{
  GcEvent event;

  while (phase == GC_PHASE_SURVEY && may_survey (permit))
    if (!step_survey (GC_NO_DEADLINE))
      return FALSE;

  if ((phase != GC_PHASE_SURVEY && phase != GC_PHASE_MARK) || !begin_pause (&event, GC_WORK_FINISH))
    return FALSE;

  if (phase == GC_PHASE_SURVEY)
    {
      gc_suspects_abandon ();
      gc_mark_phase_begin ();
    }

  gc_pools_retire_buffers ();
  gc_mark_phase_finish (&event);
  gc_limits_note_finish (event.survived, gc_mark_phase_marked_size ());
  gc_sweeper_start ();
  gc_sweeper_delegate ();
  gc_guards_make_due ();
  phase = GC_PHASE_SWEEP;
  n_full_collections++;
  end_pause (&event);
  return TRUE;
}

gboolean
gc_collector_finish (void)
{
  return gc_collector_conclude (GC_MAY_RUN_CODE);
}

gboolean
gc_collector_try_to_finish (void)
{
  return gc_collector_advance (g_get_monotonic_time () + LAST_STEP_US, LAST_STEP_SIZE,
                               GC_MAY_NOT_RUN_CODE) &&
         gc_collector_conclude (GC_MAY_NOT_RUN_CODE);
}

gboolean
gc_collector_sweep (gint64 deadline)
{
  GcEvent event = begin_event (GC_WORK_SWEEP);

  if (gc_sweeper_sweep_one ())
    {
      while (!gc_deadline_passed (deadline) && gc_sweeper_sweep_one ())
        ;
      gc_event_end (&event);
    }
  if (deadline == GC_NO_DEADLINE)
    gc_sweeper_finish ();
  return gc_collector_get_phase () != GC_PHASE_SWEEP;
}

gboolean
gc_collector_tear_down (gint64 deadline)
{
  if (gc_teardown_is_pending () && gc_collector_may_run_user_code ())
    {
      GcEvent event = begin_event (GC_WORK_TEARDOWN);

      if (gc_teardown_step (deadline, gc_collector_may_run_user_code))
        {
          gc_event_end (&event);
          gc_limits_note_progress (gc_teardown_backlog (), phase == GC_PHASE_MARK);
        }
    }
  return !gc_teardown_is_pending ();
}

gboolean
gc_collector_compact (gint64 deadline)
{
  GcEvent event;
  gboolean is_done;

  if (gc_collector_get_phase () != GC_PHASE_REST || !begin_pause (&event, GC_WORK_COMPACT))
    return FALSE;

  is_done = gc_compactor_step (deadline);
  end_pause (&event);
  return is_done;
}

gboolean
gc_collector_trim (gint64 deadline)
{
  GcEvent event = begin_event (GC_WORK_TRIM);
  gboolean is_done;

  gc_limits_shrink ();
  is_done = gc_trimmer_step (deadline, gc_collector_get_phase () == GC_PHASE_REST);
  gc_event_end (&event);
  return is_done;
}
