/* What the idle source reclaims with no allocation to prompt it: memory after a burst, and the
 * descriptors that a daemon leaks in cycles. */
#include <fcntl.h>
#include <gcobj.h>
#include <unistd.h>

#include "bench.h"

#define RING_SIZE 100

typedef struct
{
  GcObject parent_instance;
  GC_FIELD (gpointer, next);
} Link;

typedef GcObjectClass LinkClass;

GType link_get_type (void);
GC_DEFINE_TYPE (Link, link, GC_TYPE_OBJECT)

static void
link_class_init (LinkClass *klass)
{
  gc_object_class_add_field (klass, "next", GC_TYPE_OBJECT, G_STRUCT_OFFSET (Link, next));
}

static void
link_init (Link *self)
{
}

static Link *
new_ring (gsize size)
{
  Link *first = gc_object_new (link_get_type ());
  Link *last = first;

  for (gsize i = 1; i < size; i++, last = last->next)
    gc_take_field (last, &last->next, gc_object_new (link_get_type ()));
  gc_set_field (last, &last->next, first);

  return first;
}

static gboolean is_asleep;

/* A second without a timeout or a wake-up: no helper is still marking. */
static int
poll_until_asleep (GPollFD *fds, guint n_fds, int timeout)
{
  int n_ready = g_poll (fds, n_fds, timeout < 0 ? 1000 : timeout);

  is_asleep = timeout < 0 && n_ready == 0;

  return n_ready;
}

static void
run_until_asleep (void)
{
  g_main_context_set_poll_func (NULL, poll_until_asleep);
  while (!is_asleep)
    g_main_context_iteration (NULL, TRUE);
}

static const gboolean together = FALSE, scattered = TRUE;

/* A third of the rings survive: the first third, or every third one. */
static void
burst (gconstpointer data)
{
  gboolean is_scattered = *(const gboolean *) data;
  gsize n_survivors = bench_scaled (10000);
  Link **rings = g_new (Link *, 3 * n_survivors);
  double peak_mib;

  for (gsize i = 0; i < 3 * n_survivors; i++)
    rings[i] = new_ring (RING_SIZE);
  peak_mib = bench_resident_mib ();

  for (gsize i = 0; i < 3 * n_survivors; i++)
    if (is_scattered ? i % 3 != 0 : i >= n_survivors)
      g_object_unref (rings[i]);
  g_free (rings);
  run_until_asleep ();

  bench_report ("burst_mib", peak_mib);
  bench_report ("rest_mib", bench_resident_mib ());
  bench_report ("fall_percent", 100 * (1 - bench_resident_mib () / peak_mib));
  bench_check (gc_heap_count_instances (gc_heap_get_default (), link_get_type ()) ==
               n_survivors * RING_SIZE);
}

static guint n_requests, n_open, most_open;
static gint64 closed_ns;

static void
close_descriptor (gpointer fd, GObject *was)
{
  bench_check (close (GPOINTER_TO_INT (fd)) == 0);
  closed_ns = bench_now_ns ();
  n_open--;
}

static gboolean
serve_request (gpointer data)
{
  Link *request = new_ring (2);
  int fd = open ("/dev/null", O_RDONLY | O_CLOEXEC);

  bench_check (fd >= 0);
  n_open++;
  most_open = MAX (most_open, n_open);
  g_object_weak_ref (G_OBJECT (request), close_descriptor, GINT_TO_POINTER (fd));
  g_object_unref (request);

  return --n_requests > 0;
}

static const gsize no_heap = 1, large_heap = 1000000;

static void
serve (gconstpointer n_live)
{
  Link *live = new_ring (bench_scaled (*(const gsize *) n_live));
  gint64 stopped_ns;

  n_requests = bench_scaled (1250);
  g_timeout_add (4, serve_request, NULL);
  while (n_requests > 0)
    g_main_context_iteration (NULL, TRUE);

  stopped_ns = bench_now_ns ();
  run_until_asleep ();
  bench_check (n_open == 0);

  bench_report ("most_descriptors", most_open);
  bench_report ("all_closed_ms", (double) (closed_ns - stopped_ns) / 1e6);
  g_object_unref (live);
}

static const BenchRun runs[] = {
  { "rest/together", burst, &together, 1 },
  { "rest/scattered", burst, &scattered, 1 },
  { "daemon/small-heap", serve, &no_heap, 1 },
  { "daemon/large-heap", serve, &large_heap, 1 },
  {},
};

static const BenchTarget targets[] = {
  { "rest: fall in resident memory (%)", "rest/together:fall_percent", NULL, BENCH_AT_LEAST, 45 },
  { "rest: the same with scattered survivors (%)", "rest/scattered:fall_percent" },
  { "daemon: most descriptors open", "daemon/small-heap:most_descriptors", NULL, BENCH_AT_MOST,
    600 },
  { "daemon: the same beside a million objects", "daemon/large-heap:most_descriptors", NULL,
    BENCH_AT_MOST, 600 },
  { "daemon: last one closed after (ms)", "daemon/large-heap:all_closed_ms" },
  {},
};

int
main (int argc, char **argv)
{
  return bench_main (argc, argv, runs, targets);
}
