/* Sets up the library's layers, on the first use of any of them. */

#include "gc-object-private.h"
#include "groups/hooks.h"
#include "heap/collector.h"
#include "heap/instance.h"
#include "idle/idle.h"
#include "inspect/inspect.h"
#include "inspect/verifier.h"

void
gc_init (void)
{
  static gsize is_done;

  if (g_once_init_enter (&is_done))
    {
      gc_instance_facts.object_type = GC_TYPE_OBJECT;
      gc_collector_init ();
      gc_verifier_init ();
      gc_groups_init ();
      gc_idle_init ();
      gc_inspect_init ();
      g_once_init_leave (&is_done, TRUE);
    }
}
