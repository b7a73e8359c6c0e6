/* Paths in random graphs, at random moments of a collection, against distances in a shadow graph.
 */
#include "heap/collector.h"
#include "support.h"

#define N_NODES 40
#define FAR N_NODES

typedef struct
{
  gpointer object;
  int links[2]; /* "next" and "other", or -1 */
  gboolean is_root;
  int distance;
} Shadow;

static void
trace_foreign (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  gc_visitor_visit (visitor, "next", node_get_next (object));
  gc_visitor_visit (visitor, "other", node_get_other (object));
}

static void
build (Shadow *nodes)
{
  const GType types[] = { TEST_TYPE_NODE, TEST_TYPE_RESIDENT, TEST_TYPE_GUEST, TEST_TYPE_FOREIGN };

  for (int i = 0; i < N_NODES; i++)
    {
      nodes[i].object = node_new (types[g_test_rand_int_range (0, G_N_ELEMENTS (types))], NULL);
      nodes[i].is_root = i == 0 || g_test_rand_int_range (0, 15) == 0;
      nodes[i].distance = nodes[i].is_root ? 0 : FAR;
      if (!GC_IS_OBJECT (nodes[i].object))
        gc_watch (nodes[i].object);
    }

  for (int i = 0; i < N_NODES; i++)
    for (int side = 0; side < 2; side++)
      {
        int target = nodes[i].links[side] = MAX (g_test_rand_int_range (-8, N_NODES), -1);

        if (target >= 0)
          (side == 0 ? node_set_next : node_set_other) (nodes[i].object, nodes[target].object);
      }

  for (int i = 0; i < N_NODES; i++)
    if (!nodes[i].is_root)
      g_object_unref (nodes[i].object);
}

static void
measure (Shadow *nodes)
{
  for (int round = 0; round < N_NODES; round++)
    for (int i = 0; i < N_NODES; i++)
      for (int side = 0; side < 2; side++)
        if (nodes[i].links[side] >= 0)
          {
            Shadow *target = &nodes[nodes[i].links[side]];

            target->distance = MIN (target->distance, nodes[i].distance + 1);
          }
}

static gpointer
object_at (GcRetainingPath *path, guint step)
{
  return (gpointer) (guintptr) gc_retaining_path_get_address (path, step);
}

static void
check_path (const Shadow *node)
{
  g_autoptr (GcRetainingPath) path =
      gc_heap_find_retaining_path (gc_heap_get_default (), node->object, 0);

  g_assert_cmpint (gc_retaining_path_get_n_steps (path), ==, node->distance + 1);
  g_assert_cmpuint (gc_retaining_path_get_n_root_refs (path), ==, 1);
  for (int step = 1; step <= node->distance; step++)
    {
      g_autoptr (GObject) held = NULL;
      const char *name;

      gc_retaining_path_get_link (path, step, &name, NULL);
      g_object_get (object_at (path, step), name, &held, NULL);
      g_assert_true (held == object_at (path, step - 1));
    }
}

static void
advance_collector (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  if (g_test_rand_int_range (0, 4) == 0)
    gc_collector_scavenge ();
  else if (status.teardown_pending && g_test_rand_bit ())
    gc_collector_tear_down (0);
  else if (status.phase == GC_PHASE_REST || status.phase == GC_PHASE_SWEEP)
    gc_collector_start ();
  else if (gc_collector_step (0, 1) || g_test_rand_int_range (0, 4) == 0)
    gc_collector_finish ();
}

static void
test_random (void)
{
  guint tracer = gc_register_tracer (TEST_TYPE_FOREIGN, trace_foreign, NULL, NULL);

  for (gsize round = 0; round < scaled (60, 15); round++)
    {
      Shadow nodes[N_NODES];

      build (nodes);
      measure (nodes);
      for (int i = 0; i < N_NODES; i++)
        if (nodes[i].distance < FAR)
          {
            check_path (&nodes[i]);
            advance_collector ();
          }

      for (int i = 0; i < N_NODES; i++)
        if (nodes[i].is_root)
          g_object_unref (nodes[i].object);
      collect_full ();
      g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
    }
  gc_unregister_tracer (tracer);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/path/random", test_random);
  return g_test_run ();
}
