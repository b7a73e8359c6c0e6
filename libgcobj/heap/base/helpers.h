/* The helper threads. A job is an invitation: whoever posts one must be able to do all of its work
 * alone, since there may be no helper, or none that is free. */
#pragma once

#include <glib.h>

/* In order of priority. */
typedef enum
{
  GC_JOB_SCAVENGE,
  GC_JOB_MARK,
  GC_JOB_SWEEP,
  GC_N_JOBS
} GcJob;

/* How many there may be. Any thread. */
void gc_helpers_set_count (guint n_helpers);
guint gc_helpers_get_count (void);

/* Has up to @n_helpers helpers run @func, starting them if need be. Returns whether there is any
 * helper. Any thread. */
gboolean gc_helpers_post (GcJob job, void (*func) (void), guint n_helpers);

/* Takes back the invitations that no helper has taken up. */
void gc_helpers_withdraw (GcJob job);

/* Whether a helper runs the job, or is going to. */
gboolean gc_helpers_are_on (GcJob job);

/* A job that runs beside the mutator asks this often, and returns soon after it says yes. */
gboolean gc_helpers_should_yield (void);

void gc_helpers_before_fork (void);
void gc_helpers_after_fork (gboolean in_child);
