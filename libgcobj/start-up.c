/* Sets up the library's layers, on the first use of any of them. */

#include "groups/hooks.h"
#include "heap/collector.h"
#include "idle/idle.h"
#include "inspect/inspect.h"
#include "inspect/verifier.h"
#include "object/gc-object-private.h"
#include "object/residence.h"
#include "probe/measure.h"
#include "tracers/tracers.h"

static void
start_up (void)
{
  gc_collector_init ();
  gc_residence_check ();
  gc_verifier_init ();
  gc_groups_init ();
  gc_measure_init ();
  gc_tracers_init ();
  gc_idle_init ();
  gc_inspect_init ();
}

/* Loading the library does nothing else. The priority puts this before the constructors of a
 * program that links the archive. */
__attribute__ ((constructor (101))) static void
on_load (void)
{
  gc_set_start_up_hook (start_up);
}
