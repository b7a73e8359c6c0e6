/* Searching and sorting a GcArray. The callbacks are user code: they may collect, which moves the
 * store, and they may change the array or drop it. */
#include "collections/gc-array-private.h"

/* An operation that calls back. While the array is unchanged, it keeps its items alive. */
typedef struct
{
  GcArray *array;
  guint stamp;
  guint length;
  GcCompareFunc compare_func;
  gpointer user_data;
} Visit;

static Visit
visit_begin (GcArray *array, GcCompareFunc compare_func, gpointer user_data)
{
  g_object_ref (array);
  return (Visit){ array, array->stamp, gc_array_get_length (array), compare_func, user_data };
}

static void
visit_clear (Visit *visit)
{
  g_object_unref (visit->array);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Visit, visit_clear)

/* Disposal empties the array and leaves its stamp alone. */
static gboolean
is_unchanged (const Visit *visit)
{
  return visit->array->stamp == visit->stamp &&
         gc_collection_get_length (&visit->array->store) == visit->length;
}

static gboolean
check_unchanged (const char *function, const Visit *visit)
{
  if (is_unchanged (visit))
    return TRUE;

  g_critical ("%s: the callback changed the GcArray", function);
  return FALSE;
}

static int
compare_words (gconstpointer a, gconstpointer b, gpointer user_data)
{
  const Visit *visit = user_data;

  /* The sort cannot be stopped, but its copy of the items may dangle by now. */
  if (!is_unchanged (visit))
    return 0;
  return visit->compare_func (*(gpointer const *) a, *(gpointer const *) b, visit->user_data);
}

/**
 * gc_array_sort:
 * @array: an array
 * @compare_func: (scope call) (closure user_data): compares two items
 * @user_data: data for @compare_func
 *
 * Sorts the items. Equal ones keep their order. @compare_func sees the array in its old order; if
 * it changes the array, the sort is given up with a critical.
 */
void
gc_array_sort (GcArray *array, GcCompareFunc compare_func, gpointer user_data)
{
  g_return_if_fail (GC_IS_ARRAY (array));
  g_return_if_fail (compare_func != NULL);

  g_auto (Visit) visit = visit_begin (array, compare_func, user_data);
  g_autofree GcWord *words = g_new (GcWord, visit.length);

  gc_world_enter ();
  for (guint i = 0; i < visit.length; i++)
    words[i] = array->store->words[i];
  gc_world_leave ();

  g_qsort_with_data (words, (int) visit.length, sizeof (GcWord), compare_words, &visit);
  if (!check_unchanged (G_STRFUNC, &visit))
    return;

  gc_world_enter ();
  for (guint i = 0; i < visit.length; i++)
    gc_store_put (array, array->store, i, words[i]);
  gc_world_leave ();
  gc_array_changed (array, 0, visit.length, visit.length);
}

/**
 * gc_array_insert_sorted:
 * @array: an array that is sorted by @compare_func
 * @item: (type GObject): the new item
 * @compare_func: (scope call) (closure user_data): compares two items; must not change the array
 * @user_data: data for @compare_func
 *
 * Adds an item after all that are less than it or equal to it.
 *
 * Returns: the position of @item
 */
guint
gc_array_insert_sorted (GcArray *array,
                        gpointer item,
                        GcCompareFunc compare_func,
                        gpointer user_data)
{
  g_return_val_if_fail (GC_IS_ARRAY (array), 0);
  g_return_val_if_fail (compare_func != NULL, 0);

  if (!gc_collection_accepts (G_STRFUNC, "item", item, array->item_type))
    return 0;

  g_auto (Visit) visit = visit_begin (array, compare_func, user_data);
  guint low = 0;
  guint high = visit.length;

  while (low < high)
    {
      guint middle = low + (high - low) / 2;

      if (compare_func (gc_array_get (array, middle), item, user_data) > 0)
        high = middle;
      else
        low = middle + 1;
      if (!check_unchanged (G_STRFUNC, &visit))
        return 0;
    }

  gc_array_insert (array, low, item);
  return low;
}

/**
 * gc_array_find:
 * @array: an array
 * @item: (type GObject): the object to look for
 * @position: (out) (optional): its first position, if it is found
 *
 * Looks for an object among the items.
 *
 * Returns: whether it is there
 */
gboolean
gc_array_find (GcArray *array, gpointer item, guint *position)
{
  guint length, i = 0;

  g_return_val_if_fail (GC_IS_ARRAY (array), FALSE);

  if (!gc_collection_accepts (G_STRFUNC, "item", item, array->item_type))
    return FALSE;

  gc_world_enter ();
  length = gc_collection_get_length (&array->store);
  while (i < length && array->store->words[i] != (GcWord) item)
    i++;
  gc_world_leave ();

  if (i < length && position != NULL)
    *position = i;
  return i < length;
}

/**
 * gc_array_find_with_equal_func:
 * @array: an array
 * @item: (type GObject) (nullable): the second argument of @equal_func
 * @equal_func: (scope call) (closure user_data): called on the items in order; must not change the
 *   array
 * @user_data: data for @equal_func
 * @position: (out) (optional): the position of the first match, if there is one
 *
 * Looks for an item that @equal_func accepts.
 *
 * Returns: whether there is one
 */
gboolean
gc_array_find_with_equal_func (
    GcArray *array, gpointer item, GcEqualFunc equal_func, gpointer user_data, guint *position)
{
  g_return_val_if_fail (GC_IS_ARRAY (array), FALSE);
  g_return_val_if_fail (equal_func != NULL, FALSE);

  g_auto (Visit) visit = visit_begin (array, NULL, NULL);

  for (guint i = 0; i < visit.length; i++)
    {
      gboolean equal = equal_func (gc_array_get (array, i), item, user_data);

      if (!check_unchanged (G_STRFUNC, &visit))
        return FALSE;
      if (!equal)
        continue;
      if (position != NULL)
        *position = i;
      return TRUE;
    }
  return FALSE;
}
