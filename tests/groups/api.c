/* Handlers, edges, groups and tracers outside of any cycle, and their misuse. */
#include "fixtures.h"

static void
test_handler_owns_data (GType type)
{
  TestFate fates[3] = { 0 };
  gpointer emitter = node_new (type, &fates[0]);
  gpointer first = node_new (type, &fates[1]);
  gpointer second = node_new (type, &fates[2]);
  gulong id = connect_poked (emitter, first);

  connect_poked (emitter, second);
  g_object_unref (first);
  g_object_unref (second);
  collect_full ();
  assert_all_alive (fates, 3);

  /* Neither of these waits for a collection. */
  g_signal_handler_disconnect (emitter, id);
  g_assert_cmpint (fates[1].n_disposed, ==, 1);
  g_object_unref (emitter);
  g_assert_cmpint (fates[2].n_disposed, ==, 1);

  collect_full ();
  assert_all_dead (fates, 3);
}

static void
double_value (gpointer data, int amount, gpointer instance)
{
  g_object_set (data, "value", 2 * get_value (data), NULL);
}

static void
test_connect_flags (void)
{
  g_autoptr (GObject) emitter = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GObject) data = node_new (TEST_TYPE_FOREIGN, NULL);

  gc_signal_connect (emitter, "poked", G_CALLBACK (double_value), data,
                     G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  connect_poked (emitter, data);
  g_signal_emit_by_name (emitter, "poked", 5);
  g_assert_cmpint (get_value (data), ==, 10);
  g_assert_cmpuint (g_signal_handlers_disconnect_by_data (emitter, data), ==, 2);
  g_assert_cmpuint (data->ref_count, ==, 1);
}

static gboolean
negate (GBinding *binding, const GValue *from, GValue *to, gpointer data)
{
  g_value_set_int (to, -g_value_get_int (from) * get_value (data));
  return TRUE;
}

static void
test_binding_owns_data (void)
{
  g_autoptr (GObject) source = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GObject) data = g_object_new (TEST_TYPE_FOREIGN, "value", 2, NULL);
  GObject *target = node_new (TEST_TYPE_FOREIGN, NULL);

  gc_bind_property (source, "value", target, "value", G_BINDING_BIDIRECTIONAL, NULL, negate, data);
  g_assert_cmpuint (data->ref_count, ==, 2);
  g_object_set (target, "value", 4, NULL);
  g_assert_cmpint (get_value (source), ==, -8);
  g_object_set (source, "value", 3, NULL);
  g_assert_cmpint (get_value (target), ==, 3);

  g_object_unref (target);
  g_assert_cmpuint (data->ref_count, ==, 1);
}

static int n_cuts;

static void
remove_edge (GObject *owner)
{
  g_assert_nonnull (gc_edge_get_target (g_object_get_data (owner, "edge")));
  n_cuts++;
  g_object_set_data (owner, "edge", NULL);
}

static void
test_edge_cut_func (void)
{
  TestFate fate = { 0 };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, &fate);

  g_object_set_data_full (owner, "edge", gc_edge_new (owner, NULL, owner, remove_edge),
                          gc_edge_free);
  g_object_unref (owner);
  collect_full ();
  g_assert_cmpint (n_cuts, ==, 1);
  assert_dead (&fate);
}

static void
test_edge_outlives_owner (void)
{
  TestFate fate = { 0 };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, NULL);
  gpointer target = node_new (TEST_TYPE_FOREIGN, &fate);
  GcEdge *edge = gc_edge_new (owner, "edge", target, NULL);

  g_object_unref (target);
  g_object_unref (owner);
  collect_full ();
  assert_alive (&fate);
  gc_edge_free (edge);
  assert_dead (&fate);
}

static void
test_group_membership (void)
{
  TestFate fates[2] = { 0 };
  GcGroup *group = gc_group_new ();
  gpointer first = node_new (TEST_TYPE_FOREIGN, &fates[0]);
  gpointer second = node_new (TEST_TYPE_FOREIGN, &fates[1]);

  gc_group_add (group, first);
  gc_group_add (group, first);
  gc_group_add (group, second);
  g_object_unref (second);
  g_assert_true (gc_group_remove (group, first));
  g_assert_false (gc_group_remove (group, first));
  g_object_unref (first);
  assert_dead (&fates[0]);

  collect_full ();
  assert_alive (&fates[1]);
  g_object_unref (group);
  collect_full ();
  assert_dead (&fates[1]);
}

static void
test_live_child_keeps_no_parent (void)
{
  TestFate fates[3] = { 0 };
  gpointer ring = node_new_ring (TEST_TYPE_FOREIGN, 2, fates);
  g_autoptr (GObject) child = node_new (TEST_TYPE_FOREIGN, &fates[2]);

  node_set_other (ring, child);
  gc_watch (ring);
  g_object_unref (ring);
  collect_full ();
  g_assert_cmpint (fates[0].n_finalized + fates[1].n_finalized, ==, 2);
  assert_alive (&fates[2]);
}

static void
trace_data (GObject *object, GcVisitor *visitor, gpointer key)
{
  gc_visitor_visit (visitor, key, g_object_get_data (object, key));
}

static void
own (gpointer owner, const char *key, gpointer target)
{
  g_object_set_data_full (owner, key, g_object_ref (target), g_object_unref);
}

static void
test_tracers_add_up (void)
{
  TestFate fate = { 0 };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, &fate);
  GObject *store = node_take_next (owner, g_list_store_new (G_TYPE_OBJECT));
  guint inherited = gc_register_tracer (G_TYPE_OBJECT, trace_data, g_strdup ("a"), g_free);
  guint of_interface = gc_register_tracer (G_TYPE_LIST_MODEL, trace_data, "b", NULL);

  own (store, "a", owner);
  own (store, "b", owner);
  gc_watch (owner);
  g_object_unref (owner);

  gc_unregister_tracer (of_interface);
  collect_full ();
  assert_alive (&fate);

  of_interface = gc_register_tracer (G_TYPE_LIST_MODEL, trace_data, "b", NULL);
  collect_full ();
  g_assert_cmpint (fate.n_finalized, ==, 1);
  gc_unregister_tracer (of_interface);
  gc_unregister_tracer (inherited);
}

static void
test_no_main_loop (void)
{
  gsize n_cycles = 100000;
  TestFate fate = { 0 };
  gsize most_alive = 0;

  for (gsize i = 1; i <= n_cycles; i++)
    {
      g_autoptr (GObject) node = node_new (TEST_TYPE_FOREIGN, &fate);

      connect_poked (node, node);
      most_alive = MAX (most_alive, i - fate.n_finalized);
    }
  collect_full ();
  g_assert_cmpuint (most_alive, <, n_cycles * 2 / 3);
  g_assert_cmpuint (fate.n_finalized, ==, n_cycles);
}

static void
test_overreport (void)
{
  TestFate fates[2] = { 0 };
  gpointer owner = node_new (TEST_TYPE_FOREIGN, &fates[0]);
  GObject *victim = node_take_next (owner, follow (g_list_store_new (G_TYPE_OBJECT), &fates[1]));
  guint id;

  g_list_store_append (G_LIST_STORE (victim), owner);
  g_object_set_data (owner, "borrowed", victim);
  gc_watch (owner);
  g_object_unref (owner);

  id = gc_register_tracer (TEST_TYPE_FOREIGN, trace_data, "borrowed", NULL);
  expect_critical ("*more references to a GListStore than it has*from a TestForeign*");
  collect_full ();
  g_test_assert_expected_messages ();
  assert_all_alive (fates, 2);

  /* It is said once. */
  collect_full ();
  assert_all_alive (fates, 2);

  gc_unregister_tracer (id);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
trace_temporary (GObject *object, GcVisitor *visitor, gpointer fate)
{
  g_autoptr (GObject) temporary = follow (g_cancellable_new (), fate);

  gc_visitor_visit (visitor, NULL, temporary);
}

static void
test_report_temporary (void)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) owner = g_object_new (G_TYPE_MENU_ITEM, NULL);
  guint id;

  gc_watch (owner);
  id = gc_register_tracer (G_TYPE_MENU_ITEM, trace_temporary, &fate, NULL);
  expect_critical ("*more references to a GCancellable than it has*from a GMenuItem*");
  collect_full ();
  g_test_assert_expected_messages ();
  gc_unregister_tracer (id);
  g_assert_cmpint (fate.n_finalized, >, 0);
}

static void
expect_no_data (GObject *object, GParamSpec *pspec, gpointer data)
{
  g_assert_null (data);
  g_object_set_data (object, "notified", object);
}

static void
test_no_data (void)
{
  g_autoptr (GSimpleAction) source = g_simple_action_new ("source", NULL);
  g_autoptr (GSimpleAction) target = g_simple_action_new ("target", NULL);

  gc_signal_connect (target, "notify", G_CALLBACK (expect_no_data), NULL, G_CONNECT_DEFAULT);
  gc_bind_property (source, "enabled", target, "enabled", G_BINDING_DEFAULT, NULL, NULL, NULL);
  g_simple_action_set_enabled (source, FALSE);
  g_assert_false (g_action_get_enabled (G_ACTION (target)));
  g_assert_nonnull (g_object_get_data (G_OBJECT (target), "notified"));
}

static void
test_bad_arguments (void)
{
  g_autoptr (GObject) node = node_new (TEST_TYPE_FOREIGN, NULL);
  g_autoptr (GcGroup) group = gc_group_new ();
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();

  expect_critical ("*gint is neither an object type nor an interface");
  g_assert_cmpuint (gc_register_tracer (G_TYPE_INT, trace_data, NULL, NULL), ==, 0);
  expect_critical ("*no tracer with the id 9999");
  gc_unregister_tracer (9999);
  expect_critical ("*TestForeign has no signal \"nothing\"");
  g_assert_cmpuint (gc_signal_connect (node, "nothing", G_CALLBACK (add_to_value), node, 0), ==, 0);
  expect_critical ("*gc_signal_connect*G_IS_OBJECT (data)*");
  g_assert_cmpuint (connect_poked (node, &(GTypeInstance){ NULL }), ==, 0);
  expect_critical ("*gc_watch*G_IS_OBJECT*");
  gc_watch (NULL);
  expect_critical ("*gc_edge_new*G_IS_OBJECT (target)*");
  g_assert_null (gc_edge_new (node, NULL, NULL, NULL));
  expect_critical ("*gc_group_add*object != group*");
  gc_group_add (group, group);
  expect_critical ("*gc_weak_map_insert*G_IS_OBJECT (value)*");
  gc_weak_map_insert (map, node, NULL);
  g_test_expect_message ("GLib-GObject", G_LOG_LEVEL_CRITICAL, "*");
  g_assert_null (gc_bind_property (node, NULL, group, "value", 0, NULL, NULL, node));
  g_test_assert_expected_messages ();

  g_assert_cmpuint (node->ref_count, ==, 1);
  g_assert_cmpuint (gc_weak_map_get_size (map), ==, 0);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  add_gobject_test ("/api/handler/owns-data", test_handler_owns_data);
  g_test_add_func ("/api/handler/flags", test_connect_flags);
  g_test_add_func ("/api/binding/owns-data", test_binding_owns_data);
  g_test_add_func ("/api/no-data", test_no_data);
  g_test_add_func ("/api/edge/cut-func", test_edge_cut_func);
  g_test_add_func ("/api/edge/outlives-owner", test_edge_outlives_owner);
  g_test_add_func ("/api/group/membership", test_group_membership);
  g_test_add_func ("/api/tracer/edges-are-directed", test_live_child_keeps_no_parent);
  g_test_add_func ("/api/tracer/several", test_tracers_add_up);
  g_test_add_func ("/api/no-main-loop", test_no_main_loop);
  g_test_add_func ("/misuse/overreport", test_overreport);
  g_test_add_func ("/misuse/temporary", test_report_temporary);
  g_test_add_func ("/misuse/arguments", test_bad_arguments);
  return g_test_run ();
}
