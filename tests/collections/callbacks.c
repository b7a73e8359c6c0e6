/* User code that runs in the middle of an operation: it collects, changes the collection, or drops
 * the last reference to it. */
#include "fixtures.h"

typedef struct
{
  void (*action) (gpointer array);
  gpointer array;
  int n_calls;
} Meddler;

static int
compare_and_meddle (gconstpointer a, gconstpointer b, gpointer user_data)
{
  Meddler *meddler = user_data;
  int order = item_compare (a, b, NULL);

  if (meddler->n_calls++ == 0)
    meddler->action (meddler->array);
  collect_every_way ();
  return order;
}

static gboolean
equal_and_meddle (gconstpointer a, gconstpointer b, gpointer user_data)
{
  return compare_and_meddle (a, b, user_data) == 0;
}

static void
read_all (gpointer array)
{
  assert_items (array, "dbeac");
}

static void
replace_first (gpointer array)
{
  gc_array_replace (array, 0, gc_array_get (array, 4));
}

static void
test_sort_collects (GType type)
{
  g_autoptr (GcArray) array = array_new_from_text (type, "dbeac");
  Meddler meddler = { read_all, array };
  guint position;

  gc_array_sort (array, compare_and_meddle, &meddler);
  assert_items (array, "abcde");
  gc_array_insert_sorted (array, gc_array_get (array, 1), compare_and_meddle, &meddler);
  assert_items (array, "abbcde");
  g_assert_true (gc_array_find_with_equal_func (array, gc_array_get (array, 4), equal_and_meddle,
                                                &meddler, &position));
  g_assert_cmpuint (position, ==, 4);
}

static void
check_change_is_noticed (GType type, void (*action) (gpointer), const char *result)
{
  g_autoptr (GObject) item = item_new (type, 'x', NULL);

  for (int operation = 0; operation < 3; operation++)
    {
      g_autoptr (GcArray) array = array_new_from_text (type, "dbeac");
      Meddler meddler = { action, array };

      expect_critical ("gc_array_*: the callback changed the GcArray");
      if (operation == 0)
        gc_array_sort (array, compare_and_meddle, &meddler);
      else if (operation == 1)
        gc_array_insert_sorted (array, item, compare_and_meddle, &meddler);
      else
        g_assert_false (
            gc_array_find_with_equal_func (array, item, equal_and_meddle, &meddler, NULL));
      g_test_assert_expected_messages ();
      g_assert_cmpint (meddler.n_calls, ==, 1);
      assert_items (array, result);
    }
}

static void
test_sort_changes (GType type)
{
  check_change_is_noticed (type, replace_first, "cbeac");
  check_change_is_noticed (type, (void (*) (gpointer)) gc_array_remove_all, "");
  check_change_is_noticed (type, (void (*) (gpointer)) g_object_run_dispose, "");
}

static void
test_sort_drops (GType type)
{
  Meddler meddler = { g_object_unref, array_new_from_text (type, "dbeac") };

  gc_array_sort (meddler.array, compare_and_meddle, &meddler);
  g_assert_cmpint (meddler.n_calls, >=, 4);
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_ARRAY), ==, 0);
}

static void
refill (GcArray *array, guint position, guint removed, guint added, gpointer user_data)
{
  collect_every_way ();
  if (gc_array_get_length (array) < 10)
    gc_array_insert (array, 0, gc_array_get (array, 0));
}

static void
test_handler_changes (GType type)
{
  g_autoptr (GcArray) array = array_new_from_text (type, "abc");

  g_signal_connect (array, "items-changed", G_CALLBACK (refill), NULL);
  gc_array_remove (array, 1);
  assert_items (array, "aaaaaaaaac");
}

static void
drop (GcArray *array, guint position, guint removed, guint added, gpointer user_data)
{
  g_object_unref (array);
  collect_every_way ();
}

static void
test_handler_drops (GType type)
{
  g_autoptr (GString) log = g_string_new (NULL);
  GcArray *array = array_new_from_text (type, "abc");

  log_changes (array, log);
  g_signal_connect (array, "items-changed", G_CALLBACK (drop), NULL);
  gc_array_remove (array, 1);
  g_assert_cmpstr (log->str, ==, "1-1+0 =2 ");
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_ARRAY), ==, 0);
}

static void
remove_first (gpointer item, gpointer array)
{
  collect_every_way ();
  gc_array_remove (array, 0);
}

/* Listeners hear of the two changes in the order in which they were made. */
static void
test_item_dispose_changes (void)
{
  g_autoptr (GString) log = g_string_new (NULL);
  g_autoptr (GcArray) array = array_new_from_text (TEST_TYPE_FOREIGN, "ab");
  TestFate fate = { .on_dispose = remove_first, .user_data = array };

  gc_array_append_take (array, node_new (TEST_TYPE_FOREIGN, &fate));
  log_changes (array, log);
  gc_array_remove (array, 2);
  assert_items (array, "b");
  g_assert_cmpstr (log->str, ==, "2-1+0 =2 0-1+0 =1 ");
}

static void
insert_itself (gpointer value, gpointer map)
{
  collect_every_way ();
  g_assert_true (gc_map_insert (map, "key", map));
}

static void
test_value_dispose_changes (void)
{
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_STRING, G_TYPE_OBJECT);
  TestFate fate = { .on_dispose = insert_itself, .user_data = map };
  gpointer value = node_new (TEST_TYPE_FOREIGN, &fate);

  gc_map_insert (map, "key", value);
  g_object_unref (value);
  gc_map_remove_all (map);
  assert_dead (&fate);
  g_assert_true (gc_map_lookup (map, "key") == map);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_gobject_test ("/callbacks/sort-collects", test_sort_collects);
  add_gobject_test ("/callbacks/sort-changes", test_sort_changes);
  add_gobject_test ("/callbacks/sort-drops", test_sort_drops);
  add_gobject_test ("/callbacks/handler-changes", test_handler_changes);
  add_gobject_test ("/callbacks/handler-drops", test_handler_drops);
  g_test_add_func ("/callbacks/item-dispose-changes", test_item_dispose_changes);
  g_test_add_func ("/callbacks/value-dispose-changes", test_value_dispose_changes);
  return g_test_run ();
}
