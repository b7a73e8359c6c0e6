/* Loads a folder tree into a model full of cycles, again and again from the main loop: first on
 * GcObject, then on plain GObject. Nothing asks for a collection until the reloads are over. */

#include <gcobj.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

#include "scan.h"

#define RELOAD_INTERVAL_MS 20
#define N_ROWS 10
#define MIB (1024.0 * 1024.0)

typedef struct
{
  int reload;
  gsize n_live;
  double grown_mib;
} Row;

typedef struct
{
  const Model *model;
  const char *folder;
  int n_reloads;

  int reload;
  double start_mib;
  GObject *tree;
  ScanReport report;
  Totals totals;
  Row rows[N_ROWS];
  int n_rows;
  GError *error;
} Run;

static double
resident_mib (void)
{
  g_autofree char *statm = NULL;
  const char *second;

  if (!g_file_get_contents ("/proc/self/statm", &statm, NULL, NULL) ||
      (second = strchr (statm, ' ')) == NULL)
    return 0;
  return g_ascii_strtod (second, NULL) * sysconf (_SC_PAGESIZE) / MIB;
}

static gboolean
is_over (const Run *run)
{
  return run->error != NULL || (run->reload > 0 && run->reload == run->n_reloads);
}

static gboolean
reload (gpointer user_data)
{
  Run *run = user_data;
  g_autoptr (GObject) tree = scan_folder (run->folder, run->model, &run->report, &run->error);

  if (tree == NULL)
    return G_SOURCE_REMOVE;

  /* This drops the only reference from outside to the tree before. */
  g_set_object (&run->tree, tree);
  run->totals = measure_tree (run->model, tree);
  g_assert (run->totals.n_entries == run->report.n_entries);

  if (run->n_reloads == 0)
    run->n_reloads = CLAMP (500000 / run->totals.n_entries, 5, 100);
  run->reload++;
  if ((gint64) run->reload * N_ROWS >= (gint64) (run->n_rows + 1) * run->n_reloads)
    run->rows[run->n_rows++] =
        (Row){ run->reload, run->model->count_live (), resident_mib () - run->start_mib };
  return !is_over (run);
}

/* A timeout that repeats would leave no idle time after a reload that outlasts its interval. */
static gboolean
reload_and_rest (gpointer user_data)
{
  if (reload (user_data))
    g_timeout_add (RELOAD_INTERVAL_MS, reload_and_rest, user_data);
  return G_SOURCE_REMOVE;
}

static void
run_model (Run *run)
{
  run->start_mib = resident_mib ();
  g_idle_add (reload_and_rest, run);
  while (!is_over (run))
    g_main_context_iteration (NULL, TRUE);
  g_clear_object (&run->tree);

  if (run->error != NULL)
    {
      g_printerr ("%s: %s\n", g_get_prgname (), run->error->message);
      exit (EXIT_FAILURE);
    }
}

static void
print_folder (const Run *run)
{
  g_autofree char *name = g_filename_display_name (run->folder);
  g_autofree char *size = g_format_size (run->totals.bytes);

  for (char *c = name; *c != '\0'; c++)
    if (g_ascii_iscntrl (*c))
      *c = '?';

  g_print ("%s: %zu entries, %s", name, run->totals.n_entries, size);
  if (run->report.n_unreadable > 0)
    g_print (", %zu unreadable", run->report.n_unreadable);
  g_print ("%s\n\n", run->report.truncated ? " (the rest is left out)" : "");
}

static void
print_table (const Run *managed, const Run *plain)
{
  g_print ("%8s %24s %24s\n", "", "GcObject", "plain GObject");
  g_print ("%8s %12s %11s %12s %11s\n", "reload", "objects", "memory", "objects", "memory");
  for (int i = 0; i < managed->n_rows; i++)
    g_print ("%8d %12zu %+7.1f MiB %12zu %+7.1f MiB\n", managed->rows[i].reload,
             managed->rows[i].n_live, managed->rows[i].grown_mib, plain->rows[i].n_live,
             plain->rows[i].grown_mib);
  g_print ("%8s %12zu %11s %12zu\n\n", "closed", managed->model->count_live (), "",
           plain->model->count_live ());
}

static char *
describe_pauses (GcHeap *heap)
{
  guint64 young, full;
  double median, longest, idle_share;

  g_object_get (heap, "young-collections", &young, "full-collections", &full, "pause-median",
                &median, "pause-max", &longest, "idle-share", &idle_share, NULL);
  return g_strdup_printf ("%" G_GUINT64_FORMAT " young and %" G_GUINT64_FORMAT
                          " full collections, %.0f%% of their work in idle time\n"
                          "pauses: median %.2f ms, longest %.2f ms\n",
                          young, full, idle_share * 100, median, longest);
}

static const char *
parse_arguments (int argc, char **argv, int *n_reloads)
{
  int given = G_MININT;
  const GOptionEntry options[] = {
    { "reloads", 'n', 0, G_OPTION_ARG_INT, &given, "How often to load it (default: by size)", "N" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new ("[FOLDER]");
  g_autoptr (GError) error = NULL;
  const char *problem;

  g_option_context_add_main_entries (context, options, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error))
    problem = error->message;
  else if (given != G_MININT && given < 1)
    problem = "--reloads must be at least 1";
  else if (argc > 2 && !(argc == 3 && g_str_equal (argv[1], "--")))
    problem = "Give one folder at most";
  else
    {
      *n_reloads = MAX (given, 0);
      return argc > 1 ? argv[argc - 1] : DEFAULT_FOLDER;
    }

  g_printerr ("%s: %s (see --help)\n", g_get_prgname (), problem);
  exit (2);
}

int
main (int argc, char **argv)
{
  Run managed = { .model = &managed_model };
  Run plain = { .model = &plain_model };
  g_autofree char *pauses = NULL;

  setlocale (LC_ALL, "");
  managed.folder = plain.folder = parse_arguments (argc, argv, &managed.n_reloads);

  run_model (&managed);
  print_folder (&managed);
  pauses = describe_pauses (gc_heap_get_default ());

  /* Memory that the heap gave back later would count in favour of the plain model. */
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);

  plain.n_reloads = managed.n_reloads;
  run_model (&plain);

  print_table (&managed, &plain);
  g_print ("%s", pauses);
  return EXIT_SUCCESS;
}
