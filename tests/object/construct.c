/* Construction: properties, constructors and GInitable, and what becomes a guest. */
#include <gio/gio.h>

#include "subtype.h"
#include "support.h"

typedef struct
{
  TestResident parent_instance;
  GC_FIELD (GObject *, owner);
  GC_FIELD (const char *, label);
  int size;
} Built;

typedef GcObjectClass BuiltClass;

enum
{
  PROP_OWNER = 1,
  PROP_LABEL,
  PROP_SIZE,
  PROP_FATE,
};

static GString *steps;

static gboolean
built_initable_init (GInitable *initable, GCancellable *cancellable, GError **error)
{
  /* A cycle first, so that failure leaves garbage behind. */
  node_set_next (node_take_next (initable, gc_object_new (TEST_TYPE_NODE)), initable);
  if (((Built *) initable)->size > 0)
    return TRUE;
  g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT, "No size");
  return FALSE;
}

static void
built_initable_iface_init (GInitableIface *iface)
{
  iface->init = built_initable_init;
}

GType built_get_type (void);
GC_DEFINE_TYPE_WITH_CODE (Built,
                          built,
                          TEST_TYPE_RESIDENT,
                          G_IMPLEMENT_INTERFACE (G_TYPE_INITABLE, built_initable_iface_init))

static void
built_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  g_string_append_printf (steps, "%s ", pspec->name);
  if (id == PROP_SIZE)
    ((Built *) object)->size = g_value_get_int (value);
  else if (id == PROP_FATE)
    ((TestResident *) object)->fate = g_value_get_pointer (value);
  else
    gc_object_set_managed_property (object, id, value, pspec);
}

static void
built_constructed (GObject *object)
{
  G_OBJECT_CLASS (built_parent_class)->constructed (object);
  g_string_append (steps, "constructed ");
  collect_full ();
}

static void
built_class_init (BuiltClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GParamFlags once = G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY;

  object_class->set_property = built_set_property;
  object_class->constructed = built_constructed;
  gc_object_class_install_property (klass, PROP_OWNER,
                                    g_param_spec_object ("owner", NULL, NULL, G_TYPE_OBJECT, once),
                                    G_STRUCT_OFFSET (Built, owner));
  gc_object_class_install_property (
      klass, PROP_LABEL,
      g_param_spec_string ("label", NULL, NULL, "none", G_PARAM_READWRITE | G_PARAM_CONSTRUCT),
      G_STRUCT_OFFSET (Built, label));
  g_object_class_install_property (object_class, PROP_SIZE,
                                   g_param_spec_int ("size", NULL, NULL, 0, 99, 5, once));
  g_object_class_install_property (object_class, PROP_FATE,
                                   g_param_spec_pointer ("fate", NULL, NULL, G_PARAM_WRITABLE));
}

static void
built_init (Built *self)
{
  g_string_assign (steps, "init ");
  node_set_name (self, "from init");
  collect_full ();
}

DEFINE_SUBTYPE (G_DEFINE_TYPE, BuiltGuest, built_guest, Built, built_get_type ()) {}

static void
check_properties (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) owner = node_new (TEST_TYPE_RESIDENT, NULL);
  Built *built = g_object_new (type, "fate", &fate, "size", 9, "owner", owner, NULL);

  g_assert_cmpstr (steps->str, ==, "init owner label size constructed fate ");
  g_assert_true (built->owner == owner);
  g_assert_cmpstr (built->label, ==, "none");
  g_assert_cmpstr (node_get_name (built), ==, "from init");
  g_assert_cmpint (built->size, ==, 9);
  g_object_unref (built);
  collect_full ();
  assert_dead (&fate);

  /* The fast constructor leaves nothing out. */
  built = gc_object_new (type);
  g_assert_cmpstr (steps->str, ==, "init owner label size constructed ");
  g_assert_cmpstr (built->label, ==, "none");
  g_assert_cmpint (built->size, ==, 5);
  g_assert_cmpint (gc_object_is_resident (built), ==,
                   type == built_get_type () && residence_is_on ());
  g_object_unref (built);
}

static void
test_properties (void)
{
  check_properties (built_get_type ());
  check_properties (built_guest_get_type ());
}

/* A newborn's header says "in construction", and that must not last. */
static void
test_construct_only (void)
{
  if (in_subprocess (NULL))
    {
      g_autoptr (GObject) built = gc_object_new (built_get_type ());

      g_object_set (built, "owner", built, NULL);
      return;
    }
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr (
      "*construct property \"owner\"*Built*can't be set after construction*");
}

static void
check_initable (GType type)
{
  TestFate good = { 0 }, bad = { 0 };
  g_autoptr (GError) error = NULL;
  GObject *built = g_initable_new (type, NULL, &error, "fate", &good, NULL);

  g_assert_no_error (error);
  g_assert_null (g_initable_new (type, NULL, &error, "fate", &bad, "size", 0, NULL));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT);
  collect_full ();
  assert_alive (&good);
  assert_dead (&bad);
  g_object_unref (built);
  collect_full ();
  assert_dead (&good);
}

static void
test_initable (void)
{
  check_initable (built_get_type ());
  check_initable (built_guest_get_type ());
}

static void
assert_working_guest (GType type)
{
  TestFate fates[3] = { 0 };
  GObject *ring = node_new_ring (type, 3, fates);

  g_assert_false (gc_object_is_resident (ring));
  collect_full ();
  assert_alive (&fates[2]);
  g_object_unref (ring);
  collect_full ();
  assert_all_dead (fates, 3);
}

static int n_notified;

static void
count_notify (GObject *object, GParamSpec *pspec)
{
  n_notified++;
}

static void
count_dispatch (GObject *object, guint n_pspecs, GParamSpec **pspecs)
{
  n_notified += (int) n_pspecs;
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Notifier, notifier, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->notify = count_notify;
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Dispatcher, dispatcher, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->dispatch_properties_changed = count_dispatch;
}

static void
test_notify_vfuncs_make_guests (void)
{
  GType types[] = { notifier_get_type (), dispatcher_get_type () };

  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    {
      assert_working_guest (types[i]);
      n_notified = 0;
      g_object_unref (g_object_new (types[i], "name", "a", "value", 1, NULL));
      g_assert_cmpint (n_notified, ==, 2);
    }
}

/* Nobody recorded the initializer of its parent. */
DEFINE_SUBTYPE (GC_DEFINE_TYPE, Grandchild, grandchild, TestGuest, TEST_TYPE_GUEST) {}

static void
test_unknown_ancestor_makes_guests (void)
{
  assert_working_guest (grandchild_get_type ());
}

static gpointer
make_resident_type (gpointer unused)
{
  return gc_object_new (TEST_TYPE_RESIDENT);
}

static void
test_other_thread (void)
{
  g_autoptr (GObject) here = gc_object_new (TEST_TYPE_RESIDENT);
  g_autoptr (GObject) there = run_on_thread (make_resident_type, NULL);

  g_assert_cmpint (gc_object_is_resident (here), ==, residence_is_on ());
  g_assert_cmpint (gc_object_is_resident (there), ==, residence_is_on ());
}

static gpointer the_only;

static GObject *
construct_once (GType type, guint n_params, GObjectConstructParam *params)
{
  if (the_only != NULL)
    return g_object_ref (the_only);
  the_only = PARENT_CLASS (TEST_TYPE_RESIDENT)->constructor (type, n_params, params);
  g_object_add_weak_pointer (the_only, &the_only);
  return the_only;
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Singleton, singleton, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->constructor = construct_once;
}

static void
test_singleton (void)
{
  TestFate fate = { 0 };
  GObject *first = node_new (singleton_get_type (), &fate);

  g_assert_true (gc_object_new (singleton_get_type ()) == first);
  node_take_next (first, first);
  g_object_unref (first);
  collect_full ();
  assert_dead (&fate);
  g_assert_null (the_only);
}

static GObject *
construct_directly (GType type, guint n_params, GObjectConstructParam *params)
{
  return PARENT_CLASS (G_TYPE_OBJECT)->constructor (type, n_params, params);
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Bypasser, bypasser, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->constructor = construct_directly;
}

static void
test_constructor_that_skips_the_heap (void)
{
  assert_working_guest (bypasser_get_type ());
}

typedef struct
{
  TestResident parent_instance;
  char bulk[60000];
} Bulky;

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Giant, giant, Bulky, TEST_TYPE_RESIDENT) {}

static void
test_largest_instances (void)
{
  TestFate fates[9] = { 0 };
  Giant *ring = node_new_ring (giant_get_type (), G_N_ELEMENTS (fates), fates);

  for (Giant *giant = node_get_next (ring); giant != ring; giant = node_get_next (giant))
    memset (giant->bulk, 0xff, sizeof giant->bulk);
  collect_full ();
  g_assert_cmpuint (node_count_chain (ring), ==, G_N_ELEMENTS (fates));
  g_object_unref (ring);
  collect_full ();
  assert_all_dead (fates, G_N_ELEMENTS (fates));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  steps = g_string_new (NULL);
  g_test_add_func ("/construct/properties", test_properties);
  g_test_add_func ("/construct/construct-only", test_construct_only);
  g_test_add_func ("/construct/initable", test_initable);
  g_test_add_func ("/construct/singleton", test_singleton);
  g_test_add_func ("/construct/largest-instances", test_largest_instances);
  g_test_add_func ("/construct/guest/notify-vfuncs", test_notify_vfuncs_make_guests);
  g_test_add_func ("/construct/guest/unknown-ancestor", test_unknown_ancestor_makes_guests);
  g_test_add_func ("/construct/guest/other-thread", test_other_thread);
  g_test_add_func ("/construct/guest/own-constructor", test_constructor_that_skips_the_heap);
  return g_test_run ();
}
