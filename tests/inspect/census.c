/* Live counts and bytes per type. */
#include "support.h"

typedef struct
{
  guint64 count;
  guint64 bytes;
} Row;

static Row
row_of (const char *type_name)
{
  g_autoptr (GVariant) census = gc_heap_take_census (gc_heap_get_default ());
  Row row = { 0 };

  g_assert_false (g_variant_is_floating (census));
  g_variant_lookup (census, type_name, "(tt)", &row.count, &row.bytes);
  return row;
}

static void
test_empty (void)
{
  g_autoptr (GVariant) census = gc_heap_take_census (gc_heap_get_default ());

  g_assert_cmpstr (g_variant_get_type_string (census), ==, "a{s(tt)}");
  g_assert_cmpuint (g_variant_n_children (census), ==, 0);
}

static void
test_live_only (GType type)
{
  g_autoptr (GObject) live = node_new_ring (type, 7, NULL);
  Row row;

  g_object_unref (node_new_ring (type, 5, NULL));
  row = row_of (g_type_name (type));

  g_assert_cmpuint (count_instances (type), ==, 12);
  g_assert_cmpuint (row.count, ==, 7);
  g_assert_cmpuint (row.bytes, >=, 7 * sizeof (TestResident));
  g_assert_cmpuint (row.bytes, <, 7 * (sizeof (TestResident) + 32));
  g_assert_cmpuint (row_of ("TestNode").count, ==, 0);

  g_clear_object (&live);
  collect_full ();
}

static void
test_foreign_and_strings (void)
{
  g_autoptr (GObject) root = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GObject) watched = node_new (TEST_TYPE_FOREIGN, NULL);
  G_GNUC_UNUSED g_autoptr (GObject) unknown = node_new (TEST_TYPE_FOREIGN, NULL);

  node_set_other (root, node_take_next (root, node_new (TEST_TYPE_FOREIGN, NULL)));
  node_set_name (root, "twelve bytes");
  gc_watch (watched);

  g_assert_cmpuint (row_of ("TestForeign").count, ==, 2);
  g_assert_cmpuint (row_of ("TestForeign").bytes, ==, 2 * sizeof (TestForeign));
  g_assert_cmpuint (row_of ("(string)").count, ==, 1);
  g_assert_cmpuint (row_of ("(string)").bytes, ==, 13);
}

static void
test_external_size (GType type)
{
  g_autoptr (GObject) node = node_new (type, NULL);
  guint64 before = row_of (g_type_name (type)).bytes;

  gc_object_set_external_size (node, 5000);
  g_assert_cmpuint (row_of (g_type_name (type)).bytes, ==, before + 5000);
}

static void
test_largest_first (void)
{
  g_autoptr (GObject) ring = node_new_ring (TEST_TYPE_NODE, 3, NULL);
  g_autoptr (GcArray) array = gc_array_new (TEST_TYPE_NODE);
  g_autoptr (GVariant) census = NULL;
  const char *type_name;
  Row row;

  for (guint i = 0; i < 1000; i++)
    gc_array_append (array, ring);
  census = gc_heap_take_census (gc_heap_get_default ());

  g_assert_cmpuint (g_variant_n_children (census), ==, 2);
  g_variant_get_child (census, 0, "{&s(tt)}", &type_name, &row.count, &row.bytes);
  g_assert_cmpstr (type_name, ==, "GcArray");
  g_assert_cmpuint (row.bytes, >, 1000 * sizeof (gpointer));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/census/empty", test_empty);
  add_managed_test ("/census/live-only", test_live_only);
  g_test_add_func ("/census/foreign-and-strings", test_foreign_and_strings);
  add_managed_test ("/census/external-size", test_external_size);
  g_test_add_func ("/census/largest-first", test_largest_first);
  return g_test_run ();
}
