#include "heap/pacing/pacer.h"

#include "heap/collector-private.h"
#include "heap/sweeping/compactor.h"
#include "heap/base/debug.h"
#include "heap/base/helpers.h"
#include "heap/marking/mark-phase.h"
#include "heap/memory/region.h"
#include "heap/pacing/sizing.h"
#include "heap/teardown/teardown.h"
#include "heap/pacing/throttle.h"
#include "heap/base/world.h"

/* Allocation between two looks at a collection that is under way, and the time that one may take.
 */
#define POLL_INTERVAL ((gsize) 256 * 1024)
#define STEP_US 400

/* What a running main loop may leave undone before allocation lends a hand. */
#define BACKLOG_LIMIT ((gsize) 256 * 1024)
#define EXTERNAL_BACKLOG_LIMIT ((gsize) 256 * 1024 * 1024)

/* And before other threads are slowed down. */
#define THROTTLING_BACKLOG ((gsize) 64 * 1024)

/* Allocation that dies young uses up the headroom too, more slowly, so that marking always ends. */
#define ALLOCATION_PER_HEADROOM 8

#define FIRST_NURSERY_SIZE ((gsize) 1024 * 1024)

GcPace gc_pace;

static gsize others_young_size;
static gsize old_size;
static gssize external_size;
static gssize external_floor; /* the least since the last full collection: the part that lives */

static gsize nursery_size = FIRST_NURSERY_SIZE;
static gsize fixed_nursery_size;
static gsize aged_size;
static guint n_lasting_nurseries; /* in a row */
static guint n_tenures_due;
static gsize live_size;
static gsize condemned_size;
static double old_survival;
static gsize spare_size_wanted = FIRST_NURSERY_SIZE;
static guint64 allocated_before; /* the nursery's present contents */
static gboolean is_incremental = TRUE;
static double marking_speed = 1; /* bytes in a nanosecond */
static guint64 backlog_since;
static guint n_polls_without_full;

static struct
{
  gsize old_size;
  gsize total_size;
  guint64 allocated;
} at_start;

void
gc_collector_set_incremental (gboolean incremental)
{
  is_incremental = incremental;
}

void
gc_collector_fix_nursery_size (gsize bytes)
{
  fixed_nursery_size = bytes;
  gc_pacer_poll_soon ();
}

void
gc_pacer_poll_soon (void)
{
  gc_atomic_set (&gc_pace.next_poll[GC_MAY_NOT_RUN_CODE], 0);
  gc_atomic_set (&gc_pace.next_poll[GC_MAY_RUN_CODE], 0);
}

void
gc_pacer_count_young (gsize bytes)
{
  gsize before;

  if G_LIKELY (gc_world_is_heap_thread_fast ())
    {
      gc_atomic_set (&gc_pace.young_size, gc_pace.young_size + bytes);
      return;
    }

  before = gc_atomic_add (&others_young_size, bytes);
  if (before == 0 || before / GC_MIN_NURSERY_SIZE != (before + bytes) / GC_MIN_NURSERY_SIZE)
    {
      gc_pacer_poll_soon ();
      gc_collector_wake ();
    }
}

gsize
gc_pacer_young_size (void)
{
  return gc_atomic_load (&gc_pace.young_size) + gc_atomic_load (&others_young_size);
}

void
gc_pacer_count_old (gssize bytes)
{
  gc_atomic_add (&old_size, bytes);
}

void
gc_collector_add_external (gssize bytes)
{
  gssize size = gc_atomic_add (&external_size, bytes) + bytes;

  if (bytes > 0)
    gc_pacer_count_young (bytes);
  else if (size < gc_atomic_load (&external_floor))
    gc_atomic_set (&external_floor, size);
}

static gsize
at_least_zero (gssize bytes)
{
  return MAX (bytes, 0);
}

static gsize
total_old_size (void)
{
  return gc_atomic_load (&old_size) + at_least_zero (gc_atomic_load (&external_size));
}

static gsize
total_live_size (void)
{
  return live_size + at_least_zero (gc_atomic_load (&external_floor));
}

static gsize
old_limit (void)
{
  gsize live = total_live_size ();
  gsize limit = gc_sizing_old_limit (live, old_survival, gc_collector_get_max_size ());

  /* What went to teardown keeps its slots for another cycle, which should not follow at once. */
  return CLAMP (live + condemned_size + (limit - live) / 4 * 3, limit, limit + (limit - live) / 2);
}

static gsize
nursery_limit (void)
{
  return fixed_nursery_size != 0 ? fixed_nursery_size : nursery_size;
}

static guint64
allocated (void)
{
  return allocated_before + gc_pacer_young_size ();
}

gsize
gc_pacer_spare_size_wanted (void)
{
  return gc_atomic_load (&spare_size_wanted);
}

gsize
gc_pacer_size_being_marked (void)
{
  return at_start.old_size;
}

/* A page that is handed back and then needed again costs a fault for every few kilobytes. The
 * nursery counts twice, for the copies of its stores. */
static void
update_spare_size (void)
{
  gsize growth = gc_sizing_old_limit (live_size, old_survival, 0) - live_size;

  gc_atomic_set (&spare_size_wanted,
                 growth + gc_sizing_headroom (live_size) + 2 * nursery_limit ());
}

static gsize
empty_nursery (void)
{
  gsize size = gc_atomic_swap (&gc_pace.young_size, 0) + gc_atomic_swap (&others_young_size, 0);

  allocated_before += size;
  update_spare_size ();
  gc_pacer_poll_soon ();
  return size;
}

/* Idle time or a request means that the burst of allocation that survived so well is over. */
static void
forget_burst (void)
{
  if (gc_events_get_cause () != GC_CAUSE_ALLOCATION)
    n_lasting_nurseries = n_tenures_due = 0;
}

void
gc_pacer_note_scavenge (gsize survived, gsize aged)
{
  gsize size = empty_nursery ();
  gsize examined = size + aged_size;

  aged_size = aged;
  forget_burst ();

  /* A collection that came early says little about a full nursery. */
  if (size < nursery_size / 2)
    return;

  nursery_size = gc_sizing_nursery (nursery_size, (double) survived / (double) size,
                                    gc_collector_get_max_size ());
  n_lasting_nurseries = gc_sizing_has_lasted (survived, examined) ? n_lasting_nurseries + 1 : 0;
  n_tenures_due = gc_sizing_n_tenures (n_lasting_nurseries);
}

void
gc_pacer_note_tenure (void)
{
  empty_nursery ();
  aged_size = 0;
  forget_burst ();
}

void
gc_pacer_note_start (void)
{
  at_start.old_size = gc_atomic_load (&old_size);
  at_start.total_size = total_old_size ();
  at_start.allocated = allocated ();
}

void
gc_pacer_note_finish (gsize survived)
{
  live_size = survived;
  condemned_size = gc_marking_marked_size () - survived;
  old_survival = (double) survived / (double) MAX (at_start.old_size, 1);
  gc_atomic_set (&external_floor, gc_atomic_load (&external_size));
  update_spare_size ();
  gc_pacer_poll_soon ();
}

void
gc_pacer_note_step (gsize bytes, gint64 duration_ns)
{
  if (bytes >= POLL_INTERVAL / 4 && duration_ns > 0)
    marking_speed += ((double) bytes / (double) duration_ns - marking_speed) / 4;
}

void
gc_pacer_shrink (void)
{
  nursery_size = MIN (nursery_size, GC_MIN_NURSERY_SIZE);
  gc_pacer_poll_soon ();
}

void
gc_pacer_fill_status (GcStatus *status)
{
  status->young_size = gc_pacer_young_size ();
  status->nursery_size = nursery_limit ();
  status->old_size = total_old_size ();
  status->old_limit = old_limit ();
  status->live_size = total_live_size ();
  status->allocated = allocated ();
}

static gint64
in_us (gint64 duration)
{
  return g_get_monotonic_time () + duration;
}

static double
headroom_used (void)
{
  gsize size = total_old_size ();
  gsize grown = size - MIN (size, at_start.total_size);
  guint64 churned = (allocated () - at_start.allocated) / ALLOCATION_PER_HEADROOM;

  return (double) MAX (grown, churned) /
         (double) gc_sizing_headroom (at_start.total_size -
                                      MIN (at_start.total_size, condemned_size));
}

void
gc_pacer_note_progress (void)
{
  static gboolean has_backlog;
  gsize max_size = gc_collector_get_max_size ();
  gsize limit = max_size != 0 ? MIN (max_size / 1024, THROTTLING_BACKLOG) : THROTTLING_BACKLOG;
  gsize backlog = gc_teardown_backlog ();

  /* Until all of it is gone, since idle time starts no full collection before that. */
  has_backlog = backlog > (has_backlog ? 0 : limit);
  gc_throttle_set (has_backlog ||
                   (gc_collector_get_phase () == GC_PHASE_MARK && headroom_used () >= 1));
}

static gboolean
pace_nursery (void)
{
  if (n_tenures_due == 0 || fixed_nursery_size != 0)
    return gc_collector_scavenge ();

  n_tenures_due--;
  return gc_collector_tenure ();
}

static void
pace_survey (GcPermit permit)
{
  double used = headroom_used ();

  if (used >= 2)
    gc_collector_conclude (permit);
  else if (used >= 0.25 || !gc_collector_loop_is_running ())
    gc_collector_advance (in_us ((gint64) (STEP_US * (1 + 8 * used))), G_MAXSIZE, permit);
}

static void
pace_marking (GcPermit permit)
{
  gboolean has_loop = gc_collector_loop_is_running ();
  double used = headroom_used ();
  gsize done = gc_marking_work_done ();
  gsize due =
      gc_sizing_marking_due (at_start.old_size, used, has_loop || gc_helpers_are_on (GC_JOB_MARK));

  /* The final pause is the longest, so a main loop gets time to find it a place. */
  if (gc_marking_has_converged () ? !has_loop || used >= 0.75 : used >= 2)
    gc_collector_conclude (permit);
  else if (due > done || (!has_loop && gc_marking_needs_heap_thread ()))
    {
      /* Past the headroom a step takes as long as it must to catch up. */
      gint64 step_us = (gint64) (STEP_US * MAX (1, 8 * (used - 0.875)));
      gsize most = (gsize) (marking_speed * 1000 * (double) step_us);

      gc_collector_advance (in_us (step_us), CLAMP (due - MIN (due, done), POLL_INTERVAL, most),
                            permit);
    }
}

static void
pace_rest (GcPermit permit)
{
  if (total_old_size () >= old_limit ())
    {
      if (gc_collector_start () && !is_incremental)
        gc_collector_conclude (permit);
    }
  else if (gc_compactor_is_wanted () && !gc_collector_loop_is_running ())
    gc_collector_compact (in_us (STEP_US));
  else
    gc_region_discard_one (gc_pacer_spare_size_wanted ());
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
      if (!gc_helpers_are_on (GC_JOB_SWEEP))
        gc_collector_sweep (in_us (STEP_US / 4));
      break;
    }
}

static gboolean
backlog_is_over_limit (void)
{
  return gc_teardown_backlog () > BACKLOG_LIMIT ||
         gc_atomic_load (&external_size) - gc_atomic_load (&external_floor) >
             (gssize) EXTERNAL_BACKLOG_LIMIT;
}

static void
pace_teardown (GcPermit permit)
{
  if (permit == GC_MAY_NOT_RUN_CODE)
    return;

  if (!gc_collector_loop_is_running ())
    {
      gc_collector_tear_down (GC_NO_DEADLINE);
      gc_collector_safe_point ();
    }
  else if (gc_teardown_is_pending () && backlog_is_over_limit ())
    /* The steps grow for as long as they do not catch up. */
    gc_collector_tear_down (
        in_us (STEP_US * (gint64) (1 + (allocated () - backlog_since) / GC_MAX_NURSERY_SIZE)));
  else
    backlog_since = allocated ();
}

/* Whether the full collection has to have this poll too: large allocations fill the nursery each
 * time. Teardown comes first, since external memory that has died young must not count. */
static gboolean
is_overdue (GcPermit permit)
{
  if (++n_polls_without_full < 2)
    return FALSE;
  if (!gc_collector_loop_is_running ())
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
      if (++n_polls <= gc_atomic_load (&old_size) / 1024 && total_old_size () < old_limit ())
        break;
      n_polls = 0;
      gc_collector_compact (GC_NO_DEADLINE);
      gc_collector_start ();
      break;
    case GC_PHASE_SWEEP:
      gc_collector_sweep (0);
      break;
    default:
      if (gc_collector_advance (0, 1, permit) || headroom_used () >= 2)
        gc_collector_conclude (permit);
    }
}

static gsize
choose_next_poll (void)
{
  gsize size = gc_atomic_load (&gc_pace.young_size);

  if (gc_debug_flags & GC_DEBUG_STRESS)
    return 0;
  if (size >= nursery_limit ())
    return size + POLL_INTERVAL;
  return MIN (size + POLL_INTERVAL, nursery_limit ());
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
  else if (gc_pacer_young_size () < nursery_limit () || !pace_nursery () || is_overdue (permit))
    pace_full_collection (permit);
  pace_teardown (permit);
  gc_events_set_cause (cause);

  gc_atomic_set (&gc_pace.next_poll[GC_MAY_NOT_RUN_CODE], choose_next_poll ());
  gc_atomic_set (&gc_pace.next_poll[offered], choose_next_poll ());
}
