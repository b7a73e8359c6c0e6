/* gc_assert_collected(). */
#include "support.h"

static void
assert_failed_with (const char *pattern)
{
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr (pattern);
}

static void
test_single (GType type)
{
  TestFate fate = { 0 };

  gc_assert_collected (node_new (type, &fate));
  assert_dead (&fate);
}

static void
test_cycle (GType type)
{
  TestFate fates[2] = { 0 };

  gc_assert_collected (node_new_ring (type, 2, fates));
  assert_dead (&fates[0]);
  assert_dead (&fates[1]);
}

static void
test_plain (void)
{
  gc_assert_collected (node_new_ring (TEST_TYPE_NODE, 2, NULL));
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

static void
test_retained (GType type)
{
  if (in_subprocess (NULL))
    {
      gpointer owner = node_new (TEST_TYPE_NODE, NULL);
      gpointer row = node_new (type, NULL);

      node_set_other (owner, row);
      gc_assert_collected (row);
      return;
    }
  assert_failed_with ("*assertion.c:*test_retained: 'row' should be collected:\n"
                      "Test* 0x*\n"
                      "  held by field \"other\" of TestNode 0x*\n"
                      "  held by 1 reference that no tracer explains*");
}

static void
test_disposed_but_referenced (GType type)
{
  if (in_subprocess (NULL))
    {
      gpointer row = g_object_ref (node_new (type, NULL));

      g_object_run_dispose (row);
      gc_assert_collected (row);
      return;
    }
  assert_failed_with ("*0x*\n  held by 1 reference that no tracer explains*");
}

static void
revive (gpointer object, gpointer user_data)
{
  g_object_ref (object);
}

static void
test_revived (GType type)
{
  if (in_subprocess (NULL))
    {
      TestFate fate = { .on_dispose = revive };

      gc_assert_collected (node_new (type, &fate));
      return;
    }
  assert_failed_with ("*should be collected:*that no tracer explains*");
}

static void
test_unwatched_cycle (void)
{
  if (in_subprocess (NULL))
    {
      GListStore *store = g_list_store_new (G_TYPE_OBJECT);

      g_list_store_append (store, store);
      gc_assert_collected (store);
      return;
    }
  assert_failed_with ("*GListStore 0x*\n  held only by a cycle*watched?*");
}

static void
test_not_an_object (void)
{
  if (in_subprocess (NULL))
    {
      gc_assert_collected (NULL);
      return;
    }
  assert_failed_with ("*it is not a GObject*");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_gobject_test ("/assert-collected/single", test_single);
  add_managed_test ("/assert-collected/cycle", test_cycle);
  g_test_add_func ("/assert-collected/plain", test_plain);
  add_gobject_test ("/assert-collected/retained", test_retained);
  add_gobject_test ("/assert-collected/disposed-but-referenced", test_disposed_but_referenced);
  add_gobject_test ("/assert-collected/revived", test_revived);
  g_test_add_func ("/assert-collected/unwatched-cycle", test_unwatched_cycle);
  g_test_add_func ("/assert-collected/not-an-object", test_not_an_object);
  return g_test_run ();
}
