#include "leaks/observer/occasions.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <glib/gstdio.h>
#include <pthread.h>
#include <signal.h>

#include "leaks/observer/notes.h"
#include "leaks/observer/observer.h"
#include "leaks/observer/python.h"
#include "leaks/observer/sites.h"
#include "leaks/protocol.h"

/* For the main loop to come round, and then for the report, before a fatal signal takes its course.
 */
#define GRACE_SECONDS 2
#define REPORT_SECONDS 60

static char *folder;
static pid_t process;
static pthread_t gtk_thread;

static enum {
  RUNNING,
  LOOP_ENDED, /* any further iteration shows that it was not the main loop */
  QUITTING,
  FINISHED,
} state;

static guint loop_depth;
static gboolean has_loop_ended;
static GHashTable *last_windows; /* the sites of those that have been the last one before */

static volatile sig_atomic_t is_report_wanted, fatal_signal;
static timer_t watchdog;

/* A forked child has a copy of the parent's widgets, and says nothing of them. */
static gboolean
is_observing (void)
{
  return folder != NULL && pthread_equal (pthread_self (), gtk_thread) && getpid () == process;
}

static char *
build_path (const char *suffix)
{
  return g_strdup_printf ("%s/%d.%s", folder, (int) process, suffix);
}

/* If the command has ended, so has its folder, and nobody is told. */
static void
send_file (const char *suffix, gconstpointer data, gsize size)
{
  g_autofree char *path = build_path (suffix);
  g_autofree char *bell = g_build_filename (folder, GC_LEAKS_BELL, NULL);
  int fd;

  g_file_set_contents_full (path, data, (gssize) size, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL);
  fd = open (bell, O_RDWR | O_NONBLOCK | O_CLOEXEC);
  if (fd >= 0)
    {
      G_GNUC_UNUSED gssize n_written = write (fd, "", 1);

      close (fd);
    }
}

static void
report (const char *occasion, const char *suffix, GObject *last_window)
{
  int saved_errno = errno;
  g_autoptr (GVariant) result = g_file_test (folder, G_FILE_TEST_IS_DIR)
                                    ? gc_observer_report (occasion, 0, last_window)
                                    : NULL;

  if (result != NULL)
    send_file (suffix, g_variant_get_data (result), g_variant_get_size (result));
  errno = saved_errno;
}

static void
begin_to_quit (GObject *last_window)
{
  if (state == RUNNING)
    report ("quit", "quit", last_window);
  if (state != FINISHED)
    state = QUITTING;
}

void
gc_occasions_go_on (void)
{
  g_autofree char *path = NULL;

  if ((state != LOOP_ENDED && state != QUITTING) || !is_observing ())
    return;
  state = RUNNING;
  path = build_path ("quit");
  g_unlink (path);
}

/* A program that shows one window after another pays for one needless report, and its last window
 * then counts like the others. */
void
gc_occasions_close_last (GObject *window, const GcSite *made_at)
{
  if (is_observing () && g_hash_table_add (last_windows, (gpointer) made_at))
    begin_to_quit (window);
}

void
gc_occasions_enter_loop (void)
{
  if (is_observing () && loop_depth++ == 0 && g_main_depth () == 0)
    {
      gc_occasions_go_on ();
      gc_occasions_catch_signals ();
    }
}

void
gc_occasions_leave_loop (void)
{
  if (!is_observing () || --loop_depth > 0 || g_main_depth () > 0 || state != RUNNING ||
      has_loop_ended || g_application_get_default () != NULL || !gc_observer_has_closed_widgets ())
    return;
  has_loop_ended = TRUE;
  report ("quit", "quit", NULL);
  state = LOOP_ENDED;
}

static gboolean
on_shutdown (GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer unused)
{
  if (is_observing ())
    begin_to_quit (NULL);
  return TRUE;
}

static void
die_of (int number)
{
  (void) signal (number, SIG_DFL);
  kill (getpid (), number);
}

static void
finish (void)
{
  if (!is_observing ())
    return;
  begin_to_quit (NULL);
  state = FINISHED;
  if (fatal_signal != 0)
    die_of (fatal_signal);
}

static void
on_exit_handler (gpointer function)
{
  gc_notes_add ((GcNote){ GC_NOTE_EXIT, (guintptr) function, .site = gc_site_here (0) });
}

static void
set_watchdog (int seconds)
{
  timer_settime (watchdog, 0, &(struct itimerspec){ .it_value.tv_sec = seconds }, NULL);
}

/* A fatal signal often comes twice, to the process group and through the command, so only the
 * watchdog cuts the wait short. */
static void
on_signal (int number, siginfo_t *info, void *context)
{
  struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = number };
  int saved_errno = errno;
  struct sigaction current;

  /* The program has put a handler of its own in front, and that calls the one before it. */
  if (sigaction (number, NULL, &current) != 0 || current.sa_sigaction != on_signal)
    return;

  if (getpid () != process || state == FINISHED || info->si_code == SI_TIMER)
    die_of (number);
  else if (number == SIGUSR1 || number == SIGUSR2)
    is_report_wanted = TRUE;
  else if (fatal_signal == 0)
    {
      if (timer_create (CLOCK_MONOTONIC, &event, &watchdog) != 0)
        die_of (number);
      set_watchdog (GRACE_SECONDS);
      fatal_signal = number;
    }
  g_main_context_wakeup (NULL);
  errno = saved_errno;
}

void
gc_occasions_catch_signals (void)
{
  static const int numbers[] = { SIGUSR1, SIGUSR2, SIGHUP, SIGINT, SIGTERM };
  struct sigaction action = { .sa_sigaction = on_signal, .sa_flags = SA_RESTART | SA_SIGINFO };
  struct sigaction previous;

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    if (is_observing () && sigaction (numbers[i], NULL, &previous) == 0 &&
        previous.sa_handler == SIG_DFL)
      sigaction (numbers[i], &action, NULL);
}

static gboolean
check_signals (GSource *source)
{
  if (state == LOOP_ENDED)
    gc_occasions_go_on ();
  return (is_report_wanted || fatal_signal != 0) && is_observing ();
}

static gboolean
prepare_signals (GSource *source, int *timeout)
{
  return check_signals (source);
}

static gboolean
dispatch_signals (GSource *source, GSourceFunc callback, gpointer user_data)
{
  static guint n_reports;
  g_autofree char *suffix = g_strdup_printf ("%u.signal", ++n_reports);

  if (fatal_signal != 0)
    {
      set_watchdog (REPORT_SECONDS);
      finish ();
      fatal_signal = 0;
    }
  else
    {
      is_report_wanted = FALSE;
      report ("signal", suffix, NULL);
    }
  return G_SOURCE_CONTINUE;
}

void
gc_occasions_start (const char *path)
{
  static GSourceFuncs funcs = { prepare_signals, check_signals, dispatch_signals };
  g_autoptr (GSource) source = g_source_new (&funcs, sizeof (GSource));

  folder = g_strdup (path);
  process = getpid ();
  gtk_thread = pthread_self ();
  last_windows = g_hash_table_new (NULL, NULL);

  g_source_set_priority (source, G_PRIORITY_HIGH);
  g_source_set_static_name (source, "gcobj-leaks");
  g_source_attach (source, NULL);
  gc_occasions_catch_signals ();

  g_type_class_ref (G_TYPE_APPLICATION);
  g_signal_add_emission_hook (g_signal_lookup ("shutdown", G_TYPE_APPLICATION), 0, on_shutdown,
                              NULL, NULL);
  gc_python_observe_exit (on_exit_handler, finish);
  (void) atexit (finish);
  send_file ("started", program_invocation_short_name, strlen (program_invocation_short_name));
}
