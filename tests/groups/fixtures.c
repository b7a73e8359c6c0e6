#include "fixtures.h"

#include "heap/collector.h"

static void
trace_foreign (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  gc_visitor_visit (visitor, "next", node_get_next (object));
  gc_visitor_visit (visitor, "other", node_get_other (object));
}

void
groups_test_init (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  gc_register_tracer (TEST_TYPE_FOREIGN, trace_foreign, NULL, NULL);
}

GC_DEFINE_FINAL_TYPE (TestBag, test_bag, GC_TYPE_OBJECT)

static void
test_bag_trace (GcObject *object, GcVisitor *visitor)
{
  TestBag *self = TEST_BAG (object);

  for (guint i = 0; self->items != NULL && i < self->items->len; i++)
    gc_visitor_visit (visitor, "item", self->items->pdata[i]);
}

static void
test_bag_dispose (GObject *object)
{
  g_clear_pointer (&TEST_BAG (object)->items, g_ptr_array_unref);
  G_OBJECT_CLASS (test_bag_parent_class)->dispose (object);
}

static void
test_bag_class_init (TestBagClass *klass)
{
  GC_OBJECT_CLASS (klass)->trace = test_bag_trace;
  G_OBJECT_CLASS (klass)->dispose = test_bag_dispose;
}

static void
test_bag_init (TestBag *self)
{
  self->items = g_ptr_array_new_with_free_func (g_object_unref);
}

void
bag_add (gpointer bag, gpointer item)
{
  g_ptr_array_add (TEST_BAG (bag)->items, g_object_ref (item));
}

int
get_value (gpointer node)
{
  int value;

  g_object_get (node, "value", &value, NULL);
  return value;
}

void
add_to_value (gpointer instance, int amount, gpointer data)
{
  g_object_set (data, "value", get_value (data) + amount, NULL);
}

gulong
connect_poked (gpointer instance, gpointer data)
{
  return gc_signal_connect (instance, "poked", G_CALLBACK (add_to_value), data, G_CONNECT_DEFAULT);
}

static void
on_disposed (gpointer fate, GObject *object)
{
  test_fate_record_dispose (fate, object);
}

static void
on_finalized (gpointer fate)
{
  test_fate_record_finalize (fate, NULL);
}

gpointer
follow (gpointer object, TestFate *fate)
{
  g_object_weak_ref (object, on_disposed, fate);
  g_object_set_data_full (object, "fate", fate, on_finalized);
  return object;
}

TestFate *
scene_new_fate (Scene *scene)
{
  TestFate *fate = g_new0 (TestFate, 1);

  g_ptr_array_add (scene->fates, fate);
  return fate;
}

gpointer
scene_follow (Scene *scene, gpointer object)
{
  return follow (object, scene_new_fate (scene));
}

gpointer
scene_new_node (Scene *scene, GType type)
{
  return scene_follow (scene, node_new (type, NULL));
}

void
collect_once (void)
{
  GcStatus before, after;

  /* One may be under way, and one more finds that nothing is left. */
  gc_collector_get_status (&before);
  collect_full ();
  gc_collector_get_status (&after);
  g_assert_cmpuint (after.n_full_collections - before.n_full_collections, <=, 3);
}

static void
assert_whole (const Scene *scene)
{
  for (guint i = 0; i < scene->fates->len; i++)
    assert_alive ((TestFate *) scene->fates->pdata[i]);
}

static void
run_case (const Case *test, gboolean keep)
{
  g_autoptr (GPtrArray) fates = g_ptr_array_new_with_free_func (g_free);
  Scene scene = { fates };
  gpointer handle = test->build (&scene);

  for (int i = 0; keep && i < 2; i++)
    {
      collect_full ();
      assert_whole (&scene);
      test->check (&scene, handle);
    }

  g_object_unref (handle);
  assert_whole (&scene);

  collect_once ();
  g_assert_cmpuint (fates->len, >, 0);
  for (guint i = 0; i < fates->len; i++)
    assert_dead ((TestFate *) fates->pdata[i]);
  if (test->check_freed != NULL)
    test->check_freed (&scene);
}

static void
run_freed (gconstpointer test)
{
  run_case (test, FALSE);
}

static void
run_kept (gconstpointer test)
{
  run_case (test, TRUE);
}

void
add_case (const char *path, Case test)
{
  g_autofree char *freed = g_strconcat (path, "/freed", NULL);
  g_autofree char *kept = g_strconcat (path, "/kept", NULL);

  g_test_add_data_func_full (freed, g_memdup2 (&test, sizeof test), run_freed, g_free);
  g_test_add_data_func_full (kept, g_memdup2 (&test, sizeof test), run_kept, g_free);
}
