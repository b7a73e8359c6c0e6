/* What it costs to load the library and make the first object. This program links GObject alone,
 * and loads startup-module.c. The library needs GIO, which most of its users have loaded anyway. */
#include <dlfcn.h>
#include <glib-object.h>

#include "bench.h"

static void
start_up (gconstpointer data)
{
  GObject *(*make_first_object) (void);
  g_autoptr (GObject) object = NULL;
  double before;
  void *module;

  if (bench_is_variant ("gio-loaded"))
    bench_check (dlopen ("libgio-2.0.so.0", RTLD_LAZY) != NULL);
  g_object_unref (g_object_new (G_TYPE_OBJECT, NULL));
  before = bench_resident_mib ();

  bench_start ();
  module = dlopen (MODULE_PATH, RTLD_LAZY);
  bench_check (module != NULL);
  make_first_object = dlsym (module, "make_first_object");
  object = make_first_object ();
  bench_stop (1);

  bench_report ("growth_mib", bench_resident_mib () - before);
  bench_check (g_type_is_a (G_OBJECT_TYPE (object), g_type_from_name ("GcObject")));
}

int
main (int argc, char **argv)
{
  static const BenchRun runs[] = { { "startup/gio-loaded", start_up },
                                   { "startup/with-gio", start_up },
                                   {} };
  static const BenchTarget targets[] = {
    { "startup: time to the first object", "startup/gio-loaded:time_ms", NULL, BENCH_AT_MOST, 1 },
    { "startup: resident memory", "startup/gio-loaded:growth_mib", NULL, BENCH_AT_MOST, 1 },
    { "startup: time, with loading GIO", "startup/with-gio:time_ms" },
    { "startup: resident memory, with loading GIO", "startup/with-gio:growth_mib" },
    {},
  };

  return bench_main (argc, argv, runs, targets);
}
