/* The locks that a capture takes. */
#include "heap/base/world.h"
#include "inspect/capture.h"
#include "support.h"

static GcInstances *instances;
static TestGate is_locked;

/* As a fork does, but many times, so that it meets the pause. */
static gpointer
enter_while_locked (gpointer unused)
{
  gc_instances_lock (instances);
  gate_open (&is_locked);
  for (guint i = 0; i < 200; i++)
    {
      g_usleep (500);
      gc_world_enter ();
      gc_world_leave ();
    }
  gc_instances_unlock (instances);
  return NULL;
}

static void
test_lets_a_fork_through (void)
{
  g_autoptr (GObject) object = NULL;
  g_autoptr (GcHeapGraph) graph = NULL;
  GThread *worker;

  gc_heap_get_default ();
  instances = gc_instances_track (TEST_TYPE_FOREIGN, NULL, NULL);
  object = node_new (TEST_TYPE_FOREIGN, NULL);
  worker = g_thread_new ("forker", enter_while_locked, NULL);
  gate_wait (&is_locked);

  graph = gc_capture_graph (&(GcCaptureRequest){ .instances = instances });
  g_thread_join (worker);
  g_assert_cmpuint (graph->nodes->len, >=, 1);

  g_assert_true (gc_instances_try_lock (instances));
  g_assert_nonnull (gc_instances_lookup (instances, object));
  gc_instances_unlock (instances);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/capture/lets-a-fork-through", test_lets_a_fork_through);
  return g_test_run ();
}
