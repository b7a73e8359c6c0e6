/* Retaining paths. */
#include <string.h>

#include "support.h"

static GcRetainingPath *
find (gpointer object, guint n_own_refs)
{
  return gc_heap_find_retaining_path (gc_heap_get_default (), object, n_own_refs);
}

static void
assert_step (GcRetainingPath *path,
             guint step,
             gpointer object,
             GcLinkKind kind,
             const char *name,
             gssize index)
{
  const char *found_name;
  gssize found_index;

  g_assert_cmphex (gc_retaining_path_get_address (path, step), ==, (guintptr) object);
  g_assert_cmpstr (gc_retaining_path_get_type_name (path, step), ==, G_OBJECT_TYPE_NAME (object));
  g_assert_cmpint (gc_retaining_path_get_link (path, step, &found_name, &found_index), ==, kind);
  g_assert_cmpstr (found_name, ==, name);
  g_assert_cmpint (found_index, ==, index);
}

static gpointer
root_of (gpointer object, guint n_own_refs)
{
  g_autoptr (GcRetainingPath) path = find (object, n_own_refs);

  if (path == NULL)
    return NULL;
  return (gpointer) (guintptr) gc_retaining_path_get_address (
      path, gc_retaining_path_get_n_steps (path) - 1);
}

static void
test_fields (GType type)
{
  g_autoptr (GObject) root = node_new (type, NULL);
  gpointer middle = node_take_next (root, node_new (type, NULL));
  g_autoptr (GObject) leaf = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GcRetainingPath) path = NULL;
  g_autofree char *text = NULL;
  g_autofree char *expected = NULL;

  node_set_other (middle, leaf);
  path = find (leaf, 1);

  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, 3);
  assert_step (path, 0, leaf, GC_LINK_NONE, NULL, -1);
  assert_step (path, 1, middle, GC_LINK_FIELD, "other", -1);
  assert_step (path, 2, root, GC_LINK_FIELD, "next", -1);
  g_assert_cmpuint (gc_retaining_path_get_n_root_refs (path), ==, 1);
  g_assert_null (gc_retaining_path_get_label (path, 0));

  text = gc_retaining_path_to_string (path);
  expected = g_strdup_printf ("TestForeign %p\n"
                              "  held by field \"other\" of %s %p\n"
                              "  held by field \"next\" of %s %p\n"
                              "  held by 1 reference that no tracer explains",
                              leaf, g_type_name (type), middle, g_type_name (type), root);
  g_assert_cmpstr (text, ==, expected);
}

static void
test_own_refs (GType type)
{
  g_autoptr (GObject) owner = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GObject) object = node_new (type, NULL);
  g_autoptr (GcRetainingPath) path = NULL;
  g_autofree char *text = NULL;

  g_assert_true (root_of (object, 0) == object);
  g_assert_null (root_of (object, 1));
  g_assert_null (root_of (object, G_MAXUINT));

  node_set_next (owner, object);
  g_assert_true (root_of (object, 0) == object);
  g_assert_true (root_of (object, 1) == owner);
  g_assert_true (root_of (object, 2) == owner);

  /* The library's references for the time of the search do not count either. */
  gc_watch (object);
  g_assert_true (root_of (object, 1) == owner);

  g_object_ref (g_object_ref (object));
  path = find (object, 1);
  text = gc_retaining_path_to_string (path);
  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, 1);
  g_assert_cmpuint (gc_retaining_path_get_n_root_refs (path), ==, 2);
  g_assert_true (g_str_has_suffix (text, "\n  held by 2 references that no tracer explains"));
  g_object_unref (object);
  g_object_unref (object);
}

static void
test_garbage (GType type)
{
  TestFate fates[3] = { 0 };
  gpointer ring = node_new_ring (type, 3, fates);

  g_assert_true (root_of (node_get_next (ring), 0) == ring);
  g_assert_null (root_of (ring, 1));
  assert_alive (&fates[0]);

  g_object_unref (ring);
  collect_full ();
  for (guint i = 0; i < G_N_ELEMENTS (fates); i++)
    assert_dead (&fates[i]);
}

static void
on_changed (void)
{
}

static void
test_handler (void)
{
  g_autoptr (GObject) application = node_new (TEST_TYPE_NODE, NULL);
  GListStore *model = node_take_next (application, g_list_store_new (G_TYPE_OBJECT));
  g_autoptr (GObject) row = node_new (TEST_TYPE_FOREIGN, NULL);
  gulong handler = gc_signal_connect (model, "items-changed", on_changed, row, 0);
  g_autoptr (GcRetainingPath) path = find (row, 1);
  g_autofree char *text = gc_retaining_path_to_string (path);

  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, 3);
  assert_step (path, 1, model, GC_LINK_SIGNAL, "items-changed", -1);
  assert_step (path, 2, application, GC_LINK_FIELD, "next", -1);
  g_assert_nonnull (strstr (text, "held by a handler for \"items-changed\" of GListStore"));

  g_signal_handler_disconnect (model, handler);
  g_assert_null (root_of (row, 1));
}

static void
test_elements (GType type)
{
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);
  g_autoptr (GObject) filler = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GObject) item = node_new (type, NULL);
  g_autoptr (GcRetainingPath) path = NULL;
  GcArray *array = gc_array_new (G_TYPE_OBJECT);

  gc_array_append (array, filler);
  gc_array_append (array, filler);
  gc_array_append (array, item);
  g_list_store_append (store, filler);
  g_list_store_append (store, array);
  g_object_unref (array);
  gc_watch (store);

  path = find (item, 1);
  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, 3);
  assert_step (path, 1, array, GC_LINK_ELEMENT, NULL, 2);
  assert_step (path, 2, store, GC_LINK_ELEMENT, NULL, 1);
}

static void
assert_held_by (gpointer object, gpointer holder, GcLinkKind kind, const char *name)
{
  g_autoptr (GcRetainingPath) path = find (object, 1);

  assert_step (path, 1, holder, kind, name, -1);
}

static void
test_maps (GType type)
{
  g_autoptr (GcMap) by_name = gc_map_new (G_TYPE_STRING, G_TYPE_OBJECT);
  g_autoptr (GcMap) by_object = gc_map_new (G_TYPE_OBJECT, G_TYPE_OBJECT);
  g_autoptr (GObject) named = node_new (type, NULL);
  g_autoptr (GObject) key = node_new (type, NULL);
  g_autoptr (GObject) value = node_new (type, NULL);

  gc_map_insert (by_name, "first", by_object);
  gc_map_insert (by_name, "second", named);
  gc_map_insert_object (by_object, key, value);

  assert_held_by (named, by_name, GC_LINK_KEY, "second");
  assert_held_by (key, by_object, GC_LINK_FIELD, "keys");
  assert_held_by (value, by_object, GC_LINK_FIELD, "values");
}

static void
test_group (void)
{
  g_autoptr (GObject) kept = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GObject) member = node_new (TEST_TYPE_FOREIGN, NULL);
  GcGroup *group = gc_group_new ();

  gc_group_add (group, kept);
  gc_group_add (group, member);
  g_object_unref (group);
  g_assert_true (root_of (member, 1) == kept);
}

/* An entry keeps its value only while something else keeps its key. */
static void
test_weak_map (void)
{
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  g_autoptr (GObject) key = node_new (TEST_TYPE_NODE, NULL);
  gpointer value = node_new (TEST_TYPE_NODE, NULL);

  node_set_next (value, key);
  gc_weak_map_insert (map, key, value);
  g_assert_nonnull (root_of (value, 1));
  g_object_unref (value);
  g_assert_null (root_of (key, 1));
}

static void
test_long (void)
{
  gsize length = scaled (300000, 200);
  g_autoptr (GObject) first = node_new_chain (TEST_TYPE_NODE, length, NULL);
  g_autoptr (GcRetainingPath) path = NULL;
  g_autofree char *text = NULL;
  g_autofree char *gap = g_strdup_printf ("  ... %" G_GSIZE_FORMAT " more steps", length - 40);
  g_auto (GStrv) lines = NULL;
  gpointer last = first;

  while (node_get_next (last) != NULL)
    last = node_get_next (last);
  path = find (last, 0);
  g_assert_cmpuint (gc_retaining_path_get_n_steps (path), ==, length);

  text = gc_retaining_path_to_string (path);
  lines = g_strsplit (text, "\n", -1);
  g_assert_cmpuint (g_strv_length (lines), ==, 42);
  g_assert_cmpstr (lines[20], ==, gap);

  g_clear_object (&first);
  collect_full ();
}

static void
test_odd_name (void)
{
  g_autoptr (GObject) owner = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GObject) object = node_new (TEST_TYPE_FOREIGN, NULL);
  G_GNUC_UNUSED g_autoptr (GcEdge) edge =
      gc_edge_new (owner, "a\"b\n\033\xff\xc3\xa9", object, NULL);
  g_autoptr (GcRetainingPath) path = find (object, 1);
  g_autofree char *text = gc_retaining_path_to_string (path);

  assert_step (path, 1, owner, GC_LINK_FIELD, "a\"b\n\033\uFFFDé", -1);
  g_assert_nonnull (strstr (text, "field \"a\\\"b\\x0a\\x1b\uFFFDé\" of TestForeign"));
}

static gpointer
make_and_drop (gpointer stop)
{
  while (!g_atomic_int_get ((int *) stop))
    {
      g_autoptr (GObject) node = node_new (TEST_TYPE_GUEST, NULL);

      node_take_next (node, node_new (TEST_TYPE_FOREIGN, NULL));
      node_set_name (node, "passing");
      g_thread_yield ();
    }
  return NULL;
}

static void
test_while_objects_die (void)
{
  g_autoptr (GObject) root = node_new (TEST_TYPE_NODE, NULL);
  gpointer child = node_take_next (root, node_new (TEST_TYPE_NODE, NULL));
  int stop = FALSE;
  GThread *thread;

  collect_full ();
  thread = g_thread_new ("churn", make_and_drop, &stop);
  for (guint i = 0; i < 100; i++)
    {
      g_assert_true (root_of (child, 0) == root);
      g_variant_unref (gc_heap_take_census (gc_heap_get_default ()));
      if (i % 10 == 0)
        collect_full ();
    }
  g_atomic_int_set (&stop, TRUE);
  g_thread_join (thread);
}

static void
find_in_tracer (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  expect_critical ("gc_heap_find_retaining_path: called from a tracer*");
  g_assert_null (find (object, 0));
  ++*(int *) user_data;
}

static gpointer
find_on_thread (gpointer object)
{
  return find (object, 0);
}

static void
test_misuse (void)
{
  g_autoptr (GObject) object = G_OBJECT (g_cancellable_new ());
  g_autoptr (GcRetainingPath) path = NULL;
  int n_calls = 0;
  guint tracer = gc_register_tracer (G_TYPE_CANCELLABLE, find_in_tracer, &n_calls, NULL);

  path = find (object, 0);
  g_assert_cmpint (n_calls, ==, 1);
  gc_unregister_tracer (tracer);

  expect_critical ("gc_heap_find_retaining_path: called on a thread that is not the heap*");
  g_assert_null (run_on_thread (find_on_thread, object));
  expect_critical ("*G_IS_OBJECT*");
  g_assert_null (find (NULL, 0));
  expect_critical ("*step < *");
  g_assert_null (gc_retaining_path_get_type_name (path, 1));
  g_test_assert_expected_messages ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/path/fields", test_fields);
  add_gobject_test ("/path/own-refs", test_own_refs);
  add_managed_test ("/path/garbage", test_garbage);
  g_test_add_func ("/path/handler", test_handler);
  add_gobject_test ("/path/elements", test_elements);
  add_gobject_test ("/path/maps", test_maps);
  g_test_add_func ("/path/group", test_group);
  g_test_add_func ("/path/weak-map", test_weak_map);
  g_test_add_func ("/path/odd-name", test_odd_name);
  g_test_add_func ("/path/while-objects-die", test_while_objects_die);
  g_test_add_func ("/path/misuse", test_misuse);
  g_test_add_func ("/path/long", test_long);
  return g_test_run ();
}
