#include "idle/wakeup.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define FLAGS (EFD_CLOEXEC | EFD_NONBLOCK)

static int fd = -1;

/* Saves all but the first of a run of signals their system call. */
static gboolean signalled;

/* A child that shared the counter would swallow its parent's signals. The new one starts signalled,
 * since the helpers that were to signal it are gone. */
static void
renew_in_child (void)
{
  int renewed = eventfd (1, FLAGS);

  if (renewed < 0 || renewed == fd)
    return;

  dup3 (renewed, fd, O_CLOEXEC);
  close (renewed);
}

void
gc_wakeup_init (void)
{
  fd = eventfd (0, FLAGS);
  if (fd < 0)
    g_error ("Cannot create the collector's wake-up descriptor: %s", g_strerror (errno));

  pthread_atfork (NULL, NULL, renew_in_child);
}

int
gc_wakeup_get_fd (void)
{
  return fd;
}

void
gc_wakeup_signal (void)
{
  if (!__atomic_exchange_n (&signalled, TRUE, __ATOMIC_SEQ_CST))
    eventfd_write (fd, 1);
}

void
gc_wakeup_acknowledge (void)
{
  eventfd_t count;

  /* In this order: a signal in between is dropped, but the caller has yet to look. */
  eventfd_read (fd, &count);
  __atomic_store_n (&signalled, FALSE, __ATOMIC_SEQ_CST);
}
