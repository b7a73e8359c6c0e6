/* What an object may do to itself as it ends. As in gobject.c, a plain GObject is the control. */
#include "subtype.h"
#include "support.h"

static void
set_value (gpointer object, gpointer unused)
{
  g_object_notify (object, "value");
}

/* A plain GObject has no way to die but its last unref, so it ignores @is_stored. */
static void
drop (gpointer object, gboolean is_stored)
{
  if (is_stored && GC_IS_OBJECT (object))
    node_set_next (object, object);
  g_object_unref (object);
}

static void
test_notify_from_finalize (GType type)
{
  for (int is_stored = 0; is_stored < 2; is_stored++)
    {
      TestFate fate = { .on_finalize = set_value };
      GObject *object = node_new (type, &fate);

      g_signal_connect (object, "notify", abort, NULL);
      drop (object, is_stored);
      collect_full ();
      assert_dead (&fate);
    }
}

static GWeakRef late_ref;
static gpointer late_pointer;

/* Weak notifies run in GObject's own dispose, after it has cleared what it clears. */
static void
refer_late (gpointer unused, GObject *object)
{
  g_weak_ref_set (&late_ref, object);
  late_pointer = object;
  g_object_add_weak_pointer (object, &late_pointer);
}

static void
refer_early (gpointer object, gpointer unused)
{
  refer_late (NULL, object);
}

static void
assert_unreachable (gpointer object, gpointer unused)
{
  g_assert_null (g_weak_ref_get (&late_ref));
  g_assert_null (late_pointer);
}

static void
test_weak_ref_from_dispose (GType type)
{
  for (int is_late = 0; is_late < 2; is_late++)
    {
      TestFate fate = { .on_dispose = is_late ? NULL : refer_early };
      GObject *object = node_new (type, &fate);

      if (is_late)
        g_object_weak_ref (object, refer_late, NULL);
      g_object_unref (object);
      assert_unreachable (NULL, NULL);
      collect_full ();
      assert_dead (&fate);
    }
}

static void
test_weak_ref_to_plain (void)
{
  GObject *object = node_new (TEST_TYPE_NODE, NULL);

  g_object_weak_ref (object, refer_late, NULL);
  g_object_unref (object);
  assert_unreachable (NULL, NULL);
}

/* The second of the chain is disposed after the first, and before that is finalized. */
static void
test_weak_ref_from_teardown (GType type)
{
  TestFate fates[2] = { { .on_dispose = refer_early }, { .on_dispose = assert_unreachable } };

  drop_chain (type, 2, fates);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
revive_and_refer (gpointer object, gpointer location)
{
  if (*(gpointer *) location != NULL)
    return;
  *(gpointer *) location = g_object_ref (object);
  g_weak_ref_set (&late_ref, object);
}

/* Older versions of GLib clear it all the same. */
static void
test_weak_ref_of_revived (GType type)
{
  GType types[] = { TEST_TYPE_FOREIGN, type };
  gboolean is_kept[2];

  for (int i = 0; i < 2; i++)
    {
      GObject *kept = NULL, *found;
      TestFate fate = { .on_dispose = revive_and_refer, .user_data = &kept };

      g_object_unref (node_new (types[i], &fate));
      found = g_weak_ref_get (&late_ref);
      is_kept[i] = found == kept;
      g_clear_object (&found);
      g_object_unref (kept);
      collect_full ();
      assert_fate (&fate, 2, 1);
    }
  g_assert_cmpint (is_kept[1], ==, is_kept[0]);
}

static void
count_toggle (gpointer n_toggles, GObject *object, gboolean is_last)
{
  count_call (n_toggles);
}

static void
test_toggle_dropped_by_unref (GType type)
{
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);
  int n_toggles = 0;

  g_object_add_toggle_ref (object, count_toggle, &n_toggles);
  g_object_unref (object);
  g_object_unref (object);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpint (n_toggles, ==, 1);
}

#define FLAG_DEPRECATED ((GTypeFlags) (glib_check_version (2, 76, 0) == NULL ? 1 << 7 : 0))
#define DEFINE_DEPRECATED(Name, name, parent)                                                      \
  GC_DEFINE_TYPE_EXTENDED (Name, name, parent, FLAG_DEPRECATED, {})

DEFINE_SUBTYPE (DEFINE_DEPRECATED, Dated, dated, GcObject, GC_TYPE_OBJECT) {}

static void
test_deprecated (gconstpointer diagnostic)
{
  gboolean should_warn = FLAG_DEPRECATED != 0 && g_str_equal (diagnostic, "1");

  g_setenv ("G_ENABLE_DIAGNOSTIC", diagnostic, TRUE);
  if (in_subprocess (NULL))
    {
      g_autoptr (GObject) object = NULL;

      if (should_warn)
        g_test_expect_message ("GLib-GObject", G_LOG_LEVEL_WARNING, "*Dated is deprecated*");
      object = gc_object_new (dated_get_type ());
      g_test_assert_expected_messages ();
      g_assert_cmpint (gc_object_is_resident (object), ==, residence_is_on () && !should_warn);
      return;
    }
  g_test_trap_assert_passed ();
}

typedef struct
{
  GObject parent_instance;
  const char *title;
} Unported;

DEFINE_SUBTYPE (G_DEFINE_TYPE, HalfPorted, half_ported, Unported, GC_TYPE_OBJECT) {}

static void
test_struct_starts_with_gobject (void)
{
  if (in_subprocess (NULL))
    {
      Unported *object = gc_object_new (half_ported_get_type ());

      object->title = "over the header";
      g_object_unref (object);
      return;
    }
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr ("*header of HalfPorted*has to start with that of GcObject*");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_gobject_test ("/ending/notify-from-finalize", test_notify_from_finalize);
  add_gobject_test ("/ending/toggle-dropped-by-unref", test_toggle_dropped_by_unref);
  add_gobject_test ("/ending/weak-ref/from-dispose", test_weak_ref_from_dispose);
  add_managed_test ("/ending/weak-ref/from-teardown", test_weak_ref_from_teardown);
  add_managed_test ("/ending/weak-ref/of-revived", test_weak_ref_of_revived);
  g_test_add_func ("/ending/weak-ref/to-plain", test_weak_ref_to_plain);
  g_test_add_data_func ("/ending/deprecated/diagnosed", "1", test_deprecated);
  g_test_add_data_func ("/ending/deprecated/quiet", "0", test_deprecated);
  g_test_add_func ("/ending/struct-starts-with-gobject", test_struct_starts_with_gobject);
  return g_test_run ();
}
