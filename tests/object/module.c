/* A type of a GTypeModule, whose size older versions of GLib do not tell. */
#include "object/type-sizes.h"
#include "support.h"

typedef GTypeModule Plugin;
typedef GTypeModuleClass PluginClass;

typedef struct
{
  TestResident parent_instance;
  GC_FIELD (GObject *, link);
} Dynamic;

typedef GcObjectClass DynamicClass;

GType plugin_get_type (void);
GType dynamic_get_type (void);

static int n_loads;

G_DEFINE_DYNAMIC_TYPE (Dynamic, dynamic, TEST_TYPE_RESIDENT)

static void
dynamic_class_init (DynamicClass *klass)
{
  gc_object_class_install_property (
      klass, 1, g_param_spec_object ("link", NULL, NULL, G_TYPE_OBJECT, G_PARAM_READWRITE),
      G_STRUCT_OFFSET (Dynamic, link));
}

static void
dynamic_class_finalize (DynamicClass *klass)
{
}

static void
dynamic_init (Dynamic *self)
{
}

G_DEFINE_TYPE (Plugin, plugin, G_TYPE_TYPE_MODULE)

static gboolean
plugin_load (GTypeModule *module)
{
  n_loads++;
  dynamic_register_type (module);
  return TRUE;
}

static void
plugin_unload (GTypeModule *module)
{
}

static void
plugin_class_init (PluginClass *klass)
{
  klass->load = plugin_load;
  klass->unload = plugin_unload;
}

static void
plugin_init (Plugin *self)
{
}

static void
test_cycle (void)
{
  /* GLib lets no module go that has registered a type. */
  static GTypeModule *volatile plugin;
  TestFate fates[2] = { 0 };
  Dynamic *a, *b;

  plugin = g_object_new (plugin_get_type (), NULL);
  g_assert_true (g_type_module_use (plugin));
  g_type_module_unuse (plugin);

  /* The first instance loads it again. */
  a = node_new (dynamic_get_type (), &fates[0]);
  b = node_new (dynamic_get_type (), &fates[1]);
  g_assert_cmpint (n_loads, ==, 2);
  g_assert_false (gc_object_is_resident (a));
  g_assert_cmpuint (gc_instance_size (dynamic_get_type ()) ?: sizeof *a, ==, sizeof *a);

  g_object_set (a, "link", b, NULL);
  gc_set_field (b, &b->link, a);
  g_object_unref (b);
  collect_full ();
  assert_all_alive (fates, 2);
  g_assert_cmpuint (count_instances (dynamic_get_type ()), ==, 2);

  g_object_unref (a);
  collect_full ();
  assert_all_dead (fates, 2);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/module/cycle", test_cycle);
  return g_test_run ();
}
