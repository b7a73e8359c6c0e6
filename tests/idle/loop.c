#include "loop.h"

static int least_timeout;
static gboolean has_arrived;

gpointer
new_old_cycle (TestFate *fate)
{
  gpointer node = node_new_ring (TEST_TYPE_RESIDENT, 1, fate);

  collect_full ();

  return node;
}

GcStatus
get_status (void)
{
  GcStatus status;

  gc_collector_get_status (&status);

  return status;
}

static int
watchful_poll (GPollFD *fds, guint n_fds, int timeout)
{
  int n_ready = g_poll (fds, n_fds, 0);

  if (n_ready != 0)
    return n_ready;

  if (least_timeout < 0)
    has_arrived = timeout < 0 && get_status ().phase == GC_PHASE_REST;
  else
    has_arrived = timeout < 0 || timeout >= least_timeout;

  return has_arrived ? 0 : g_poll (fds, n_fds, timeout);
}

void
iterate_until_dozing (int milliseconds)
{
  least_timeout = milliseconds;
  has_arrived = FALSE;

  g_main_context_set_poll_func (NULL, watchful_poll);
  while (!has_arrived)
    g_main_context_iteration (NULL, TRUE);
  g_main_context_set_poll_func (NULL, NULL);
}

void
iterate_until_asleep (void)
{
  iterate_until_dozing (-1);
}
