#include "leaks/command/run.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

/* For what a launcher script has left running to load GTK. */
#define GRACE_PERIOD (5 * G_TIME_SPAN_SECOND)
#define POLL_MILLISECONDS 100

typedef struct
{
  GcMailbox *mailbox;
  pid_t child;           /* 0 once it has ended */
  gboolean was_observed; /* a process with GTK had ended by then */
  gboolean has_descendants;
  int status;
  int last_signal; /* that was passed on */
  gint64 deadline;
} Run;

static int
start (GStrv command, GStrv environment, const sigset_t *mask, pid_t *child)
{
  void (*on_child) (int) = signal (SIGCHLD, SIG_DFL);
  int channel[2], error = 0;

  if (pipe2 (channel, O_CLOEXEC) != 0)
    return errno;

  *child = fork ();
  if (*child == 0)
    {
      (void) signal (SIGCHLD, on_child);
      sigprocmask (SIG_SETMASK, mask, NULL);
      execvpe (command[0], command, environment);
      error = errno;
      _exit (write (channel[1], &error, sizeof error) < 0);
    }

  error = *child < 0 ? errno : 0;
  close (channel[1]);
  if (*child > 0 && read (channel[0], &error, sizeof error) != sizeof error)
    error = 0;
  close (channel[0]);
  return error;
}

/* Returns to how many it was sent. 0 only counts them. */
static guint
signal_observed (const Run *run, int number)
{
  guint count = 0;

  for (guint i = 0; i < run->mailbox->processes->len; i++)
    {
      const GcProcess *process = run->mailbox->processes->pdata[i];

      count += gc_process_is_running (process) && kill (process->pid, number) == 0;
    }
  return count;
}

static void
reap (Run *run)
{
  pid_t pid;
  int status;

  while ((pid = waitpid (-1, &status, WNOHANG)) > 0)
    if (pid == run->child)
      {
        gc_mailbox_read (run->mailbox, FALSE);
        for (guint i = 0; i < run->mailbox->processes->len; i++)
          run->was_observed |= !gc_process_is_running (run->mailbox->processes->pdata[i]);
        run->child = 0;
        run->status = status;
        run->deadline = g_get_monotonic_time () + GRACE_PERIOD;
        if (WIFSIGNALED (status) && !run->was_observed && WTERMSIG (status) == run->last_signal)
          signal_observed (run, run->last_signal);
      }
  run->has_descendants = pid == 0;
}

static void
pass_on (Run *run, const struct signalfd_siginfo *info)
{
  int number = (int) info->ssi_signo;

  /* A request for a report would kill a launcher script. */
  if ((number == SIGUSR1 || number == SIGUSR2) && signal_observed (run, number) > 0)
    return;
  if (run->child == 0)
    run->deadline = 0;

  /* The terminal has signalled the whole group, but for a hang-up to its session's leader. */
  if (info->ssi_code == SI_KERNEL && !(number == SIGHUP && getsid (0) == getpid ()))
    return;
  run->last_signal = number;
  if (run->child != 0)
    kill (run->child, number);
  else
    signal_observed (run, number);
}

/* A launcher script may end before the program that it has started. What a GTK program starts in
 * its turn, such as a browser, is not waited for. */
static gboolean
is_over (const Run *run)
{
  if (run->child != 0)
    return FALSE;
  if (run->was_observed || !run->has_descendants)
    return TRUE;
  if (run->mailbox->processes->len > 0)
    return signal_observed (run, 0) == 0;
  return WIFSIGNALED (run->status) || g_get_monotonic_time () > run->deadline;
}

int
gc_run (GStrv command, GStrv environment, GcMailbox *mailbox, GcReportOutput *output, int *status)
{
  static const int passed[] = { SIGHUP,  SIGINT,  SIGQUIT,  SIGTERM, SIGUSR1,
                                SIGUSR2, SIGALRM, SIGWINCH, SIGCHLD };
  GPollFD sources[] = { { -1, G_IO_IN }, { mailbox->bell, G_IO_IN } };
  Run run = { mailbox };
  sigset_t signals, mask;
  int error;

  sigemptyset (&signals);
  for (gsize i = 0; i < G_N_ELEMENTS (passed); i++)
    sigaddset (&signals, passed[i]);
  sigprocmask (SIG_BLOCK, &signals, &mask);
  sources[0].fd = signalfd (-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
  prctl (PR_SET_CHILD_SUBREAPER, 1);
  error = sources[0].fd < 0 ? errno : start (command, environment, &mask, &run.child);
  (void) signal (SIGPIPE, SIG_IGN);

  while (error == 0 && !is_over (&run))
    {
      struct signalfd_siginfo info;

      g_poll (sources, G_N_ELEMENTS (sources), run.child != 0 ? -1 : POLL_MILLISECONDS);
      gc_mailbox_read (mailbox, FALSE);
      while (read (sources[0].fd, &info, sizeof info) == sizeof info)
        if (info.ssi_signo != SIGCHLD)
          pass_on (&run, &info);
      reap (&run);
      gc_report_output_update (output, mailbox);
    }
  gc_mailbox_read (mailbox, TRUE);
  *status = run.status;
  return error;
}

void
gc_run_exit_like (int status)
{
  sigset_t signals;

  if (!WIFSIGNALED (status))
    exit (WEXITSTATUS (status));

  /* A core of this process would replace the program's. */
  prctl (PR_SET_DUMPABLE, 0);
  (void) signal (WTERMSIG (status), SIG_DFL);
  sigemptyset (&signals);
  sigaddset (&signals, WTERMSIG (status));
  sigprocmask (SIG_UNBLOCK, &signals, NULL);
  (void) raise (WTERMSIG (status));
  exit (128 + WTERMSIG (status));
}
