/* Whole collections, for a caller that waits. */

#include "heap/base/world.h"
#include "heap/collector-private.h"
#include "heap/growth/limits.h"
#include "heap/memory/region.h"
#include "heap/teardown/teardown.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

/* A dispose can make garbage without end, so only rounds that shrink the heap are unlimited. */
#define MAX_ROUNDS_THAT_MAY_NOT_SHRINK 4

#define N_TRIES_FOR_MEMORY 64

static gboolean
is_marking (void)
{
  GcPhase phase = gc_collector_get_phase ();

  return phase == GC_PHASE_SURVEY || phase == GC_PHASE_MARK;
}

static void
tear_down_all (void)
{
  while (gc_collector_may_run_user_code () && !gc_collector_tear_down (GC_NO_DEADLINE))
    gc_world_yield ();
}

/* Returns FALSE after @n_tries pauses that had to be put off. */
static gboolean
finish_marking (GcPermit permit, guint n_tries)
{
  while (is_marking () && !gc_collector_conclude (permit))
    if (n_tries-- == 0)
      return FALSE;
    else
      gc_world_yield ();
  return TRUE;
}

/* A collection that is under way does not find what has died since its start, so it is only got out
 * of the way. */
static gboolean
mark_and_sweep (GcPermit permit, guint n_tries)
{
  for (;;)
    {
      if (!finish_marking (permit, n_tries))
        return FALSE;

      /* Pending garbage is a root, and candidates keep the groups out of the next collection. */
      if (permit == GC_MAY_RUN_CODE && n_tries == G_MAXUINT)
        tear_down_all ();
      if (gc_collector_start ())
        break;
      if (n_tries != G_MAXUINT && n_tries-- == 0)
        return FALSE;
      gc_world_yield ();
    }

  if (!finish_marking (permit, n_tries))
    return FALSE;
  gc_collector_sweep (GC_NO_DEADLINE);
  return TRUE;
}

void
gc_collector_collect_young (void)
{
  GcCause cause = gc_events_set_cause (GC_CAUSE_REQUEST);

  while (!gc_collector_scavenge ())
    gc_world_yield ();
  tear_down_all ();

  gc_events_set_cause (cause);
  gc_collector_safe_point ();
}

static void
hand_memory_back (void)
{
  while (gc_collector_get_phase () == GC_PHASE_REST && !gc_collector_compact (GC_NO_DEADLINE))
    gc_world_yield ();
  gc_collector_trim (GC_NO_DEADLINE);

#ifdef __GLIBC__
  malloc_trim (0);
#endif
}

/* Teardown drops references that no tracer explained, and leaves the slots of finalized residents;
 * another round gets those. */
void
gc_collector_collect_full (gboolean compact)
{
  GcCause cause = gc_events_set_cause (GC_CAUSE_REQUEST);
  guint n_rounds = 0;

  for (;;)
    {
      GcStatus before, after;
      guint64 n_finalized;

      mark_and_sweep (GC_MAY_RUN_CODE, G_MAXUINT);

      gc_collector_get_status (&before);
      n_finalized = gc_teardown_get_counts ().n_finalized;
      tear_down_all ();
      n_finalized = gc_teardown_get_counts ().n_finalized - n_finalized;
      gc_collector_get_status (&after);

      if (after.n_released == before.n_released && n_finalized == 0)
        break;
      if ((n_finalized == 0 || after.allocated != before.allocated) &&
          ++n_rounds == MAX_ROUNDS_THAT_MAY_NOT_SHRINK)
        break;
    }

  if (compact)
    hand_memory_back ();
  while (gc_region_discard_one (gc_limits_spare_size_wanted ()))
    ;

  gc_events_set_cause (cause);
  gc_collector_safe_point ();
}

gboolean
gc_collector_collect_for_memory (GcPermit permit)
{
  GcCause cause = gc_events_set_cause (GC_CAUSE_ALLOCATION);
  gboolean has_collected;

  if (gc_teardown_is_running ())
    permit = GC_MAY_NOT_RUN_CODE;

  has_collected = !gc_collector_is_busy () && mark_and_sweep (permit, N_TRIES_FOR_MEMORY);
  if (has_collected && permit == GC_MAY_RUN_CODE)
    gc_collector_tear_down (GC_NO_DEADLINE);
  if (has_collected)
    gc_collector_compact (GC_NO_DEADLINE);

  gc_events_set_cause (cause);
  return has_collected && gc_teardown_backlog () == 0;
}
