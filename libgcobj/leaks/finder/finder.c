/* Makes a report, inside the program. It loads libgcobj for its tracers alone: nothing is watched,
 * so a collection would have nothing to free. */
#include <dlfcn.h>
#include <gio/gio.h>

#include "inspect/capture.h"
#include "leaks/finder/groups.h"
#include "leaks/finder/liveness.h"
#include "leaks/protocol.h"
#include "toolkits/inspection.h"

/* Neither sys.path nor sys.modules is changed. `path` has the folders to try first. */
static const char load_extension[] =
    "import sys, builtins as __builtins__\n"
    "if 'gi' in sys.modules:\n"
    "    native = sys.modules.get('_gcobj_native')\n"
    "    if native is None:\n"
    "        import _frozen_importlib as loading, _frozen_importlib_external as files\n"
    "        folders = path.decode(sys.getfilesystemencoding(), 'surrogateescape').split('\\n')\n"
    "        spec = files.PathFinder.find_spec('_gcobj_native', folders + sys.path)\n"
    "        if spec is None:\n"
    "            raise ImportError('libgcobj was not built for Python %d.%d' % "
    "sys.version_info[:2])\n"
    "        native = loading.module_from_spec(spec)\n"
    "        sys.modules.pop('_gcobj_native', None)\n"
    "    failure = native.start_bridge()\n"
    "    if failure is not None:\n"
    "        raise ImportError('this PyGObject differs in ' + failure)\n";

static const GcObservations *observed;

/* Of the graph that is being captured, if that gets no guesses. */
static GcWeb *early_web;

static gboolean
was_given_reference (const GcHolder *holder)
{
  GcNote note;

  return gc_holder_find_note (holder, observed, &note) && note.has_reference;
}

static gboolean
wants_guesses (const GcHeapGraph *graph, const GArray *nodes)
{
  early_web = gc_web_new (graph, observed);
  if (gc_liveness_leads_to_closed (early_web, nodes))
    g_clear_pointer (&early_web, gc_web_free);
  return early_web == NULL;
}

static GPtrArray *
list_transforms (void)
{
  return observed->list_keys (GC_NOTE_TRANSFORM);
}

static GObject *
get_parent (GObject *object)
{
  const GcTracked *tracked = gc_instances_lookup (observed->instances, object);
  GObject *parent = NULL;

  if (tracked != NULL && g_type_is_a (G_TYPE_FROM_CLASS (tracked->klass), observed->gtk.widget) &&
      !g_type_is_a (G_TYPE_FROM_CLASS (tracked->klass), observed->gtk.menu))
    parent = observed->gtk.get_parent (object);
  return gc_instances_lookup (observed->instances, parent) != NULL ? parent : NULL;
}

/* The folder of the libgcobj that is in use, which may be the program's own. */
static char *
find_library_folder (void)
{
  Dl_info library;

  dladdr (gc_capture_graph, &library);
  return g_path_get_dirname (library.dli_fname);
}

/* Returns whether the program has started the collector itself. */
static gboolean
load_toolkit (GPtrArray *warnings)
{
  g_autofree char *folder = find_library_folder ();
  g_autofree char *name = g_strdup_printf ("libgcobj-gtk%u-1.so.0", observed->gtk.version);
  g_autofree char *installed = g_build_filename (folder, name, NULL);
  g_autofree char *built =
      g_strdup_printf ("%s/toolkits/gtk%u/%s", folder, observed->gtk.version, name);
  gpointer library =
      dlopen (name, RTLD_LAZY | RTLD_NOLOAD)
          ?: dlopen (g_file_test (built, G_FILE_TEST_EXISTS) ? built : installed, RTLD_LAZY);
  __typeof__ (gc_toolkit_start_tracers) *start =
      library != NULL ? dlsym (library, "gc_toolkit_start_tracers") : NULL;

  if (start != NULL)
    return start ();
  g_ptr_array_add (
      warnings,
      g_strdup_printf ("What GTK's own objects hold can only be guessed: %s.", dlerror ()));
  return FALSE;
}

static void
load_python (GPtrArray *warnings)
{
  g_autofree char *folder = find_library_folder ();
  g_autofree char *path =
      g_strdup_printf ("%s/%s\n%s/%s", folder, PYTHON_BUILD_FOLDER, folder, PYTHON_INSTALL_FOLDER);
  g_autofree char *error =
      gc_capture_get_runtime () == NULL ? observed->run_python (load_extension, path) : NULL;

  if (error != NULL)
    g_ptr_array_add (warnings, g_strdup_printf ("Python's objects cannot be followed: %s.", error));
}

static GPtrArray *
find_groups (gboolean is_collecting)
{
  GcWitness witness = { was_given_reference, get_parent, wants_guesses, list_transforms,
                        !observed->is_python };
  GcCaptureRequest request = {
    .with_contents = TRUE,
    .instances = observed->instances,
    .with_holders = TRUE,
    .witness = &witness,
    .stays_locked = TRUE,
  };
  g_autoptr (GcHeapGraph) graph = gc_capture_graph (&request);
  GcWeb *web = g_steal_pointer (&early_web) ?: gc_web_new (graph, observed);
  GPtrArray *groups = gc_leak_groups_find (web, is_collecting);

  gc_web_free (web);
  gc_instances_unlock (observed->instances);
  gc_bridges_unlock ();
  return groups;
}

GC_LEAKS_EXPORT GVariant *
gc_finder_report (const GcObservations *observations)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) groups = NULL;
  GcReport report = { observations->occasion, observations->is_python, observations->gtk.version,
                      .warnings = warnings };

  observed = observations;
  if (observed->gtk.widget == G_TYPE_INVALID)
    groups = g_ptr_array_new ();
  else
    {
      gboolean is_collecting = load_toolkit (warnings);

      load_python (warnings);
      groups = find_groups (is_collecting && gc_capture_get_runtime () != NULL);
    }

  report.groups = groups;
  for (guint i = 0; i < groups->len; i++)
    {
      GcLeakGroup *group = groups->pdata[i];

      /* A test is to leave nothing. Without Python, nothing is watched unless the program asks. */
      group->is_cached &= !g_str_equal (report.occasion, "test");
      group->is_collectable &= gc_capture_get_runtime () != NULL;
      report.n_leaked += group->is_cached ? 0 : group->count;
      report.n_widgets += group->is_cached ? 0 : group->n_widgets;
    }
  return g_variant_new ("(@s@s@su)", g_variant_new_take_string (gc_report_to_text (&report, FALSE)),
                        g_variant_new_take_string (gc_report_to_text (&report, TRUE)),
                        g_variant_new_take_string (gc_report_to_json (&report)), report.n_leaked);
}
