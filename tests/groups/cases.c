/* Cycles that must be freed, each with a twin that one outside reference keeps whole. */
#include "fixtures.h"

#include <fcntl.h>
#include <gio/gunixinputstream.h>

static gpointer
build_stream_owners (Scene *scene)
{
  gpointer first = scene_new_node (scene, TEST_TYPE_FOREIGN);
  gpointer second = node_take_next (first, scene_new_node (scene, TEST_TYPE_FOREIGN));
  g_autoptr (GInputStream) stream = NULL;

  scene->number = open ("/dev/zero", O_RDONLY | O_CLOEXEC);
  stream = scene_follow (scene, g_unix_input_stream_new (scene->number, TRUE));
  node_set_next (second, first);
  node_set_other (second, stream);
  gc_watch (first);
  return first;
}

static void
check_stream (Scene *scene, gpointer first)
{
  char byte;

  g_assert_cmpint (
      g_input_stream_read (node_get_other (node_get_next (first)), &byte, 1, NULL, NULL), ==, 1);
}

static void
check_descriptor_closed (Scene *scene)
{
  g_autofree char *link = g_strdup_printf ("/proc/self/fd/%d", scene->number);
  g_autofree char *file = g_file_read_link (link, NULL);

  /* The number itself may be in use again. */
  g_assert_cmpstr (file, !=, "/dev/zero");
}

static void
on_activate (GAction *action, GVariant *parameter, gpointer group)
{
  g_simple_action_set_enabled (G_SIMPLE_ACTION (g_action_map_lookup_action (group, "save")), FALSE);
}

static gpointer
build_action (Scene *scene)
{
  gpointer group = scene_follow (scene, g_simple_action_group_new ());
  GAction *action = scene_follow (scene, g_simple_action_new ("save", NULL));

  g_action_map_add_action (group, action);
  gc_signal_connect (action, "activate", G_CALLBACK (on_activate), group, G_CONNECT_DEFAULT);
  g_object_unref (group);
  return action;
}

static void
check_action (Scene *scene, gpointer action)
{
  g_simple_action_set_enabled (action, TRUE);
  g_action_activate (action, NULL);
  g_assert_false (g_action_get_enabled (action));
}

/* An owner, a child, and a grandchild whose handler captures the owner. Returns the grandchild. */
static gpointer
build_tree (Scene *scene, GType owner_type)
{
  g_autoptr (GObject) owner = scene_new_node (scene, owner_type);
  gpointer child = node_take_next (owner, scene_new_node (scene, TEST_TYPE_FOREIGN));
  gpointer grandchild = scene_new_node (scene, TEST_TYPE_FOREIGN);

  node_set_next (child, grandchild);
  connect_poked (grandchild, owner);
  scene->kept = owner;
  return grandchild;
}

static gpointer
build_resident_tree (Scene *scene)
{
  return build_tree (scene, TEST_TYPE_RESIDENT);
}

static gpointer
build_guest_tree (Scene *scene)
{
  return build_tree (scene, TEST_TYPE_GUEST);
}

static gpointer
build_foreign_tree (Scene *scene)
{
  return build_tree (scene, TEST_TYPE_FOREIGN);
}

static void
check_poke (Scene *scene, gpointer emitter)
{
  int before = get_value (scene->kept);

  g_signal_emit_by_name (emitter, "poked", 3);
  g_assert_cmpint (get_value (scene->kept), ==, before + 3);
}

static gpointer
build_self_handler (Scene *scene)
{
  scene->kept = scene_new_node (scene, TEST_TYPE_RESIDENT);
  connect_poked (scene->kept, scene->kept);
  return scene->kept;
}

static gpointer
build_store (Scene *scene, GType owner_type, GType item_type)
{
  gpointer owner = scene_new_node (scene, owner_type);
  GListStore *store = node_take_next (owner, scene_follow (scene, g_list_store_new (item_type)));

  for (int i = 0; i < 5; i++)
    {
      g_autoptr (GObject) item = scene_new_node (scene, item_type);

      node_set_other (item, owner);
      g_list_store_append (store, item);
    }
  return owner;
}

/* Nothing here is watched, and the owner was never stored. */
static gpointer
build_store_in_field (Scene *scene)
{
  return build_store (scene, TEST_TYPE_RESIDENT, TEST_TYPE_FOREIGN);
}

static gpointer
build_store_of_managed (Scene *scene)
{
  return build_store (scene, TEST_TYPE_GUEST, TEST_TYPE_RESIDENT);
}

static gpointer
build_foreign_store (Scene *scene)
{
  gpointer owner = build_store (scene, TEST_TYPE_FOREIGN, TEST_TYPE_FOREIGN);

  gc_watch (owner);
  return owner;
}

static void
check_store (Scene *scene, gpointer owner)
{
  g_autoptr (GObject) item = g_list_model_get_item (node_get_next (owner), 4);

  g_assert_true (node_get_other (item) == owner);
}

/* Each page owns a store that owns the next page, whose handler captures the page before. Returns
 * the innermost. */
static gpointer
build_nested_pages (Scene *scene)
{
  gpointer page = scene_new_node (scene, TEST_TYPE_RESIDENT);

  for (gsize i = 1; i < scaled (1000, 40); i++)
    {
      GType type = i % 3 == 0 ? TEST_TYPE_FOREIGN : TEST_TYPE_RESIDENT;
      gpointer inner = scene_new_node (scene, type);

      g_list_store_append (
          node_take_next (page, scene_follow (scene, g_list_store_new (G_TYPE_OBJECT))), inner);
      connect_poked (inner, page);
      scene->kept = page;
      g_object_unref (page);
      page = inner;
    }
  return page;
}

static gpointer
build_bags (Scene *scene)
{
  gpointer first = scene_follow (scene, gc_object_new (TEST_TYPE_BAG));
  g_autoptr (GObject) second = scene_follow (scene, gc_object_new (TEST_TYPE_BAG));

  bag_add (first, second);
  bag_add (second, first);
  bag_add (second, first);
  return first;
}

static void
check_bags (Scene *scene, gpointer handle)
{
  TestBag *first = handle;

  g_assert_true (TEST_BAG (first->items->pdata[0])->items->pdata[1] == first);
}

static gboolean
add_own_value (GBinding *binding, const GValue *from, GValue *to, gpointer data)
{
  g_value_set_int (to, g_value_get_int (from) + get_value (data));
  return TRUE;
}

static gpointer
build_binding (Scene *scene)
{
  g_autoptr (GObject) page = scene_new_node (scene, TEST_TYPE_FOREIGN);
  gpointer source = scene_new_node (scene, TEST_TYPE_FOREIGN);

  scene->kept = node_take_next (page, scene_new_node (scene, TEST_TYPE_RESIDENT));
  node_set_other (page, source);
  g_object_set (page, "value", 100, NULL);
  scene_follow (scene, gc_bind_property (source, "value", scene->kept, "value",
                                         G_BINDING_SYNC_CREATE, add_own_value, NULL, page));
  return source;
}

static void
check_binding (Scene *scene, gpointer source)
{
  g_object_set (source, "value", ++scene->number, NULL);
  g_assert_cmpint (get_value (scene->kept), ==, 100 + scene->number);
}

static gpointer
build_qdata (Scene *scene)
{
  gpointer owner = scene_follow (scene, g_object_new (G_TYPE_OBJECT, NULL));
  g_autoptr (GObject) target = scene_new_node (scene, TEST_TYPE_FOREIGN);

  g_object_set_data_full (owner, "edge", gc_edge_new (owner, "edge", target, NULL), gc_edge_free);
  node_set_next (target, owner);
  return owner;
}

static void
check_qdata (Scene *scene, gpointer owner)
{
  g_assert_true (node_get_next (gc_edge_get_target (g_object_get_data (owner, "edge"))) == owner);
}

/* The members do not refer to each other, and two groups overlap in one of them. */
static gpointer
build_groups (Scene *scene)
{
  const GType types[] = { TEST_TYPE_FOREIGN, TEST_TYPE_RESIDENT, TEST_TYPE_GUEST };
  g_autoptr (GcGroup) first = scene_follow (scene, gc_group_new ());
  g_autoptr (GcGroup) second = scene_follow (scene, gc_group_new ());
  gpointer last = scene_follow (scene, g_cancellable_new ());

  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    {
      g_autoptr (GObject) member = scene_new_node (scene, types[i]);

      node_set_name (member, "member");
      gc_group_add (first, member);
      scene->kept = member;
    }
  gc_group_add (second, scene->kept);
  gc_group_add (second, last);
  return last;
}

static void
check_member (Scene *scene, gpointer handle)
{
  g_assert_cmpstr (node_get_name (scene->kept), ==, "member");
}

/* The member lives through a managed field alone. */
static gpointer
build_group_behind_field (Scene *scene)
{
  g_autoptr (GcGroup) group = gc_group_new ();
  g_autoptr (GObject) partner = scene_new_node (scene, TEST_TYPE_FOREIGN);
  gpointer holder = scene_new_node (scene, TEST_TYPE_RESIDENT);

  node_set_other (holder, holder);
  gc_group_add (group, node_take_next (holder, scene_new_node (scene, TEST_TYPE_NODE)));
  gc_group_add (group, partner);
  node_set_name (partner, "member");
  scene->kept = partner;
  return holder;
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  add_case ("/cases/stream", (Case){ build_stream_owners, check_stream, check_descriptor_closed });
  add_case ("/cases/action", (Case){ build_action, check_action });
  add_case ("/cases/controller/resident", (Case){ build_resident_tree, check_poke });
  add_case ("/cases/controller/guest", (Case){ build_guest_tree, check_poke });
  add_case ("/cases/controller/foreign", (Case){ build_foreign_tree, check_poke });
  add_case ("/cases/self-handler", (Case){ build_self_handler, check_poke });
  add_case ("/cases/store/in-field", (Case){ build_store_in_field, check_store });
  add_case ("/cases/store/of-managed", (Case){ build_store_of_managed, check_store });
  add_case ("/cases/store/foreign", (Case){ build_foreign_store, check_store });
  add_case ("/cases/nested-pages", (Case){ build_nested_pages, check_poke });
  add_case ("/cases/trace-vfunc", (Case){ build_bags, check_bags });
  add_case ("/cases/binding", (Case){ build_binding, check_binding });
  add_case ("/cases/qdata", (Case){ build_qdata, check_qdata });
  add_case ("/cases/group/overlapping", (Case){ build_groups, check_member });
  add_case ("/cases/group/behind-field", (Case){ build_group_behind_field, check_member });
  return g_test_run ();
}
