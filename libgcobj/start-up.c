/* Sets up the library's layers, on the first use of any of them. */

#include "object/gc-object-private.h"
#include "object/residence.h"
#include "groups/hooks.h"
#include "heap/collector.h"
#include "heap/memory/instance.h"
#include "idle/idle.h"
#include "inspect/inspect.h"
#include "inspect/verifier.h"

static gboolean is_set_up;

void
gc_set_up (void)
{
  gc_instance_facts.object_type = GC_TYPE_OBJECT;
  gc_collector_init ();
  gc_residence_check ();
  gc_verifier_init ();
  gc_groups_init ();
  gc_idle_init ();
  gc_inspect_init ();
  gc_atomic_release (&is_set_up, TRUE);
}

/* Setting up initializes classes, under GLib's lock for that. A once of the library's own would be
 * a second lock, which another thread could take in the opposite order from some class_init. */
void
gc_init (void)
{
  if (!gc_atomic_acquire (&is_set_up))
    g_type_class_ref (GC_TYPE_OBJECT);
}
