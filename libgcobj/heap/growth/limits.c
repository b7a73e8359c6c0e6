#include "heap/growth/limits.h"

#include "heap/base/events.h"
#include "heap/base/hooks.h"
#include "heap/growth/sizing.h"
#include "heap/growth/throttle.h"
#include "heap/memory/page.h"
#include "heap/memory/usage.h"

/* A shorter step says little about the speed of marking. */
#define MIN_TIMED_STEP ((gsize) 64 * 1024)

/* The backlog of teardown at which other threads are slowed down. */
#define THROTTLING_BACKLOG ((gsize) 64 * 1024)

/* Allocation that dies young uses up the headroom too, more slowly, so that marking always ends. */
#define ALLOCATION_PER_HEADROOM 8

#define FIRST_NURSERY_SIZE ((gsize) 1024 * 1024)

static gsize nursery_size = FIRST_NURSERY_SIZE;
static gsize fixed_nursery_size;
static gsize aged_size;
static guint n_lasting_nurseries; /* in a row */
static guint n_tenures_due;
static gboolean is_workers_burst; /* a worker had filled the last nursery that was emptied */
static gsize live_size;
static gsize condemned_size;
static double old_survival;
static gsize spare_size_wanted = FIRST_NURSERY_SIZE;
static double marking_speed = 1; /* bytes in a nanosecond */

static struct
{
  gsize old_size;
  gsize total_size;
  guint64 allocated;
} at_start;

void
gc_limits_fix_nursery_size (gsize bytes)
{
  fixed_nursery_size = bytes;
  gc_usage_poll_soon ();
}

static gsize
at_least_zero (gssize bytes)
{
  return MAX (bytes, 0);
}

gsize
gc_limits_old_size (void)
{
  return gc_usage_old_size () + at_least_zero (gc_usage_external_size ());
}

gsize
gc_limits_live_size (void)
{
  return live_size + at_least_zero (gc_usage_external_floor ());
}

gsize
gc_limits_old_limit (void)
{
  gsize live = gc_limits_live_size ();
  gsize limit = gc_sizing_old_limit (live, old_survival, gc_pages_get_max_size ());

  /* What went to teardown keeps its slots for another cycle, which should not follow at once. */
  return CLAMP (live + condemned_size + (limit - live) / 4 * 3, limit, limit + (limit - live) / 2);
}

gsize
gc_limits_nursery_limit (void)
{
  return fixed_nursery_size != 0 ? fixed_nursery_size : nursery_size;
}

gsize
gc_limits_spare_size_wanted (void)
{
  return gc_atomic_load (&spare_size_wanted);
}

gsize
gc_limits_size_being_marked (void)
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
                 growth + gc_sizing_headroom (live_size) + 2 * gc_limits_nursery_limit ());
}

/* Idle time or a request means that the burst of allocation that survived so well is over, unless
 * it is a worker's: that one has all its collections in idle time. */
static void
forget_burst (void)
{
  GcCause cause = gc_events_get_cause ();

  if (cause == GC_CAUSE_REQUEST || (cause == GC_CAUSE_IDLE && !is_workers_burst))
    n_lasting_nurseries = n_tenures_due = 0;
}

static gsize
empty_nursery (void)
{
  forget_burst ();
  update_spare_size ();
  return gc_usage_reset_young ();
}

void
gc_limits_note_scavenge (gsize survived, gsize aged)
{
  gsize size = empty_nursery ();
  gsize examined = size + aged_size;

  aged_size = aged;

  /* A collection that came early says little about a full nursery, but a worker has no others. */
  if (size >= nursery_size / 2)
    nursery_size = gc_sizing_nursery (nursery_size, (double) survived / (double) size,
                                      gc_hooks_loop_is_running (), gc_pages_get_max_size ());
  else if (!is_workers_burst)
    return;

  n_lasting_nurseries = gc_sizing_has_lasted (survived, examined) ? n_lasting_nurseries + 1 : 0;
  n_tenures_due = gc_sizing_n_tenures (n_lasting_nurseries);
}

void
gc_limits_note_tenure (void)
{
  empty_nursery ();
  aged_size = 0;
}

void
gc_limits_note_start (void)
{
  at_start.old_size = gc_usage_old_size ();
  at_start.total_size = gc_limits_old_size ();
  at_start.allocated = gc_usage_allocated ();
}

void
gc_limits_note_finish (gsize survived, gsize marked)
{
  live_size = survived;
  condemned_size = marked - survived;
  old_survival = (double) survived / (double) MAX (at_start.old_size, 1);
  gc_usage_reset_floor ();
  update_spare_size ();
}

void
gc_limits_note_step (gsize bytes, gint64 duration_ns)
{
  if (bytes >= MIN_TIMED_STEP && duration_ns > 0)
    marking_speed += ((double) bytes / (double) duration_ns - marking_speed) / 4;
}

void
gc_limits_shrink (void)
{
  nursery_size = MIN (nursery_size, GC_MIN_NURSERY_SIZE);
  gc_usage_poll_soon ();
}

double
gc_limits_headroom_used (void)
{
  gsize size = gc_limits_old_size ();
  gsize grown = size - MIN (size, at_start.total_size);
  guint64 churned = (gc_usage_allocated () - at_start.allocated) / ALLOCATION_PER_HEADROOM;

  return (double) MAX (grown, churned) /
         (double) gc_sizing_headroom (at_start.total_size -
                                      MIN (at_start.total_size, condemned_size));
}

void
gc_limits_note_progress (gsize backlog, gboolean is_marking)
{
  static gboolean has_backlog;
  gsize max_size = gc_pages_get_max_size ();
  gsize limit = max_size != 0 ? MIN (max_size / 1024, THROTTLING_BACKLOG) : THROTTLING_BACKLOG;

  /* Until all of it is gone, since idle time starts no full collection before that. */
  has_backlog = backlog > (has_backlog ? 0 : limit);
  gc_throttle_set (has_backlog || (is_marking && gc_limits_headroom_used () >= 1));
}

double
gc_limits_marking_speed (void)
{
  return marking_speed;
}

gboolean
gc_limits_take_tenure (void)
{
  is_workers_burst = gc_usage_workers_young_size () >= GC_MIN_NURSERY_SIZE / 2;
  forget_burst ();
  if (n_tenures_due == 0 || fixed_nursery_size != 0)
    return FALSE;

  n_tenures_due--;
  return TRUE;
}
