#include "stepper.h"

#include "heap/collector.h"

gboolean
step_collection (gint64 deadline)
{
  GcCause cause = gc_events_set_cause (GC_CAUSE_IDLE);
  GcStatus status;

  gc_collector_get_status (&status);
  if (status.phase == GC_PHASE_SURVEY || status.phase == GC_PHASE_MARK)
    {
      if (status.marking_converged)
        gc_collector_finish ();
      else
        gc_collector_step (deadline, 64);
    }
  else if (status.teardown_pending)
    gc_collector_tear_down (deadline);
  else if (status.phase == GC_PHASE_SWEEP)
    gc_collector_sweep (deadline);
  else
    gc_collector_start ();

  gc_events_set_cause (cause);
  gc_collector_get_status (&status);
  return status.phase != GC_PHASE_REST || status.teardown_pending;
}
