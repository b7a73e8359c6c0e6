/* The sixth promise: no recursion on the shape of the graph. The heap gets a thread with a stack so
 * small that a frame for each object would overflow it. */
#include <pthread.h>

#include "support.h"

#define STACK_SIZE (256 * 1024)

static gsize
depth (void)
{
  return scaled (50000, 300);
}

static void
keep_then_drop (GObject *first, gsize n_objects)
{
  make_old ();
  collect_full ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, n_objects);
  g_object_unref (first);
  collect_full ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

static void
test_plain (void)
{
  keep_then_drop (node_new_ring (TEST_TYPE_NODE, depth (), NULL), depth ());
}

static void
test_chain (GType type)
{
  g_autofree TestFate *fates = g_new0 (TestFate, depth ());

  keep_then_drop (node_new_chain (type, depth (), fates), depth ());
  assert_all_dead (fates, depth ());
  for (gsize i = 1; i < depth (); i++)
    g_assert_cmpuint (fates[i - 1].disposed_at, <, fates[i].disposed_at);
}

/* One strongly connected component, as deep from either end. */
static void
test_doubly_linked (GType type)
{
  GObject *first = node_new_chain (type, depth (), NULL);

  for (gpointer node = first; node_get_next (node) != NULL; node = node_get_next (node))
    node_set_other (node_get_next (node), node);
  keep_then_drop (first, depth ());
}

/* Each link is a counted reference, so no collection is involved. */
static void
test_through_foreign_objects (GType type)
{
  GObject *first = node_new (type, NULL);
  gpointer last = first;

  for (gsize i = 1; i < depth (); i++)
    last = node_take_next (last, node_new (i % 2 ? TEST_TYPE_FOREIGN : type, NULL));
  keep_then_drop (first, depth () / 2);
}

static void
keep_next (gpointer object, gpointer location)
{
  *(gpointer *) location = g_object_ref (node_get_next (object));
}

static void
test_revival (GType type)
{
  g_autofree TestFate *fates = g_new0 (TestFate, depth ());
  GObject *kept = NULL;

  fates[0] = (TestFate){ .on_dispose = keep_next, .user_data = &kept };
  drop_chain (type, depth (), fates);
  collect_full ();
  assert_all_alive (fates + 1, depth () - 1);
  keep_then_drop (kept, depth () - 1);
}

static void *
run_tests (void *status)
{
  gc_heap_attach (gc_heap_get_default (), g_main_context_default ());
  *(int *) status = g_test_run ();
  return NULL;
}

int
main (int argc, char **argv)
{
  pthread_attr_t attributes;
  pthread_t thread;
  int status;

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/depth/plain", test_plain);
  add_managed_test ("/depth/chain", test_chain);
  add_managed_test ("/depth/doubly-linked", test_doubly_linked);
  add_managed_test ("/depth/through-foreign-objects", test_through_foreign_objects);
  add_managed_test ("/depth/revival", test_revival);

  pthread_attr_init (&attributes);
  g_assert_cmpint (pthread_attr_setstacksize (&attributes, STACK_SIZE), ==, 0);
  g_assert_cmpint (pthread_create (&thread, &attributes, run_tests, &status), ==, 0);
  pthread_join (thread, NULL);
  pthread_attr_destroy (&attributes);
  return status;
}
