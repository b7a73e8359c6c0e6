/* Where snapshots go, and what a failure leaves. snapshots.js reads what is in them. */
#include <glib/gstdio.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support.h"

static char *directory;

static char *
in_directory (const char *name)
{
  return g_build_filename (directory, name, NULL);
}

static void
empty_directory (void)
{
  g_autoptr (GDir) dir = g_dir_open (directory, 0, NULL);

  for (const char *name; (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *filename = in_directory (name);

      g_assert_no_errno (g_unlink (filename));
    }
}

static guint
count_files (void)
{
  g_autoptr (GDir) dir = g_dir_open (directory, 0, NULL);
  guint n_files = 0;

  while (g_dir_read_name (dir) != NULL)
    n_files++;
  return n_files;
}

static char *
read_file (const char *filename)
{
  char *contents = NULL;

  g_assert_true (g_file_get_contents (filename, &contents, NULL, NULL));
  return contents;
}

static void
assert_fails (const char *filename, int code)
{
  g_autoptr (GError) error = NULL;
  guint n_files = count_files ();

  g_assert_false (gc_heap_write_snapshot (gc_heap_get_default (), filename, 0, &error));
  g_assert_error (error, G_IO_ERROR, code);
  g_assert_nonnull (strstr (error->message, filename));
  g_assert_cmpuint (count_files (), ==, n_files);
}

static void
test_replace (void)
{
  g_autofree char *filename = in_directory ("a.heapsnapshot");
  g_autofree char *contents = NULL;
  GStatBuf status;

  g_assert_true (g_file_set_contents (filename, "older", -1, NULL));
  g_assert_true (gc_heap_write_snapshot (gc_heap_get_default (), filename, 0, NULL));

  contents = read_file (filename);
  g_assert_true (g_str_has_prefix (contents, "{\"snapshot\":"));
  g_assert_no_errno (g_stat (filename, &status));
  g_assert_cmpuint (status.st_mode & 077, ==, 0);
  g_assert_cmpuint (count_files (), ==, 1);
  empty_directory ();
}

static void
test_bad_names (void)
{
  g_autofree char *missing = in_directory ("missing/a.heapsnapshot");
  g_autofree char *fifo = in_directory ("fifo");
  g_autofree char *long_name = g_strnfill (300, 'a');
  g_autofree char *too_long = in_directory (long_name);

  g_assert_no_errno (mkfifo (fifo, 0600));
  assert_fails (missing, G_IO_ERROR_NOT_FOUND);
  assert_fails (fifo, G_IO_ERROR_NOT_REGULAR_FILE);
  assert_fails (directory, G_IO_ERROR_NOT_REGULAR_FILE);
  assert_fails (too_long, G_IO_ERROR_FILENAME_TOO_LONG);
  empty_directory ();
}

static void
test_failure_midway (void)
{
  GObject *ring;
  g_autofree char *filename = NULL;
  g_autofree char *contents = NULL;
  struct rlimit limit;

  if (!in_subprocess (NULL))
    {
      g_test_trap_assert_passed ();
      return;
    }

  ring = node_new_ring (TEST_TYPE_NODE, scaled (10000, 200), NULL);
  filename = in_directory ("a.heapsnapshot");
  g_assert_true (g_file_set_contents (filename, "older", -1, NULL));

  (void) signal (SIGXFSZ, SIG_IGN);
  g_assert_no_errno (getrlimit (RLIMIT_FSIZE, &limit));
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 2000, limit.rlim_max }));
  assert_fails (filename, G_IO_ERROR_FAILED);
  g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &limit));

  contents = read_file (filename);
  g_assert_cmpstr (contents, ==, "older");
  g_object_unref (ring);
}

static void
count_message (const char *domain, GLogLevelFlags level, const char *message, gpointer counter)
{
  g_atomic_int_inc ((int *) counter);
}

/* Returns the second of two snapshots. The library must not have started yet. */
static char *
snapshot_on_signal (const char *options, GMainContext *context)
{
  g_autofree char *setting = g_strconcat (options, ",dir=", directory, NULL);
  g_autofree char *name = g_strdup_printf ("snapshot-files-%d-2.heapsnapshot", (int) getpid ());
  g_autofree char *filename = in_directory (name);
  g_autoptr (GObject) node = NULL;
  int n_written = 0;

  g_set_prgname ("snapshot-files");
  g_setenv ("GCOBJ_SNAPSHOT", setting, TRUE);
  g_log_set_handler ("GcObj", G_LOG_LEVEL_MESSAGE, count_message, &n_written);
  node = node_new (TEST_TYPE_NODE, NULL);
  node_set_name (node, "secret");
  if (context != NULL)
    {
      gc_heap_attach (gc_heap_get_default (), context);
      gc_heap_attach (gc_heap_get_default (), context);
    }

  for (int i = 0; i < 2; i++)
    {
      g_assert_no_errno (raise (SIGUSR2));
      g_assert_cmpuint (count_files (), ==, i);
      iterate_until (context, &n_written, i + 1);
      g_main_context_iteration (NULL, FALSE);
    }
  g_assert_cmpuint (count_files (), ==, 2);
  return read_file (filename);
}

static void
test_signal (void)
{
  if (in_subprocess (NULL))
    {
      g_autofree char *contents = snapshot_on_signal ("USR2", NULL);

      g_assert_nonnull (strstr (contents, "\"TestNode\""));
      g_assert_null (strstr (contents, "secret"));
      return;
    }
  g_test_trap_assert_passed ();
}

static void
test_signal_in_own_context (void)
{
  if (in_subprocess (NULL))
    {
      g_autoptr (GMainContext) context = g_main_context_new ();
      g_autofree char *contents = snapshot_on_signal ("SIGUSR2,strings", context);

      g_assert_nonnull (strstr (contents, "\"secret\""));
      return;
    }
  g_test_trap_assert_passed ();
}

static void
test_bad_setting (gconstpointer setting)
{
  struct sigaction action;

  if (!in_subprocess (NULL))
    {
      g_test_trap_assert_passed ();
      return;
    }

  g_setenv ("GCOBJ_SNAPSHOT", setting, TRUE);
  expect_critical ("GCOBJ_SNAPSHOT=* is ignored: expected USR1*");
  g_object_unref (node_new (TEST_TYPE_NODE, NULL));
  g_test_assert_expected_messages ();
  g_assert_no_errno (sigaction (SIGUSR2, NULL, &action));
  g_assert_true (action.sa_handler == SIG_DFL);
}

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/snapshot/replace", test_replace);
  g_test_add_func ("/snapshot/bad-names", test_bad_names);
  g_test_add_func ("/snapshot/failure-midway", test_failure_midway);
  g_test_add_func ("/snapshot/signal", test_signal);
  g_test_add_func ("/snapshot/signal-in-own-context", test_signal_in_own_context);
  g_test_add_data_func ("/snapshot/bad-signal", "KILL", test_bad_setting);
  g_test_add_data_func ("/snapshot/bad-option", "USR2,fast", test_bad_setting);

  directory = g_dir_make_tmp ("gcobj-snapshots-XXXXXX", NULL);
  status = g_test_run ();
  empty_directory ();
  g_assert_no_errno (g_rmdir (directory));
  return status;
}
