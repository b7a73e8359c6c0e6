/* The fourth promise: garbage that is referenced or stored during its teardown lives on. */
#include "support.h"

typedef struct
{
  GObject *keeper; /* stores the revived object; if NULL, it is referenced */
  GObject *revived;
} Revival;

static void
revive (gpointer object, gpointer data)
{
  Revival *revival = data;

  if (revival->revived != NULL)
    return;
  revival->revived = object;
  if (revival->keeper != NULL)
    node_set_next (revival->keeper, object);
  else
    g_object_ref (object);
}

static void
revive_next (gpointer object, gpointer revival)
{
  revive (node_get_next (object), revival);
}

static void
let_go (Revival *revival)
{
  g_object_unref (revival->keeper != NULL ? revival->keeper : revival->revived);
  collect_full ();
}

static void
test_revive_referent (GType type)
{
  for (int stored = 0; stored < 2; stored++)
    for (GcCollectKind kind = GC_COLLECT_YOUNG; kind <= GC_COLLECT_FULL; kind++)
      {
        Revival revival = { stored ? node_new (type, NULL) : NULL };
        TestFate fates[4] = { { .on_dispose = revive_next, .user_data = &revival } };

        make_old ();
        drop_chain (type, 4, fates);
        gc_heap_collect (gc_heap_get_default (), kind);
        collect_full ();
        assert_dead (&fates[0]);
        for (int i = 1; i < 4; i++)
          assert_alive (&fates[i]);
        g_assert_cmpuint (node_count_chain (revival.revived), ==, 3);

        let_go (&revival);
        assert_all_dead (fates, 4);
      }
}

static void
test_revive_self (GType type)
{
  for (int stored = 0; stored < 2; stored++)
    {
      Revival revival = { stored ? node_new (type, NULL) : NULL };
      TestFate fate = { .on_dispose = revive, .user_data = &revival };

      drop_chain (type, 1, &fate);
      collect_full ();
      collect_full ();
      assert_fate (&fate, 1, 0);

      /* It is an object like any other, whose new fields are traced. */
      node_take_next (revival.revived, node_new_chain (TEST_TYPE_NODE, 3, NULL));
      collect_full ();
      g_assert_cmpuint (node_count_chain (revival.revived), ==, 4);
      let_go (&revival);
      g_assert_cmpint (fate.n_finalized, ==, 1);
    }
}

typedef struct
{
  Revival revival;
  gpointer target;
} LateRevival;

static void
revive_target (gpointer object, gpointer data)
{
  LateRevival *late = data;

  revive (late->target, &late->revival);
}

/* The last of a chain revives the first, which has been disposed by then. */
static void
test_revive_disposed (GType type)
{
  for (int stored = 0; stored < 2; stored++)
    {
      LateRevival late = { { stored ? node_new (type, NULL) : NULL } };
      TestFate fates[3] = { [2] = { .on_dispose = revive_target, .user_data = &late } };

      late.target = node_new_chain (type, 3, fates);
      node_set_other (late.target, late.target);
      node_set_name (late.target, "first");
      g_object_unref (late.target);
      collect_full ();
      assert_fate (&fates[0], 1, 0);
      assert_dead (&fates[2]);
      g_assert_cmpstr (node_get_name (late.target), ==, "first");
      let_go (&late.revival);
      g_assert_cmpint (fates[0].n_finalized, ==, 1);
    }
}

/* A weak pointer still shows an object whose turn has not come. */
static void
test_revive_through_weak_pointer (GType type)
{
  LateRevival late = { 0 };
  TestFate fates[4] = { { .on_dispose = revive_target, .user_data = &late } };
  GObject *first = node_new_chain (type, 4, fates);

  late.target = node_get_next (node_get_next (first));
  g_object_add_weak_pointer (late.target, &late.target);
  node_set_other (first, first);
  g_object_unref (first);
  collect_full ();
  assert_all_dead (fates, 2);
  assert_alive (&fates[2]);
  assert_alive (&fates[3]);
  g_assert_nonnull (late.target);
  let_go (&late.revival);
  assert_all_dead (fates, 4);
  g_assert_null (late.target);
}

static void
revive_last (gpointer object, gpointer revival)
{
  revive (node_get_next (node_get_next (object)), revival);
}

/* The revived object points back into the garbage, at an object that has not had its turn. */
static void
test_revival_spreads_backward (GType type)
{
  Revival revival = { 0 };
  TestFate fates[3] = { { .on_dispose = revive_last, .user_data = &revival } };
  GObject *first = node_new_chain (type, 3, fates);
  gpointer second = node_get_next (first);

  node_set_other (first, first);
  node_set_next (node_get_next (second), second);
  g_object_unref (first);
  collect_full ();
  g_assert_cmpint (fates[1].n_finalized, ==, 0);
  assert_alive (&fates[2]);
  let_go (&revival);
  g_assert_cmpint (fates[1].n_finalized, ==, 1);
  assert_dead (&fates[2]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/revival/referent", test_revive_referent);
  add_managed_test ("/revival/self", test_revive_self);
  add_managed_test ("/revival/disposed", test_revive_disposed);
  add_managed_test ("/revival/through-weak-pointer", test_revive_through_weak_pointer);
  add_managed_test ("/revival/spreads-backward", test_revival_spreads_backward);
  return g_test_run ();
}
