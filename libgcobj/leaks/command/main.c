/* gcobj-leaks: runs a program with the observer, and prints what that reports. */
#include <errno.h>
#include <locale.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "leaks/command/run.h"
#include "leaks/protocol.h"

/* As env(1) and timeout(1) have them. */
#define EXIT_USAGE 2
#define EXIT_OWN_FAILURE 125
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

typedef struct
{
  char *output;
  gboolean is_json;
  int error_exitcode;
  GStrv command;
} Options;

static const char summary[] =
    "Runs a GTK 4 or GTK 3 program as it is. When it quits, lists the widgets that were closed "
    "and\n"
    "are still alive, what holds them, and the line that made each reference.";

static const char description[] =
    "Use the program as usual, and open and close what you suspect a few times.\n"
    "For a report while it runs, send SIGUSR1 to gcobj-leaks or to the program.\n"
    "The exit status is the program's. See gcobj-leaks(1).\n";

G_GNUC_NORETURN static void
refuse (const char *message)
{
  gc_complain ("%s", message);
  gc_complain ("usage: gcobj-leaks [--output FILE] [--json] [--error-exitcode N] -- COMMAND...");
  exit (EXIT_USAGE);
}

static void
parse_options (Options *options, int argc, char **argv)
{
  gboolean wants_version = FALSE;
  const GOptionEntry entries[] = {
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output,
      "Write the report to FILE, not to standard error", "FILE" },
    { "json", 0, 0, G_OPTION_ARG_NONE, &options->is_json, "Write it as JSON" },
    { "error-exitcode", 0, 0, G_OPTION_ARG_INT, &options->error_exitcode,
      "Exit with N if any widget has leaked", "N" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &wants_version, "Show the version" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new ("-- COMMAND...");
  g_autoptr (GError) error = NULL;

  g_option_context_set_summary (context, summary);
  g_option_context_set_description (context, description);
  g_option_context_set_strict_posix (context, TRUE);
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error))
    refuse (error->message);
  if (wants_version)
    {
      g_print ("gcobj-leaks %s\n", VERSION);
      exit (EXIT_SUCCESS);
    }

  options->command = argv + 1 + (argc > 1 && g_str_equal (argv[1], "--"));
  if (options->command[0] == NULL)
    refuse ("no command was given");
  if (options->error_exitcode < 0 || options->error_exitcode > 255)
    refuse ("--error-exitcode takes a number from 0 to 255");
}

/* Beside this program, as in a build, or where an installation has it. */
static char *
find_preload (GError **error)
{
  g_autofree char *self = g_file_read_link ("/proc/self/exe", error);
  g_autofree char *folder = self != NULL ? g_path_get_dirname (self) : NULL;
  const char *const places[] = { GC_LEAKS_PRELOAD, MODULES_FROM_BINDIR "/" GC_LEAKS_PRELOAD };

  for (gsize i = 0; folder != NULL && i < G_N_ELEMENTS (places); i++)
    {
      g_autofree char *path = g_canonicalize_filename (places[i], folder);

      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&path);
    }
  if (folder != NULL)
    g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_NOENT, "its installation lacks %s/%s", folder,
                 places[1]);
  return NULL;
}

static GStrv
make_environment (const GcMailbox *mailbox, GError **error)
{
  g_autofree char *preload = find_preload (error);
  g_autofree char *link = g_build_filename (mailbox->folder, GC_LEAKS_PRELOAD, NULL);
  const char *others = g_getenv ("LD_PRELOAD");
  g_autofree char *list = NULL;
  const char *path = preload;
  GStrv environment;

  if (preload == NULL)
    return NULL;

  /* LD_PRELOAD has no way to quote its separators. */
  if (strpbrk (path, " :$") != NULL && symlink (preload, link) == 0)
    path = link;
  if (strpbrk (path, " :$") != NULL)
    {
      g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_INVAL,
                   "%s cannot be preloaded: set TMPDIR to a path without spaces or colons",
                   preload);
      return NULL;
    }

  /* A sanitizer's runtime has to come first. */
  list = others != NULL && *others != '\0' ? g_strjoin (":", others, path, NULL) : g_strdup (path);
  environment = g_environ_setenv (g_get_environ (), "LD_PRELOAD", list, TRUE);

  /* What later versions always do. Only malloc() tells where a struct ends. */
  if (glib_check_version (2, 76, 0) != NULL)
    environment = g_environ_setenv (environment, "G_SLICE", "always-malloc", FALSE);
  return g_environ_setenv (environment, GC_LEAKS_FOLDER_VARIABLE, mailbox->folder, TRUE);
}

/* Says why a report is missing, and returns whether the last one of any process has leaks. */
static gboolean
conclude (const Options *options, const GcMailbox *mailbox)
{
  gboolean has_leaks = FALSE;

  if (mailbox->processes->len == 0)
    gc_complain (
        "%s never used GTK 4 or GTK 3, so there is nothing to report. If it only starts the "
        "program in a sandbox, or with a cleared environment, run gcobj-leaks in there.",
        options->command[0]);

  for (guint i = 0; i < mailbox->processes->len; i++)
    {
      const GcProcess *process = mailbox->processes->pdata[i];
      guint n_leaked = 0;

      if (process->last != NULL)
        g_variant_get_child (process->last, 3, "u", &n_leaked);
      has_leaks |= n_leaked > 0;
      if (!process->has_quit)
        gc_complain ("%s (process %d) %s", process->name ?: "?", process->pid,
                     gc_process_is_running (process)
                         ? "is still running, and has made no last report."
                         : "ended without a last report: it crashed, was killed or called _exit(). "
                           "SIGUSR1 gets one before that.");
    }
  return has_leaks;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  Options options = { 0 };
  GcReportOutput *output = NULL;
  GcMailbox *mailbox;
  GStrv environment = NULL;
  int status = 0, failure;

  (void) setlocale (LC_CTYPE, "");
  g_set_prgname ("gcobj-leaks");
  parse_options (&options, argc, argv);

  mailbox = gc_mailbox_new (&error);
  if (mailbox != NULL)
    environment = make_environment (mailbox, &error);
  if (environment != NULL)
    output = gc_report_output_open (options.output, options.is_json, options.command, &error);
  if (output == NULL)
    {
      gc_complain ("%s", error->message);
      g_strfreev (environment);
      g_free (options.output);
      g_clear_pointer (&mailbox, gc_mailbox_free);
      return EXIT_OWN_FAILURE;
    }

  failure = gc_run (options.command, environment, mailbox, output, &status);
  if (failure != 0)
    {
      gc_complain ("cannot run %s: %s", options.command[0],
                   failure == ENOENT ? "not found" : g_strerror (failure));
      status = W_EXITCODE (failure == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN, 0);
    }
  if (!gc_report_output_close (output, mailbox) && status == 0)
    status = W_EXITCODE (EXIT_OWN_FAILURE, 0);
  if (failure == 0 && conclude (&options, mailbox) && options.error_exitcode != 0 &&
      WIFEXITED (status))
    status = W_EXITCODE (options.error_exitcode, 0);

  g_strfreev (environment);
  g_free (options.output);
  gc_mailbox_free (mailbox);
  gc_run_exit_like (status);
}
