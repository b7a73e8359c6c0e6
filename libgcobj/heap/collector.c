/* The phases of a collection, and the pauses in which they change. */

#include "heap/allocate.h"
#include "heap/collector-private.h"
#include "heap/sweeping/compactor.h"
#include "heap/base/debug.h"
#include "heap/fork.h"
#include "heap/young/generations.h"
#include "heap/teardown/guard.h"
#include "heap/marking/mark-phase.h"
#include "heap/memory/poison.h"
#include "heap/young/scavenger.h"
#include "heap/memory/store-space.h"
#include "heap/marking/suspects.h"
#include "heap/sweeping/sweeper.h"
#include "heap/teardown/teardown.h"
#include "heap/sweeping/trimmer.h"

const GcGroupHooks *gc_group_hooks;

static GcPhase phase;
static gboolean is_in_survey_step;
static int n_inhibitors;
static guint64 n_young_collections, n_full_collections;

static const GcLoopHooks *loop_hooks;
static void (*safe_point_hook) (void);
static void (*verifier) (GcCheckpoint checkpoint);

static void
note_activity (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  if (hooks != NULL)
    hooks->note_activity ();
}

void
gc_collector_init (void)
{
  gc_debug_init ();
  gc_poison_init ();
  gc_allocate_init ();
  gc_guests_init ();
  gc_store_space_init ();
  gc_fork_init ();
  gc_world_report_activity (note_activity);
}

void
gc_set_group_hooks (const GcGroupHooks *hooks)
{
  gc_group_hooks = hooks;
}

void
gc_collector_set_loop_hooks (const GcLoopHooks *hooks)
{
  gc_atomic_release (&loop_hooks, hooks);
}

void
gc_collector_set_safe_point_hook (void (*func) (void))
{
  safe_point_hook = func;
}

void
gc_collector_set_verifier (void (*func) (GcCheckpoint checkpoint))
{
  verifier = func;
}

void
gc_collector_checkpoint (GcCheckpoint checkpoint)
{
  if G_UNLIKELY (verifier != NULL)
    verifier (checkpoint);
}

void
gc_collector_safe_point (void)
{
  if (safe_point_hook != NULL && gc_collector_may_run_user_code ())
    safe_point_hook ();
}

void
gc_collector_wake (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  if (hooks != NULL)
    hooks->wake ();
}

gboolean
gc_collector_loop_is_running (void)
{
  const GcLoopHooks *hooks = gc_atomic_acquire (&loop_hooks);

  return hooks != NULL && hooks->is_running ();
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
      gc_atomic_set (&gc_pace.next_poll[GC_MAY_RUN_CODE], 0);
      if (!gc_world_is_heap_thread ())
        gc_collector_wake ();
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
  };
  gc_pacer_fill_status (status);

  if (phase == GC_PHASE_SURVEY || phase == GC_PHASE_MARK)
    {
      gsize size = gc_pacer_size_being_marked ();

      status->unmarked_size = size - MIN (size, gc_marking_marked_size ());
      status->marking_converged = phase == GC_PHASE_MARK && gc_marking_has_converged ();
      status->marking_has_work =
          phase == GC_PHASE_SURVEY ? may_run_code : gc_marking_needs_heap_thread ();
    }
}

/* The wait for entered threads is part of the pause, so the event begins before it. */
static gboolean
begin_pause (GcEvent *event, GcWork work)
{
  *event = gc_event_begin (work);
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

  event.examined = gc_pacer_young_size ();
  aged_size = gc_scavenge (&event);
  gc_pacer_note_scavenge (event.survived, aged_size);
  n_young_collections++;
  end_pause (&event);
  return TRUE;
}

static void
tenure_all (GcEvent *event)
{
  gc_pools_retire_buffers ();
  gc_collector_checkpoint (GC_CHECKPOINT_BEFORE);
  event->examined = gc_pacer_young_size ();
  gc_generations_tenure_all ();
  gc_pacer_note_tenure ();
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
gc_collector_start (void)
{
  GcEvent event;

  if (phase == GC_PHASE_SURVEY || phase == GC_PHASE_MARK || !begin_pause (&event, GC_WORK_START))
    return FALSE;

  gc_sweeper_finish ();
  gc_compactor_stop ();
  tenure_all (&event);
  gc_pacer_note_start ();
  gc_world_report_activity (note_activity);
  gc_marking_prepare ();

  phase = gc_suspects_begin () ? GC_PHASE_SURVEY : GC_PHASE_MARK;
  if (phase == GC_PHASE_MARK)
    {
      gc_marking_begin ();
      gc_marking_delegate ();
    }
  end_pause (&event);
  return TRUE;
}

/* Returns FALSE if the pause had to be put off. */
static gboolean
step_survey (gint64 deadline)
{
  GcEvent event = gc_event_begin (GC_WORK_SURVEY);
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
          gc_marking_begin ();
          gc_marking_delegate ();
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

  event.examined = gc_marking_step (deadline, budget);
  gc_marking_delegate ();
  gc_world_resume ();
  if (event.examined == 0)
    return;

  gc_event_end (&event);
  gc_pacer_note_step (event.examined, event.duration_ns);
  gc_pacer_note_progress ();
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
  return phase == GC_PHASE_MARK && gc_marking_has_converged ();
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
      gc_marking_begin ();
    }

  gc_pools_retire_buffers ();
  gc_marking_finish (&event);
  gc_pacer_note_finish (event.survived);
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
gc_collector_sweep (gint64 deadline)
{
  GcEvent event = gc_event_begin (GC_WORK_SWEEP);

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
      GcEvent event = gc_event_begin (GC_WORK_TEARDOWN);

      if (gc_teardown_step (deadline))
        {
          gc_event_end (&event);
          gc_pacer_note_progress ();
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
  GcEvent event = gc_event_begin (GC_WORK_TRIM);
  gboolean is_done;

  gc_pacer_shrink ();
  is_done = gc_trimmer_step (deadline, gc_collector_get_phase () == GC_PHASE_REST);
  gc_event_end (&event);
  return is_done;
}

void
gc_collector_poll (void)
{
  if (gc_world_is_heap_thread () && !gc_teardown_is_running ())
    gc_pacer_poll (GC_MAY_RUN_CODE);
}
