/* The fifth promise: where user code may run, with a main loop, without one, and inhibited. */
#include "support.h"

/* Plain garbage: enough to collect several times, and none of it waits for teardown. */
static void
allocate_a_lot (void)
{
  for (gsize i = 0; i < scaled (10000, 3); i++)
    drop_chain (TEST_TYPE_NODE, scaled (50, 5), NULL);
}

/* With residence off every object waits for teardown, so strings have to fill the nursery. */
static void
fill_the_nursery (void)
{
  g_autoptr (GObject) node = gc_object_new (TEST_TYPE_NODE);
  g_autofree char *text = g_strnfill (4000, 'a');

  for (gsize i = 0; i < scaled (20000, 10); i++)
    {
      text[0] ^= 1;
      node_set_name (node, text);
      if (i % 100 == 0)
        g_object_unref (gc_object_new (TEST_TYPE_NODE));
    }
}

typedef struct
{
  GType type;
  TestFate fates[10];
  gboolean is_in_callback;
  int n_disposed;
} Scene;

static void
check_outside_callback (gpointer object, gpointer data)
{
  Scene *scene = data;

  g_assert_false (scene->is_in_callback);
  g_assert_cmpint (g_main_depth (), ==, 1);
}

static gboolean
make_some_garbage (gpointer data)
{
  Scene *scene = data;

  scene->is_in_callback = TRUE;
  drop_chain (scene->type, G_N_ELEMENTS (scene->fates), scene->fates);
  fill_the_nursery ();
  scene->is_in_callback = FALSE;
  return G_SOURCE_REMOVE;
}

static void
test_loop_tears_down (GType type)
{
  Scene scene = { type };

  for (gsize i = 0; i < G_N_ELEMENTS (scene.fates); i++)
    scene.fates[i] = (TestFate){ .on_dispose = check_outside_callback, .user_data = &scene };
  collect_full ();
  g_idle_add (make_some_garbage, &scene);
  for (gsize i = 0; i < G_N_ELEMENTS (scene.fates); i++)
    iterate_until (NULL, &scene.fates[i].n_finalized, 1);
  assert_all_dead (scene.fates, G_N_ELEMENTS (scene.fates));
}

static gboolean
flood (gpointer data)
{
  Scene *scene = data;

  drop_chain (scene->type, 1, scene->fates);
  for (int i = 0; i < 2000000 && scene->fates[0].n_disposed == 0; i++)
    drop_chain (scene->type, 1, NULL);
  scene->n_disposed = 1;
  g_assert_cmpint (scene->fates[0].n_disposed, ==, 1);
  return G_SOURCE_REMOVE;
}

static void
test_backlog_has_a_limit (GType type)
{
  Scene scene = { type };

  g_idle_add (flood, &scene);
  iterate_until (NULL, &scene.n_disposed, 1);
  collect_full ();
}

static void
test_allocation_drains_without_a_loop (GType type)
{
  TestFate fates[10] = { 0 };

  drop_chain (type, 10, fates);
  for (gsize i = 0; i < scaled (1, 100); i++)
    fill_the_nursery ();
  assert_all_dead (fates, 10);
}

static void
test_bounded_without_a_loop (void)
{
  gsize made = scaled (10000, 3) * scaled (50, 5);

  for (int round = 0; round < 2; round++)
    {
      allocate_a_lot ();
      g_assert_cmpuint (count_instances (TEST_TYPE_NODE), <, made);
    }
  collect_full ();
}

static void
test_inhibit (GType type)
{
  GcHeap *heap = gc_heap_get_default ();
  TestFate fates[10] = { 0 }, unreffed = { 0 };

  gc_heap_inhibit (heap);
  gc_heap_inhibit (heap);
  drop_chain (type, 10, fates);
  fill_the_nursery ();
  gc_heap_uninhibit (heap);
  fill_the_nursery ();
  gc_heap_notify_idle (heap, g_get_monotonic_time () + 10000);
  for (int i = 0; i < 100; i++)
    g_main_context_iteration (NULL, FALSE);
  assert_all_alive (fates, 10);

  /* That is the caller's own doing, and no surprise. */
  g_object_unref (node_new (type, &unreffed));
  g_assert_cmpint (unreffed.n_disposed, ==, 1);

  gc_heap_uninhibit (heap);
  iterate_until (NULL, &fates[9].n_finalized, 1);
  collect_full ();
  assert_all_dead (fates, 10);
}

static void
test_setters_run_no_user_code (GType type)
{
  g_autoptr (GObject) node = node_new (type, NULL);
  g_autofree char *text = g_strnfill (4000, 'a');
  TestFate fates[10] = { 0 };

  drop_chain (type, 10, fates);
  for (gsize i = 0; i < scaled (20000, 10); i++)
    {
      text[0] ^= 1;
      node_set_name (node, text);
      node_set_next (node, i % 2 ? node : NULL);
    }
  assert_all_alive (fates, 10);
  collect_full ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/surprises/no-loop/drains", test_allocation_drains_without_a_loop);
  g_test_add_func ("/surprises/no-loop/bounded", test_bounded_without_a_loop);
  add_managed_test ("/surprises/setters/run-no-user-code", test_setters_run_no_user_code);
  add_managed_test ("/surprises/loop/tears-down", test_loop_tears_down);
  add_managed_test ("/surprises/loop/backlog-has-a-limit", test_backlog_has_a_limit);
  add_managed_test ("/surprises/loop/inhibit", test_inhibit);
  return g_test_run ();
}
