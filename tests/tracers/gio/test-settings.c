/* Cycles through the GSettings that a binding or an action holds. */
#include "../../groups/fixtures.h"

static void
do_nothing (void)
{
}

/* Its handler owns @owner, and the caller owns it. */
static GSettings *
new_settings (Scene *scene, gpointer owner)
{
  GSettings *settings = scene_follow (scene, g_settings_new ("org.example.Counter"));

  gc_signal_connect (settings, "changed", do_nothing, owner, G_CONNECT_DEFAULT);
  scene->kept = settings;
  return settings;
}

static gpointer
build_binding (Scene *scene)
{
  gpointer owner = scene_new_node (scene, TEST_TYPE_FOREIGN);
  g_autoptr (GSettings) settings = new_settings (scene, owner);

  g_settings_bind (settings, "count", owner, "value", G_SETTINGS_BIND_DEFAULT);
  return owner;
}

static void
check_binding (Scene *scene, gpointer owner)
{
  g_settings_set_int (scene->kept, "count", ++scene->number);
  g_assert_cmpint (get_value (owner), ==, scene->number);
}

static gpointer
build_writability (Scene *scene)
{
  gpointer owner = scene_follow (scene, g_simple_action_new ("owner", NULL));
  g_autoptr (GSettings) settings = new_settings (scene, owner);

  g_settings_bind_writable (settings, "count", owner, "enabled", TRUE);
  return owner;
}

static void
check_handler (Scene *scene, gpointer owner)
{
  g_assert_true (g_signal_has_handler_pending (
      scene->kept, g_signal_lookup ("changed", G_TYPE_SETTINGS), 0, TRUE));
}

static gpointer
build_action (Scene *scene)
{
  gpointer owner = scene_new_node (scene, TEST_TYPE_FOREIGN);
  g_autoptr (GSettings) settings = new_settings (scene, owner);

  node_take_next (owner, scene_follow (scene, g_settings_create_action (settings, "count")));
  return owner;
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  add_case ("/gio/settings/binding", (Case){ build_binding, check_binding });
  add_case ("/gio/settings/writability", (Case){ build_writability, check_handler });
  add_case ("/gio/settings/action", (Case){ build_action, check_handler });
  return g_test_run ();
}
