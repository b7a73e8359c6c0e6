#include "fixtures.h"

static void
test_properties (void)
{
  g_autoptr (GcArray) plain = g_object_new (GC_TYPE_ARRAY, NULL);
  g_autoptr (GcArray) models = g_object_new (GC_TYPE_ARRAY, "item-type", G_TYPE_LIST_MODEL, NULL);
  GType item_type;
  guint n_items;

  g_assert_true (g_list_model_get_item_type (G_LIST_MODEL (plain)) == G_TYPE_OBJECT);
  g_assert_null (g_list_model_get_item (G_LIST_MODEL (plain), 0));
  g_assert_cmpint (gc_object_is_resident (plain), ==, residence_is_on ());

  gc_array_append (models, plain);
  g_object_get (models, "item-type", &item_type, "n-items", &n_items, NULL);
  g_assert_true (item_type == G_TYPE_LIST_MODEL);
  g_assert_cmpuint (n_items, ==, 1);
  g_assert_null (g_list_model_get_item (G_LIST_MODEL (models), 1));
}

static void
test_edits (GType type)
{
  g_autoptr (GString) log = g_string_new (NULL);
  g_autoptr (GcArray) array = array_new_from_text (type, "bd");
  g_autoptr (GObject) c = item_new (type, 'c', NULL);
  guint position;

  log_changes (array, log);
  g_assert_false (gc_array_find (array, c, &position));
  g_assert_cmpuint (gc_array_insert_sorted (array, c, item_compare, NULL), ==, 1);
  gc_array_insert (array, 0, gc_array_get (array, 2));
  gc_array_append (array, c);
  assert_items (array, "dbcdc");
  g_assert_true (gc_array_find (array, c, &position));
  g_assert_cmpuint (position, ==, 2);

  gc_array_replace (array, 3, gc_array_get (array, 1));
  gc_array_sort (array, item_compare, NULL);
  gc_array_remove (array, 0);
  assert_items (array, "bccd");
  gc_array_remove_all (array);
  assert_items (array, "");
  g_assert_cmpstr (log->str, ==, "1-0+1 =3 0-0+1 =4 4-0+1 =5 3-1+1 0-5+5 0-1+0 =4 0-4+0 =0 ");
}

/* The additions are borrowed from the very items that they replace. */
static void
test_splice_own_items (GType type)
{
  g_autoptr (GcArray) array = array_new_from_text (type, "abcd");
  gpointer items[8];

  for (guint i = 0; i < G_N_ELEMENTS (items); i++)
    items[i] = gc_array_get (array, 3 - i % 4);
  gc_array_splice (array, 0, 4, items, G_N_ELEMENTS (items));
  collect_every_way ();
  assert_items (array, "dcbadcba");
}

static void
test_lifetime (GType type)
{
  TestFate fates[3] = {};
  GcArray *array = gc_array_new (type);

  for (guint i = 0; i < G_N_ELEMENTS (fates); i++)
    gc_array_append_take (array, node_new (type, &fates[i]));
  gc_array_append (array, gc_array_get (array, 1));
  gc_array_splice (array, 0, 2, NULL, 0);
  collect_every_way ();
  assert_dead (&fates[0]);
  assert_alive (&fates[1]);
  assert_alive (&fates[2]);

  g_object_unref (array);
  collect_full ();
  assert_dead (&fates[1]);
  assert_dead (&fates[2]);
}

static void
test_cycle (GType type)
{
  TestFate fate = {};
  GcArray *array = gc_array_new (GC_TYPE_OBJECT);

  gc_array_append (array, array);
  gc_array_append_take (array, node_new (type, &fate));
  node_set_next (gc_array_get (array, 1), array);
  g_object_unref (array);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpuint (count_instances (GC_TYPE_ARRAY), ==, 0);
}

static void
test_take_floating (void)
{
  g_autoptr (GcArray) array = gc_array_new (G_TYPE_OBJECT);
  gpointer item = g_object_new (G_TYPE_INITIALLY_UNOWNED, NULL);

  g_object_add_weak_pointer (item, &item);
  gc_array_append_take (array, item);
  g_assert_false (g_object_is_floating (item));
  gc_array_remove (array, 0);
  g_assert_null (item);
}

static void
test_run_dispose (GType type)
{
  TestFate fate = {};
  g_autoptr (GcArray) array = gc_array_new (type);

  gc_array_append_take (array, node_new (type, &fate));
  g_object_run_dispose (G_OBJECT (array));
  assert_items (array, "");
  collect_full ();
  assert_dead (&fate);

  gc_array_append_take (array, item_new (type, 'a', NULL));
  collect_every_way ();
  assert_items (array, "a");
}

static void
count_release (gpointer n_released, GClosure *closure)
{
  ++*(int *) n_released;
}

/* GLib leaves no trace of it in the array's header, since the signal is an interface's. */
static void
test_handler_dies_with_array (void)
{
  for (int is_old = FALSE; is_old <= TRUE; is_old++)
    {
      GcArray *array = gc_array_new (G_TYPE_OBJECT);
      int n_released = 0;

      gc_array_append (array, array);
      g_signal_connect_data (array, "items-changed", G_CALLBACK (abort), &n_released, count_release,
                             0);
      if (is_old)
        make_old ();
      g_object_unref (array);
      collect_full ();
      g_assert_cmpint (n_released, ==, 1);
    }
}

static void
test_misuse (void)
{
  TestFate fate = {};
  g_autoptr (GString) log = g_string_new (NULL);
  g_autoptr (GcArray) array = array_new_from_text (TEST_TYPE_NODE, "abc");
  g_autoptr (GObject) wrong = node_new (TEST_TYPE_FOREIGN, NULL);
  gpointer good = gc_array_get (array, 0);
  gpointer mixed[] = { good, wrong };

  log_changes (array, log);
  assert_critical ("gc_array_get: position 3 is out of range*3 items",
                   g_assert_null (gc_array_get (array, 3)));
  assert_critical ("*position 4 is out of range*", gc_array_insert (array, 4, good));
  assert_critical ("*position 3 is out of range*", gc_array_replace (array, 3, good));
  assert_critical ("*is out of range*", gc_array_remove (array, G_MAXUINT));
  assert_critical ("*cannot remove 3 items at position 1*", gc_array_splice (array, 1, 3, NULL, 0));
  assert_critical ("*cannot remove*", gc_array_splice (array, 2, G_MAXUINT, NULL, 0));
  assert_critical ("*overflows*", gc_array_splice (array, 0, 0, mixed, G_MAXUINT - 1));
  assert_critical ("*additions != NULL*", gc_array_splice (array, 0, 0, NULL, 1));

  assert_critical ("gc_array_append: the item is a TestForeign, not a TestNode",
                   gc_array_append (array, wrong));
  assert_critical ("*the item is NULL, not a TestNode", gc_array_append (array, NULL));
  assert_critical ("*not a TestNode", gc_array_splice (array, 0, 3, mixed, 2));
  assert_critical ("*not a TestNode", gc_array_replace (array, 0, wrong));
  assert_critical ("*not a TestNode", gc_array_insert_sorted (array, wrong, item_compare, NULL));
  assert_critical ("*not a TestNode", g_assert_false (gc_array_find (array, wrong, NULL)));
  assert_critical ("*not a TestNode",
                   gc_array_append_take (array, node_new (TEST_TYPE_FOREIGN, &fate)));
  assert_dead (&fate);
  assert_critical ("*item_type*", g_assert_null (gc_array_new (G_TYPE_STRING)));

  assert_items (array, "abc");
  g_assert_cmpstr (log->str, ==, "");
  g_assert_cmpuint (wrong->ref_count, ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/array/properties", test_properties);
  add_gobject_test ("/array/edits", test_edits);
  add_gobject_test ("/array/splice-own-items", test_splice_own_items);
  add_gobject_test ("/array/lifetime", test_lifetime);
  add_managed_test ("/array/cycle", test_cycle);
  g_test_add_func ("/array/take-floating", test_take_floating);
  add_gobject_test ("/array/run-dispose", test_run_dispose);
  g_test_add_func ("/array/handler-dies-with-array", test_handler_dies_with_array);
  g_test_add_func ("/array/misuse", test_misuse);
  return g_test_run ();
}
