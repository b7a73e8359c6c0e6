/* GcArray against GListStore, operation by operation. The store goes first, so that a twin is
 * always gone before its item. */
#include "twins.h"

#define N_LISTS 4

typedef struct
{
  GcArray *array;
  GListStore *store;
  GString *array_log;
  GString *store_log;
} List;

static List lists[N_LISTS];

static void
list_init (List *list)
{
  *list = (List){ gc_array_new (G_TYPE_OBJECT), g_list_store_new (G_TYPE_OBJECT),
                  g_string_new (NULL), g_string_new (NULL) };
  if (g_test_rand_bit ())
    {
      log_changes (list->array, list->array_log);
      log_changes (list->store, list->store_log);
    }
}

static void
list_clear (List *list)
{
  g_object_unref (list->store);
  g_object_unref (list->array);
  g_string_free (list->array_log, TRUE);
  g_string_free (list->store_log, TRUE);
}

/* Transfer full. */
static Twins
list_get (List *list, guint position)
{
  return (Twins){ g_list_model_get_item (G_LIST_MODEL (list->array), position),
                  g_list_model_get_item (G_LIST_MODEL (list->store), position) };
}

/* New ones, or ones that are in some list already. */
static Twins
pick_twins (void)
{
  List *list = &lists[random_below (N_LISTS)];
  guint length = gc_array_get_length (list->array);

  return length > 0 && g_test_rand_bit () ? list_get (list, random_below (length)) : twins_new ();
}

/* It has many ties, which show whether a sort is stable. */
static int
compare_coarsely (gconstpointer a, gconstpointer b, gpointer user_data)
{
  return item_get_value (a) % 7 - item_get_value (b) % 7;
}

static gboolean
equal_coarsely (gconstpointer a, gconstpointer b, gpointer user_data)
{
  return item_get_value (a) % 61 == item_get_value (b) % 61;
}

static void
splice (List *list, guint length)
{
  guint limit = random_below (40) == 0 ? scaled (1500, 40) : 6;
  guint position = random_below (length + 1);
  guint n_removals = random_below (MIN (limit, length - position) + 1);
  guint n_additions = random_below (limit);
  g_autofree gpointer *items = g_new (gpointer, n_additions);
  g_autofree gpointer *twins = g_new (gpointer, n_additions);

  for (guint i = 0; i < n_additions; i++)
    {
      Twins picked = pick_twins ();

      items[i] = picked.item;
      twins[i] = picked.twin;
    }
  g_list_store_splice (list->store, position, n_removals, twins, n_additions);
  gc_array_splice (list->array, position, n_removals, items, n_additions);
  for (guint i = 0; i < n_additions; i++)
    twins_unref ((Twins){ items[i], twins[i] });
}

static void
find (List *list, Twins twins)
{
  guint expected = G_MAXUINT, found = G_MAXUINT;

  g_assert_cmpint (gc_array_find (list->array, twins.item, &found), ==,
                   g_list_store_find (list->store, twins.twin, &expected));
  g_assert_cmpuint (found, ==, expected);
  g_assert_cmpint (
      gc_array_find_with_equal_func (list->array, twins.item, equal_coarsely, NULL, &found), ==,
      g_list_store_find_with_equal_func_full (list->store, twins.twin, equal_coarsely, NULL,
                                              &expected));
  g_assert_cmpuint (found, ==, expected);
}

static void
sort (List *list, Twins twins)
{
  g_list_store_sort (list->store, compare_coarsely, NULL);
  gc_array_sort (list->array, compare_coarsely, NULL);
  g_assert_cmpuint (g_list_store_insert_sorted (list->store, twins.twin, compare_coarsely, NULL),
                    ==, gc_array_insert_sorted (list->array, twins.item, compare_coarsely, NULL));
}

static void
operate (List *list)
{
  Twins twins = pick_twins ();
  guint length = gc_array_get_length (list->array);
  guint position = random_below (length + 1);
  guint choice = random_below (200);

  if (choice == 0)
    {
      list_clear (list);
      list_init (list);
    }
  else if (choice == 1)
    {
      g_list_store_remove_all (list->store);
      gc_array_remove_all (list->array);
    }
  else if (choice < 6)
    sort (list, twins);
  else if (choice < 16)
    find (list, twins);
  else if (choice < 50)
    splice (list, length);
  else if (choice < 75 && position < length)
    {
      g_list_store_splice (list->store, position, 1, &twins.twin, 1);
      gc_array_replace (list->array, position, twins.item);
    }
  else if (choice < 120 && position < length)
    {
      g_list_store_remove (list->store, position);
      gc_array_remove (list->array, position);
    }
  else if (choice < 150)
    {
      g_list_store_insert (list->store, position, twins.twin);
      gc_array_insert (list->array, position, twins.item);
    }
  else
    {
      g_list_store_append (list->store, twins.twin);
      if (g_test_rand_bit ())
        gc_array_append (list->array, twins.item);
      else
        gc_array_append_take (list->array, g_object_ref (twins.item));
    }
  twins_unref (twins);
}

static void
compare (List *list)
{
  guint length = g_list_model_get_n_items (G_LIST_MODEL (list->store));

  g_assert_cmpuint (gc_array_get_length (list->array), ==, length);
  for (guint i = 0; i < length; i++)
    {
      g_autoptr (GObject) twin = g_list_model_get_item (G_LIST_MODEL (list->store), i);

      assert_twins (gc_array_get (list->array, i), twin);
    }
  g_assert_cmpstr (list->array_log->str, ==, list->store_log->str);
  g_string_truncate (list->array_log, 0);
  g_string_truncate (list->store_log, 0);
}

static void
test_against_list_store (void)
{
  for (guint i = 0; i < N_LISTS; i++)
    list_init (&lists[i]);

  for (gsize i = 0; i < scaled (6000, 1000); i++)
    {
      List *list = &lists[random_below (N_LISTS)];

      operate (list);
      maybe_collect ();
      compare (list);
    }

  for (guint i = 0; i < N_LISTS; i++)
    list_clear (&lists[i]);
  twins_finish ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/array/against-list-store", test_against_list_store);
  return g_test_run ();
}
