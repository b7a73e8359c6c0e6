/* The tracers for GLib's and GIO's types. A case that is freed also proves that the running GLib
 * passes the tracer's probe. */
#include "../../groups/fixtures.h"

static void
do_nothing (void)
{
}

static gpointer
new_watched (Scene *scene)
{
  gpointer owner = scene_new_node (scene, TEST_TYPE_FOREIGN);

  gc_watch (owner);
  return owner;
}

static gpointer
build_store_in_itself (Scene *scene)
{
  GListStore *store = scene_follow (scene, g_list_store_new (G_TYPE_OBJECT));

  g_list_store_append (store, store);
  g_list_store_append (store, store);
  gc_watch (store);
  return store;
}

static void
check_store (Scene *scene, gpointer store)
{
  g_assert_cmpuint (g_list_model_get_n_items (store), ==, 2);
}

static void
test_disposed_store (void)
{
  g_autoptr (GObject) owner = node_new (TEST_TYPE_FOREIGN, NULL);
  GObject *store = node_take_next (owner, g_list_store_new (G_TYPE_OBJECT));

  gc_watch (owner);
  g_object_run_dispose (store);
  collect_full ();
  g_assert_cmpuint (store->ref_count, ==, 1);
}

static int
collect_and_compare (gconstpointer a, gconstpointer b, gpointer user_data)
{
  collect_full ();
  return get_value ((gpointer) a) - get_value ((gpointer) b);
}

static void
test_collect_in_sort (void)
{
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);

  gc_watch (store);
  for (int i = 0; i < 6; i++)
    {
      g_autoptr (GObject) item = g_object_new (TEST_TYPE_RESIDENT, "value", 5 - i, NULL);

      connect_poked (item, item);
      g_list_store_append (store, item);
    }

  g_list_store_sort (store, collect_and_compare, NULL);
  for (int i = 0; i < 6; i++)
    {
      g_autoptr (GObject) item = g_list_model_get_item (G_LIST_MODEL (store), i);

      g_signal_emit_by_name (item, "poked", 10);
      g_assert_cmpint (get_value (item), ==, i + 10);
    }
}

/* The submenu's handler captures the menu, which has the same item twice. Returns the item. */
static gpointer
build_menu_item (Scene *scene)
{
  g_autoptr (GMenu) menu = scene_follow (scene, g_menu_new ());
  g_autoptr (GMenuModel) submenu = scene_follow (scene, g_menu_new ());
  GMenuItem *item = scene_follow (scene, g_menu_item_new_submenu ("File", submenu));

  g_menu_append (menu, "Plain", NULL);
  g_menu_append_item (menu, item);
  g_menu_append_item (menu, item);
  gc_signal_connect (submenu, "items-changed", do_nothing, menu, G_CONNECT_DEFAULT);
  gc_signal_connect (menu, "items-changed", do_nothing, item, G_CONNECT_DEFAULT);
  scene->kept = menu;
  return item;
}

static void
check_menu (Scene *scene, gpointer handle)
{
  g_autoptr (GMenuModel) submenu = g_menu_model_get_item_link (scene->kept, 2, G_MENU_LINK_SUBMENU);

  g_assert_true (g_signal_has_handler_pending (
      submenu, g_signal_lookup ("items-changed", G_TYPE_MENU_MODEL), 0, FALSE));
}

static gpointer
build_menu_in_itself (Scene *scene)
{
  GMenu *menu = scene_follow (scene, g_menu_new ());

  g_menu_append_section (menu, NULL, G_MENU_MODEL (menu));
  gc_watch (menu);
  return menu;
}

static void
check_section (Scene *scene, gpointer menu)
{
  g_autoptr (GMenuModel) section = g_menu_model_get_item_link (menu, 0, G_MENU_LINK_SECTION);

  g_assert_true (section == menu);
}

static void
finish_task (GTask *task)
{
  while (!g_task_get_completed (task))
    g_main_context_iteration (NULL, TRUE);
}

/* Its source, cancellable, data and result all lead back to its owner. */
static GTask *
add_task (Scene *scene, gpointer owner)
{
  g_autoptr (GCancellable) cancellable = scene_follow (scene, g_cancellable_new ());
  GTask *task = scene_follow (scene, g_task_new (owner, cancellable, NULL, NULL));

  gc_signal_connect (cancellable, "cancelled", do_nothing, owner, G_CONNECT_DEFAULT);
  g_task_set_task_data (task, g_object_ref (owner), g_object_unref);
  return node_take_next (owner, task);
}

static gpointer
build_completed_task (Scene *scene)
{
  gpointer owner = new_watched (scene);
  GTask *task = add_task (scene, owner);

  g_task_return_pointer (task, g_object_ref (owner), g_object_unref);
  finish_task (task);
  return owner;
}

static void
check_task (Scene *scene, gpointer owner)
{
  g_assert_true (g_task_get_task_data (node_get_next (owner)) == owner);
}

static void
test_pending_task (void)
{
  g_autoptr (GPtrArray) fates = g_ptr_array_new_with_free_func (g_free);
  Scene scene = { fates };
  gpointer owner = new_watched (&scene);
  GTask *task = add_task (&scene, owner);

  g_object_unref (owner);
  collect_full ();
  for (guint i = 0; i < fates->len; i++)
    assert_alive ((TestFate *) fates->pdata[i]);

  g_task_return_boolean (g_object_ref (task), TRUE);
  finish_task (task);
  g_object_unref (task);
  collect_full ();
  for (guint i = 0; i < fates->len; i++)
    assert_dead ((TestFate *) fates->pdata[i]);
}

static gpointer
build_binding_group (Scene *scene)
{
  gpointer owner = new_watched (scene);
  GBindingGroup *group = node_take_next (owner, scene_follow (scene, g_binding_group_new ()));
  g_autoptr (GObject) target = scene_new_node (scene, TEST_TYPE_FOREIGN);

  node_set_other (owner, target);
  g_binding_group_bind_full (group, "value", target, "value", G_BINDING_DEFAULT, NULL, NULL,
                             g_object_ref (owner), g_object_unref);
  g_binding_group_bind_full (group, "name", target, "name", G_BINDING_DEFAULT, NULL, NULL,
                             g_strdup ("no object"), g_free);
  g_binding_group_set_source (group, owner);
  return owner;
}

static void
check_binding_group (Scene *scene, gpointer owner)
{
  g_object_set (owner, "value", ++scene->number, NULL);
  g_assert_cmpint (get_value (node_get_other (owner)), ==, scene->number);
}

static gpointer
build_signal_group (Scene *scene)
{
  gpointer owner = new_watched (scene);
  GSignalGroup *group = scene_follow (scene, g_signal_group_new (TEST_TYPE_FOREIGN));
  g_autoptr (GObject) target = scene_new_node (scene, TEST_TYPE_FOREIGN);

  node_take_next (owner, group);
  node_set_other (owner, target);
  g_signal_group_connect_data (group, "poked", G_CALLBACK (add_to_value), g_object_ref (owner),
                               (GClosureNotify) G_CALLBACK (g_object_unref), G_CONNECT_DEFAULT);
  g_signal_group_connect_object (group, "poked", G_CALLBACK (add_to_value), owner,
                                 G_CONNECT_DEFAULT);
  g_signal_group_set_target (group, target);
  return owner;
}

static void
check_signal_group (Scene *scene, gpointer owner)
{
  int before = get_value (owner);

  g_signal_emit_by_name (node_get_other (owner), "poked", 1);
  g_assert_cmpint (get_value (owner), ==, before + 2);
}

static gpointer
build_property_action (Scene *scene)
{
  gpointer owner = new_watched (scene);
  GActionMap *group = scene_follow (scene, g_simple_action_group_new ());
  g_autoptr (GAction) action = scene_follow (scene, g_property_action_new ("set", owner, "value"));

  g_action_map_add_action (group, action);
  node_take_next (owner, group);
  return owner;
}

static void
check_property_action (Scene *scene, gpointer owner)
{
  g_action_group_activate_action (node_get_next (owner), "set",
                                  g_variant_new_int32 (++scene->number));
  g_assert_cmpint (get_value (owner), ==, scene->number);
}

/* GIO is on the stack at the first collection, as it is in an application's "activate" handler. */
static void
test_first_collection_in_handler (void)
{
  g_autoptr (GPtrArray) fates = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GSimpleAction) action = g_simple_action_new ("collect", NULL);
  Scene scene = { fates };

  g_object_unref (build_property_action (&scene));
  g_signal_connect (action, "activate", collect_full, NULL);
  g_action_activate (G_ACTION (action), NULL);
  for (guint i = 0; i < fates->len; i++)
    assert_dead ((TestFate *) fates->pdata[i]);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  g_test_add_func ("/gio/first-collection-in-handler", test_first_collection_in_handler);
  add_case ("/gio/store/in-itself", (Case){ build_store_in_itself, check_store });
  g_test_add_func ("/gio/store/disposed", test_disposed_store);
  g_test_add_func ("/gio/store/collect-in-sort", test_collect_in_sort);
  add_case ("/gio/menu/shared-item", (Case){ build_menu_item, check_menu });
  add_case ("/gio/menu/in-itself", (Case){ build_menu_in_itself, check_section });
  add_case ("/gio/task/completed", (Case){ build_completed_task, check_task });
  g_test_add_func ("/gio/task/pending", test_pending_task);
  add_case ("/gio/binding-group", (Case){ build_binding_group, check_binding_group });
  add_case ("/gio/signal-group", (Case){ build_signal_group, check_signal_group });
  add_case ("/gio/property-action", (Case){ build_property_action, check_property_action });
  return g_test_run ();
}
