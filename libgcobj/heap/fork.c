#include "heap/fork.h"

#include <pthread.h>

#include "heap/base/helpers.h"
#include "heap/base/world.h"
#include "heap/marking/mark-phase.h"
#include "heap/memory/store-space.h"
#include "heap/sweeping/sweeper.h"

/* In the order in which the locks nest. */
static void
prepare (void)
{
  gc_world_before_fork ();
  gc_helpers_before_fork ();
  gc_mark_phase_before_fork ();
  gc_store_space_before_fork ();
  gc_worker_buffers_before_fork ();
  gc_sweeper_before_fork ();
  gc_pools_before_fork ();
  gc_pages_before_fork ();
  gc_region_before_fork ();
}

static void
resume (gboolean in_child)
{
  gc_region_after_fork ();
  gc_pages_after_fork ();
  gc_pools_after_fork ();
  gc_sweeper_after_fork ();
  gc_worker_buffers_after_fork ();
  gc_store_space_after_fork ();
  gc_mark_phase_after_fork ();
  gc_helpers_after_fork (in_child);
  gc_world_after_fork (in_child);
}

static void
resume_parent (void)
{
  resume (FALSE);
}

static void
resume_child (void)
{
  resume (TRUE);
}

void
gc_fork_init (void)
{
  pthread_atfork (prepare, resume_parent, resume_child);
}
