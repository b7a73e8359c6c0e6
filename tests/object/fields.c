/* Managed fields: what the setters return and own, for each kind of value. */
#include "support.h"

static void
test_set (GType type)
{
  g_autoptr (TestNode) node = node_new (type, NULL);
  g_autoptr (GObject) value = node_new (type, NULL);

  g_assert_false (gc_set_field (node, &node->next, NULL));
  g_assert_true (gc_set_field (node, &node->next, value));
  g_assert_false (gc_set_field (node, &node->next, value));
  g_assert_true (gc_set_field (node, &node->other, value));
  g_assert_true (node->next == value);

  /* The caller's and one hold, however many fields. */
  g_assert_cmpuint (value->ref_count, ==, 2);
  g_assert_true (gc_set_field (node, &node->next, NULL));
  g_assert_null (node->next);
}

/* Here @type is the value's. */
static void
test_take (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);
  GObject *value = node_new (type, &fate);

  g_assert_true (gc_take_field (node, &node->next, value));
  g_assert_cmpuint (value->ref_count, ==, 1);

  /* It consumes the reference even when nothing changes, or when there is a hold already. */
  g_assert_false (gc_take_field (node, &node->next, g_object_ref (value)));
  g_assert_cmpuint (value->ref_count, ==, 1);
  g_assert_true (gc_take_field (node, &node->other, g_object_ref (value)));
  g_assert_true (gc_take_field (node, &node->next, NULL));
  collect_full ();
  assert_alive (&fate);

  gc_set_field (node, &node->other, NULL);
  collect_full ();
  assert_dead (&fate);
}

static void
test_take_shared (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);
  GObject *value = node_new (type, &fate);

  gc_take_field (node, &node->next, g_object_ref (value));
  gc_set_field (node, &node->next, NULL);
  collect_full ();
  assert_alive (&fate);
  g_assert_cmpuint (value->ref_count, ==, 1);
  g_object_unref (value);
  collect_full ();
  assert_dead (&fate);
}

static void
test_take_floating (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);
  GObject *value = node_new (type, &fate);

  g_object_force_floating (value);
  gc_take_field (node, &node->next, value);
  g_assert_false (g_object_is_floating (value));
  g_assert_cmpuint (value->ref_count, ==, 1);
  g_clear_object (&node);
  collect_full ();
  assert_dead (&fate);
}

/* As with g_set_object(), the floating reference stays the caller's. */
static void
test_set_floating (GType type)
{
  g_autoptr (TestNode) node = node_new (type, NULL);
  GObject *value = g_object_new (G_TYPE_INITIALLY_UNOWNED, NULL);

  gc_set_field (node, &node->next, value);
  g_assert_true (g_object_is_floating (value));
  g_assert_cmpuint (value->ref_count, ==, 2);
  g_object_unref (g_object_ref_sink (value));
}

static void
test_take_self (GType type)
{
  TestFate fate = { 0 };
  TestNode *node = node_new (type, &fate);

  gc_take_field (node, &node->next, node);
  assert_alive (&fate);
  collect_full ();
  assert_dead (&fate);
}

static void
test_foreign_value (GType type)
{
  TestFate replaced = { 0 }, last = { 0 };
  TestNode *node = node_new (type, NULL);
  GObject *value = node_new (TEST_TYPE_FOREIGN, &replaced);

  gc_set_field (node, &node->next, value);
  gc_set_field (node, &node->other, value);
  g_assert_cmpuint (value->ref_count, ==, 3);
  g_object_unref (value);
  gc_set_field (node, &node->next, node);
  gc_set_field (node, &node->next, NULL);
  assert_alive (&replaced);
  gc_take_field (node, &node->other, node_new (TEST_TYPE_FOREIGN, &last));
  assert_dead (&replaced);

  collect_full ();
  assert_alive (&last);
  g_object_unref (node);
  assert_dead (&last);
}

static void
look_at_owner (gpointer object, gpointer owner)
{
  g_assert_true (node_get_next (owner) == owner);
  node_set_next (owner, NULL);
  collect_full ();
}

/* The old value goes last, when the field is whole and no lock is held. */
static void
test_foreign_dispose_reenters (GType type)
{
  g_autoptr (TestNode) node = node_new (type, NULL);
  TestFate fate = { .on_dispose = look_at_owner, .user_data = node };

  node_take_next (node, node_new (TEST_TYPE_FOREIGN, &fate));
  node_set_next (node, node);
  assert_dead (&fate);
  g_assert_null (node->next);
}

static void
test_replace_by_own_child (GType type)
{
  TestFate fates[2] = { 0 };
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);
  gpointer parent = node_take_next (node, node_new (TEST_TYPE_FOREIGN, &fates[0]));

  node_set_next (node, node_take_next (parent, node_new (type, &fates[1])));
  collect_full ();
  assert_dead (&fates[0]);
  assert_alive (&fates[1]);
  g_clear_object (&node);
  collect_full ();
  assert_dead (&fates[1]);
}

static void
test_strings (GType type)
{
  g_autoptr (TestNode) node = node_new (type, NULL);
  char text[] = "first";

  g_assert_false (gc_set_string_field (node, &node->name, NULL));
  g_assert_true (gc_set_string_field (node, &node->name, text));
  g_assert_false (gc_set_string_field (node, &node->name, "first"));
  text[0] = 'x';
  collect_full ();
  g_assert_cmpstr (node->name, ==, "first");

  g_assert_true (gc_set_string_field (node, &node->name, node->name + 2));
  g_assert_cmpstr (node->name, ==, "rst");
  g_assert_true (gc_set_string_field (node, &node->name, ""));
  g_assert_cmpstr (node->name, ==, "");
  g_assert_true (gc_set_string_field (node, &node->name, NULL));
  g_assert_null (node->name);
}

/* From one byte to several pages, on both sides of every power of two. */
static void
test_string_lengths (GType type)
{
  g_autoptr (GPtrArray) nodes = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);

  for (gsize size = 2; size <= 1 << 20; size *= 2)
    for (gsize length = size - 2; length <= size; length++)
      {
        g_ptr_array_add (texts, g_strnfill (length, (char) ('a' + texts->len % 26)));
        g_ptr_array_add (nodes, node_new (type, NULL));
        node_set_name (nodes->pdata[nodes->len - 1], texts->pdata[texts->len - 1]);
      }

  for (int round = 0; round < 4; round++)
    {
      gc_heap_collect (gc_heap_get_default (), round < 2 ? GC_COLLECT_YOUNG : GC_COLLECT_COMPACT);
      for (guint i = 0; i < nodes->len; i++)
        g_assert_true (g_str_equal (node_get_name (nodes->pdata[i]), texts->pdata[i]));
    }
}

/* The text is borrowed from an object that only a root's field reaches, and the copy may collect.
 */
static void
test_string_from_another_field (GType type)
{
  g_autoptr (TestNode) node = node_new (type, NULL);

  node_set_name (node_take_next (node, node_new (type, NULL)), "borrowed");
  for (gsize i = 0; i < scaled (200000, 100); i++)
    {
      node_set_name (node, node_get_name (node->next));
      node_set_name (node->next, NULL);
      node_set_name (node->next, node->name);
      node_set_name (node, NULL);
    }
  g_assert_cmpstr (node_get_name (node->next), ==, "borrowed");
}

/* External sizes alone make allocation collect: these hundred objects fill no nursery. */
static void
test_external_size (GType type)
{
  TestFate fates[100] = { 0 };
  int n_disposed = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (fates); i++)
    {
      g_autoptr (GObject) ring = node_new_ring (type, 1, &fates[i]);

      gc_object_set_external_size (ring, 64 << 20);
    }
  for (gsize i = 0; i < G_N_ELEMENTS (fates); i++)
    n_disposed += fates[i].n_disposed;
  g_assert_cmpint (n_disposed, >=, 90);
  collect_full ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/fields/set", test_set);
  add_gobject_test ("/fields/take", test_take);
  add_gobject_test ("/fields/take-shared", test_take_shared);
  add_gobject_test ("/fields/take-floating", test_take_floating);
  add_managed_test ("/fields/set-floating", test_set_floating);
  add_managed_test ("/fields/take-self", test_take_self);
  add_managed_test ("/fields/foreign-value", test_foreign_value);
  add_managed_test ("/fields/foreign-dispose-reenters", test_foreign_dispose_reenters);
  add_gobject_test ("/fields/replace-by-own-child", test_replace_by_own_child);
  add_managed_test ("/fields/strings", test_strings);
  add_managed_test ("/fields/string-lengths", test_string_lengths);
  add_managed_test ("/fields/string-from-another-field", test_string_from_another_field);
  add_managed_test ("/fields/external-size", test_external_size);
  return g_test_run ();
}
