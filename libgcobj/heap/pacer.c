#include "heap/pacer.h"

#include "heap/base/debug.h"
#include "heap/base/helpers.h"
#include "heap/base/hooks.h"
#include "heap/base/world.h"
#include "heap/collector-private.h"
#include "heap/growth/limits.h"
#include "heap/growth/sizing.h"
#include "heap/growth/throttle.h"
#include "heap/marking/mark-phase.h"
#include "heap/memory/region.h"
#include "heap/memory/usage.h"
#include "heap/sweeping/compactor.h"
#include "heap/sweeping/sweeper.h"
#include "heap/teardown/teardown.h"

/* Allocation between two looks at a collection that is under way, and the time that one may take.
 */
#define POLL_INTERVAL ((gsize) 256 * 1024)
#define STEP_US 400

/* What a running main loop may leave undone before allocation lends a hand. */
#define BACKLOG_LIMIT ((gsize) 256 * 1024)
#define EXTERNAL_BACKLOG_LIMIT ((gsize) 256 * 1024 * 1024)

static gboolean is_incremental = TRUE;
static guint64 backlog_since;
static guint n_polls_without_full;

void
gc_collector_set_incremental (gboolean incremental)
{
  is_incremental = incremental;
}

static gint64
in_us (gint64 duration)
{
  return g_get_monotonic_time () + duration;
}

/* A setter cannot finish a survey, only abandon it, so the next object gets the first chance. */
static gboolean
must_conclude (GcPermit permit)
{
  return gc_limits_headroom_used () >= (permit == GC_MAY_RUN_CODE ? 2 : 3);
}

static void
pace_survey (GcPermit permit)
{
  double used = gc_limits_headroom_used ();

  if (must_conclude (permit))
    gc_collector_conclude (permit);
  else if (!gc_hooks_loop_is_running ())
    /* With no frame to miss, longer steps keep the heap smaller. */
    gc_collector_advance (in_us ((gint64) (STEP_US * (1 + 64 * used))), G_MAXSIZE, permit);
  else if (used >= 0.25)
    gc_collector_advance (in_us ((gint64) (STEP_US * (1 + 8 * used))), G_MAXSIZE, permit);
}

static void
pace_marking (GcPermit permit)
{
  gboolean has_loop = gc_hooks_loop_is_running ();
  double used = gc_limits_headroom_used ();
  gsize done = gc_mark_phase_work_done ();
  gsize due = gc_sizing_marking_due (gc_mark_phase_work_expected (), used,
                                     has_loop || gc_helpers_are_on (GC_JOB_MARK));

  if (used >= 2)
    gc_collector_conclude (permit);
  /* The final pause is the longest, so a main loop gets time to find it a place. */
  else if ((!has_loop || used >= 0.75) && gc_mark_phase_has_converged ())
    gc_collector_try_to_finish ();
  else if (due > done || (!has_loop && gc_mark_phase_needs_heap_thread ()))
    {
      /* Past the headroom a step takes as long as it must to catch up. */
      gint64 step_us = (gint64) (STEP_US * MAX (1, 8 * (used - 0.875)));
      gsize most = (gsize) (gc_limits_marking_speed () * 1000 * (double) step_us);

      gc_collector_advance (in_us (step_us), CLAMP (due - MIN (due, done), POLL_INTERVAL, most),
                            permit);
    }
  else
    gc_mark_phase_hand_over ();
}

static void
pace_rest (GcPermit permit)
{
  if (gc_limits_old_size () >= gc_limits_old_limit ())
    {
      if (gc_collector_start () && !is_incremental)
        gc_collector_conclude (permit);
    }
  else if (gc_compactor_is_wanted () && !gc_hooks_loop_is_running ())
    gc_collector_compact (in_us (STEP_US));
  else
    gc_region_discard_one (gc_limits_spare_size_wanted ());
}

/* A helper that gets no processor must not put the next collection off while the heap grows. */
static void
pace_sweeping (GcPermit permit)
{
  gboolean is_over_limit = gc_limits_old_size () >= gc_limits_old_limit ();

  if (is_over_limit || !gc_helpers_are_on (GC_JOB_SWEEP))
    gc_collector_sweep (in_us (STEP_US / 4));
  if (is_over_limit && !gc_sweeper_sweep_one ())
    pace_rest (permit);
}

static void
pace_full_collection (GcPermit permit)
{
  n_polls_without_full = 0;
  switch (gc_collector_get_phase ())
    {
    case GC_PHASE_REST:
      pace_rest (permit);
      break;
    case GC_PHASE_SURVEY:
      pace_survey (permit);
      break;
    case GC_PHASE_MARK:
      pace_marking (permit);
      break;
    case GC_PHASE_SWEEP:
      pace_sweeping (permit);
      break;
    }
}

static gboolean
backlog_is_over_limit (void)
{
  return gc_teardown_backlog () > BACKLOG_LIMIT ||
         gc_usage_external_size () - gc_usage_external_floor () > (gssize) EXTERNAL_BACKLOG_LIMIT;
}

static void
pace_teardown (GcPermit permit)
{
  if (permit == GC_MAY_NOT_RUN_CODE)
    return;

  if (!gc_hooks_loop_is_running ())
    {
      gc_collector_tear_down (GC_NO_DEADLINE);
      gc_collector_safe_point ();
    }
  else if (gc_teardown_is_pending () && backlog_is_over_limit ())
    /* The steps grow for as long as they do not catch up. */
    gc_collector_tear_down (in_us (
        STEP_US * (gint64) (1 + (gc_usage_allocated () - backlog_since) / GC_MAX_NURSERY_SIZE)));
  else
    backlog_since = gc_usage_allocated ();
}

/* Whether the full collection has to have this poll too: large allocations fill the nursery each
 * time. Teardown comes first, since external memory that has died young must not count. */
static gboolean
is_overdue (GcPermit permit)
{
  if (++n_polls_without_full < 2)
    return FALSE;
  if (!gc_hooks_loop_is_running ())
    pace_teardown (permit);
  return TRUE;
}

/* Every kind of work, in the smallest pieces. Full collections get further apart as the heap grows,
 * or the time would be cubic in the number of objects. */
static void
stress (GcPermit permit)
{
  static gsize n_polls;

  gc_collector_scavenge ();
  switch (gc_collector_get_phase ())
    {
    case GC_PHASE_REST:
      if (++n_polls <= gc_usage_old_size () / 1024 &&
          gc_limits_old_size () < gc_limits_old_limit ())
        break;
      n_polls = 0;
      gc_collector_compact (GC_NO_DEADLINE);
      gc_collector_start ();
      break;
    case GC_PHASE_SWEEP:
      gc_collector_sweep (0);
      break;
    default:
      if (gc_collector_advance (0, 1, permit) || must_conclude (permit))
        gc_collector_conclude (permit);
    }
}

static gsize
choose_next_poll (void)
{
  gsize size = gc_atomic_load (&gc_usage.young_size);

  if (gc_debug_flags & GC_DEBUG_STRESS)
    return 0;
  if (size >= gc_limits_nursery_limit ())
    return size + POLL_INTERVAL;
  return MIN (size + POLL_INTERVAL, gc_limits_nursery_limit ());
}

void
gc_pacer_poll_slow (GcPermit offered)
{
  GcPermit permit = offered;
  GcCause cause;

  if (gc_collector_is_busy ())
    return;

  if (gc_teardown_is_running () || !gc_collector_may_run_user_code ())
    permit = GC_MAY_NOT_RUN_CODE;

  cause = gc_events_set_cause (GC_CAUSE_ALLOCATION);
  if G_UNLIKELY (gc_debug_flags & GC_DEBUG_STRESS)
    stress (permit);
  /* One pause for each poll, so that the program runs between them. */
  else if (gc_usage_young_size () < gc_limits_nursery_limit () || !gc_collector_empty_nursery () ||
           is_overdue (permit))
    pace_full_collection (permit);
  pace_teardown (permit);
  gc_events_set_cause (cause);

  gc_atomic_set (&gc_usage.next_poll[GC_MAY_NOT_RUN_CODE], choose_next_poll ());
  gc_atomic_set (&gc_usage.next_poll[offered], choose_next_poll ());
}

void
gc_collector_poll (void)
{
  if (gc_world_is_heap_thread () && !gc_teardown_is_running ())
    gc_pacer_poll (GC_MAY_RUN_CODE);
}
