/* Sets up the library's layers, on the first use of any of them. */

#include <dlfcn.h>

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

/* Two copies would register the same types. The first leaves its file's name for the other. */
static void
check_for_other_copy (void)
{
  static const char key[] = "gcobj-first-copy";
  GQuark quark = g_quark_from_string (key);
  const char *first = g_type_get_qdata (G_TYPE_OBJECT, quark);
  Dl_info info;
  const char *own = dladdr (key, &info) ? info.dli_fname : "the program";

  if (first == NULL)
    {
      g_type_set_qdata (G_TYPE_OBJECT, quark, (gpointer) g_intern_string (own));
      return;
    }

  g_critical ("Two copies of libgcobj are loaded, from %s and from %s. A process can use only one: "
              "remove the other, or have both users link the same shared library.",
              first, own);
}

/* Loading the library does nothing else. The priority puts this before the constructors of a
 * program that links the archive. */
__attribute__ ((constructor (101))) static void
on_load (void)
{
  check_for_other_copy ();
  gc_set_start_up_hook (start_up);
}
