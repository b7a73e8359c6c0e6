/* The collector's controls. Policy lives elsewhere: in pacer.c for work that allocation forces,
 * and in idle/ for the rest. Unless it says otherwise, a function is for the heap's thread.
 *
 * A deadline is a g_get_monotonic_time() value, or GC_NO_DEADLINE. A step always does a little
 * work, even past its deadline. Work that needs a pause is put off, and reports FALSE, if an
 * entered thread does not leave in time.
 */
#pragma once

#include "heap/base/events.h"
#include "heap/base/hooks.h"

typedef enum
{
  GC_PHASE_REST,
  GC_PHASE_SURVEY, /* the barrier is on; object groups are being surveyed */
  GC_PHASE_MARK,
  GC_PHASE_SWEEP,
} GcPhase;

typedef struct _GcStatus
{
  GcPhase phase;
  gboolean marking_has_work;  /* a step would find work that no helper is going to do */
  gboolean marking_converged; /* only the final pause is left */
  gboolean teardown_pending;  /* and allowed now */
  gboolean fragmented;        /* compaction is under way, or would pay */
  gboolean is_empty;          /* no managed memory and nothing watched */
  gsize backlog;              /* objects waiting for teardown */
  gsize young_size;           /* bytes allocated since the last young collection */
  gsize nursery_size;         /* young_size at which allocation collects */
  gsize old_size;             /* with external sizes */
  gsize old_limit;            /* old_size at which allocation starts a full collection */
  gsize live_size;            /* what the last full collection found alive */
  gsize unmarked_size;        /* while marking: the final pause takes time in proportion to it */
  gsize spare_size;           /* empty pages that gc_collector_trim() would hand back */
  guint64 allocated;          /* bytes, ever */
  guint64 n_released; /* grows when teardown drops a reference, which may leave more garbage */
  guint64 n_young_collections;
  guint64 n_full_collections;
} GcStatus;

GC_PRIVATE_EXPORT void gc_collector_get_status (GcStatus *status);

/* One young collection, in any phase. */
gboolean gc_collector_scavenge (void);

/* The same, or a tenure while young collections find next to nothing dead. */
gboolean gc_collector_empty_nursery (void);

/* Starts a full collection, from rest or from sweeping, which it completes first. It will find
 * everything that is garbage now. */
GC_PRIVATE_EXPORT gboolean gc_collector_start (void);

/* Surveys or marks until @deadline, or for @budget bytes of marking. Returns whether marking has
 * converged. When neither that nor marking_has_work holds, the helpers have the work, and the wake
 * function is called once they are through. */
GC_PRIVATE_EXPORT gboolean gc_collector_step (gint64 deadline, gsize budget);

/* The final pause, with whatever surveying and marking is left. Leads to GC_PHASE_SWEEP. */
GC_PRIVATE_EXPORT gboolean gc_collector_finish (void);

/* The same once marking has converged, unless what the barriers have shaded since the last step
 * takes more than a short one to mark. One cell can lead to most of the heap. */
gboolean gc_collector_try_to_finish (void);

/* These return TRUE when no work of their kind is left. Only teardown runs user code. */
gboolean gc_collector_sweep (gint64 deadline);
GC_PRIVATE_EXPORT gboolean gc_collector_tear_down (gint64 deadline);
gboolean gc_collector_compact (gint64 deadline); /* at rest only */
gboolean gc_collector_trim (gint64 deadline);    /* shrinks the nursery, hands memory back */

/* Whole collections, with their teardown. They wait for entered threads. */
void gc_collector_collect_young (void);
void gc_collector_collect_full (gboolean compact);

/* Any thread. While inhibited, no teardown and no survey runs. Returns FALSE if unbalanced. */
void gc_collector_inhibit (void);
gboolean gc_collector_uninhibit (void);

/* Any thread. Counts memory outside the heap toward the next collections. */
GC_PRIVATE_EXPORT void gc_collector_add_external (gssize bytes);

/* Collects if allocation has made it due, as the allocation of an object does, so it may run user
 * code. Does nothing on another thread. */
GC_PRIVATE_EXPORT void gc_collector_poll (void);

/* Whether the heap's thread, which asks, is in no pause and not inhibited. */
gboolean gc_collector_may_run_user_code (void);

/* @func is called after collections, at points where teardown may run. */
void gc_collector_set_safe_point_hook (void (*func) (void));

void gc_collector_set_loop_hooks (const GcLoopHooks *hooks);

/* Settings; any thread. A max size of 0 means no limit. */
void gc_collector_set_max_size (gsize bytes);
gsize gc_collector_get_max_size (void);
void gc_collector_set_n_helpers (guint n_helpers);
guint gc_collector_get_n_helpers (void);

/* For benchmarks and tests. With @incremental off, allocation runs each full collection in one
 * pause. A fixed nursery size of 0 lets it adapt again. */
GC_PRIVATE_EXPORT void gc_collector_set_incremental (gboolean incremental);
GC_PRIVATE_EXPORT void gc_collector_fix_nursery_size (gsize bytes);

void gc_collector_init (void);
