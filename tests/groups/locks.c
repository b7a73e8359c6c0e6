/* In GLib 2.74, changing a GWeakRef waits for any thread whose g_weak_ref_get() is in a toggle, and
 * that thread may be waiting for an interpreter's lock. So the library must not have such a lock
 * then, whoever took it. The linker passes its calls through the functions here. */
#include "fixtures.h"
#include "groups/bridge.h"
#include "stepper.h"

#define N_ITEMS 500

static guint lock_depth;
static GArray *set_aside;
static GcBridge toolkit;

#define WRAP(type, name, parameters, ...)                                                          \
  type __real_##name parameters;                                                                   \
  type __wrap_##name parameters;                                                                   \
  type __wrap_##name parameters                                                                    \
  {                                                                                                \
    g_assert_cmpuint (lock_depth, ==, 0);                                                          \
    return __real_##name (__VA_ARGS__);                                                            \
  }

/* clang-format off */
WRAP (void, g_weak_ref_init, (GWeakRef *weak_ref, gpointer object), weak_ref, object)
WRAP (void, g_weak_ref_set, (GWeakRef *weak_ref, gpointer object), weak_ref, object)
WRAP (void, g_weak_ref_clear, (GWeakRef *weak_ref), weak_ref)

/* What the probes make. The lock also stands for the pause, in which a class must not be initialized:
 * a thread in a class_init of its own may be waiting to enter. */
WRAP (GCancellable *, g_cancellable_new, (void))
WRAP (GMenu *, g_menu_new, (void))
WRAP (GBindingGroup *, g_binding_group_new, (void))
WRAP (GSignalGroup *, g_signal_group_new, (GType type), type)
/* clang-format on */

static void
lock (void)
{
  lock_depth++;
}

static void
unlock (void)
{
  lock_depth--;
}

static void
step_aside (void)
{
  g_array_append_val (set_aside, lock_depth);
  lock_depth = 0;
}

static void
step_back (void)
{
  g_assert_cmpuint (lock_depth, ==, 0);
  lock_depth = g_array_index (set_aside, guint, set_aside->len - 1);
  g_array_set_size (set_aside, set_aside->len - 1);
}

static void
assert_unlocked (void)
{
  g_assert_cmpuint (lock_depth, ==, 0);
}

/* A last unref changes the GWeakRefs too. */
static gpointer
expect_unlocked_end (gpointer object, TestFate *fate)
{
  fate->on_dispose = (TestHook) assert_unlocked;
  return follow (object, fate);
}

static void
test_probes (void)
{
  g_autoptr (GObject) bindings = g_object_new (G_TYPE_BINDING_GROUP, NULL);
  g_autoptr (GObject) signals = g_object_new (G_TYPE_SIGNAL_GROUP, NULL);
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);
  g_autoptr (GMenuItem) item = g_menu_item_new (NULL, NULL);

  gc_watch (store);
  gc_watch (item);
  gc_watch (bindings);
  gc_watch (signals);
  collect_full ();
}

static gboolean
probe_unlocked (gint64 deadline, gboolean is_inspection)
{
  assert_unlocked ();
  return TRUE;
}

/* GTK's probes make widgets, which bind their properties. */
static void
test_prepare (void)
{
  G_GNUC_UNUSED g_autoptr (GObject) watched = gc_object_new (TEST_TYPE_BAG);

  toolkit.probe = probe_unlocked;
  collect_full ();
}

static void
test_weak_map_value (void)
{
  g_autoptr (GcWeakMap) map = gc_weak_map_new ();
  TestFate fate = { 0 };
  GObject *key = node_new (TEST_TYPE_FOREIGN, NULL);
  GObject *value = expect_unlocked_end (node_new (TEST_TYPE_FOREIGN, NULL), &fate);

  node_take_next (value, key);
  gc_weak_map_insert (map, key, value);
  g_object_unref (value);
  collect_full ();
  g_assert_cmpint (fate.n_finalized, ==, 1);
}

static void
test_submenu (void)
{
  TestFate fate = { 0 };
  GMenu *menu = g_menu_new (), *submenu = expect_unlocked_end (g_menu_new (), &fate);
  GMenuItem *item = g_menu_item_new_submenu (NULL, G_MENU_MODEL (submenu));

  g_menu_item_set_section (item, G_MENU_MODEL (menu));
  g_menu_append_item (menu, item);
  gc_watch (menu);
  g_object_unref (item);
  g_object_unref (submenu);
  g_object_unref (menu);
  collect_full ();
  g_assert_cmpint (fate.n_finalized, ==, 1);
}

/* As when an interpreter allocates. The store has the survey park its items between slices. */
static void
test_caller_has_lock (void)
{
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);
  TestFate fate = { .on_dispose = (TestHook) assert_unlocked };

  lock ();
  gc_watch (store);
  for (int i = 0; i < N_ITEMS; i++)
    {
      g_autoptr (GObject) item = node_new_chain (TEST_TYPE_FOREIGN, 8, NULL);

      g_list_store_append (store, item);
    }
  g_object_unref (gc_object_new (TEST_TYPE_BAG));
  drop_chain (TEST_TYPE_RESIDENT, 1, &fate);

  while (fate.n_finalized == 0)
    step_collection (0);
  unlock ();
}

int
main (int argc, char **argv)
{
  static const GcBridge interpreter = {
    .lock = lock,
    .unlock = unlock,
    .step_aside = step_aside,
    .step_back = step_back,
  };

  groups_test_init (&argc, &argv);
  set_aside = g_array_new (FALSE, FALSE, sizeof (guint));
  gc_register_bridge (&interpreter);
  gc_register_bridge (&toolkit);

  g_test_add_func ("/locks/probes", test_probes);
  g_test_add_func ("/locks/weak-map-value", test_weak_map_value);
  g_test_add_func ("/locks/submenu", test_submenu);
  g_test_add_func ("/locks/caller-has-lock", test_caller_has_lock);
  g_test_add_func ("/locks/prepare", test_prepare);
  return g_test_run ();
}
