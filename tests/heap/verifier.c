/* GCOBJ_DEBUG=verify notices a store that went past the barrier, and names the class and field. */
#include "by-hand.h"

static void
store_without_barrier (gconstpointer field, gconstpointer value)
{
  *(gconstpointer *) field = value;
}

static TestNode *
new_old_node (GType type)
{
  TestNode *node = node_new (type, NULL);

  make_old ();
  return node;
}

/* The value has its hold from a proper store, so only the remembered set is wrong. */
static void
miss_young_object (GType type)
{
  TestNode *owner = new_old_node (type);

  store_without_barrier (&owner->other, node_new_ring (TEST_TYPE_NODE, 1, NULL));
  collect_young ();
}

static void
miss_young_string (GType type)
{
  TestNode *owner = new_old_node (type);
  TestNode *lender = gc_object_new (TEST_TYPE_NODE);

  node_set_name (lender, "young");
  store_without_barrier (&owner->name, lender->name);
  collect_young ();
}

static void
miss_string_copy (GType type)
{
  store_without_barrier (&new_old_node (type)->name, "a literal");
  collect_young ();
}

static void
miss_hold (GType type)
{
  TestNode *value = new_old_node (TEST_TYPE_NODE);

  store_without_barrier (&new_old_node (type)->other, value);
  collect_young ();
}

/* A young owner needs no barrier, but without its hold the value goes by its last unref. */
static void
miss_hold_of_dropped (GType type, GType value_type)
{
  TestNode *owner = node_new (type, NULL);
  TestNode *value = node_new (value_type, NULL);

  store_without_barrier (&owner->other, value);
  g_object_unref (value);
  collect_young ();
}

static void
miss_hold_of_dropped_resident (GType type)
{
  miss_hold_of_dropped (type, TEST_TYPE_NODE);
}

static void
miss_hold_of_dropped_guest (GType type)
{
  miss_hold_of_dropped (type, TEST_TYPE_GUEST);
}

static void
miss_foreign_reference (GType type)
{
  store_without_barrier (&new_old_node (type)->other, node_new (TEST_TYPE_FOREIGN, NULL));
  collect_young ();
}

/* Once the owner has been scanned, it gets the only pointer to an object that is not marked. */
static void
miss_marking (GType type)
{
  TestNode *owner = node_new (type, NULL);
  GObject *white = node_new_ring (TEST_TYPE_NODE, 1, NULL);

  node_set_next (owner, node_new (type, NULL));
  g_object_unref (white);
  g_assert_true (gc_collector_start ());
  while (!gc_collector_step (GC_NO_DEADLINE, G_MAXSIZE))
    continue;
  store_without_barrier (&owner->other, white);
  gc_collector_finish ();
}

typedef struct
{
  const char *path;
  TestTypeFunc miss;
  const char *field;
  const char *fault;
} Case;

static const Case cases[] = {
  { "young-object", miss_young_object, "other", "not remembered" },
  { "young-string", miss_young_string, "name", "not remembered" },
  { "string-copy", miss_string_copy, "name", "outside the heap" },
  { "hold", miss_hold, "other", "no hold" },
  { "dropped-resident", miss_hold_of_dropped_resident, "other", "last unref has disposed" },
  { "dropped-guest", miss_hold_of_dropped_guest, "other", "owns no reference" },
  { "foreign-reference", miss_foreign_reference, "other", "owns no reference" },
  { "marking", miss_marking, "other", "not marked" },
};

static void
check_case (const Case *test, GType type)
{
  g_autofree char *pattern = NULL;

  if (in_subprocess ("verify"))
    {
      test->miss (type);
      return;
    }
  pattern = g_strdup_printf ("*verify: the field '%s' of %s *%s*barrier*", test->field,
                             g_type_name (type), test->fault);
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr (pattern);
}

static void
test_resident (gconstpointer test)
{
  check_case (test, TEST_TYPE_RESIDENT);
}

static void
test_guest (gconstpointer test)
{
  check_case (test, TEST_TYPE_GUEST);
}

int
main (int argc, char **argv)
{
  /* The faults below are those of a resident value. */
  g_unsetenv ("GOBJECT_DEBUG");
  by_hand_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *resident = g_strconcat ("/verifier/", cases[i].path, "/resident", NULL);
      g_autofree char *guest = g_strconcat ("/verifier/", cases[i].path, "/guest", NULL);

      g_test_add_data_func (resident, &cases[i], test_resident);
      g_test_add_data_func (guest, &cases[i], test_guest);
    }
  return g_test_run ();
}
