#include "collections/gc-array-private.h"

#include "gc-define.h"

/**
 * GcArray:
 *
 * A [iface@Gio.ListModel] whose items the collector traces, so that they may point back to it.
 *
 * It holds [class@GcObj.Object] instances as a managed field does, and owns a reference to any
 * other `GObject`. The items lie side by side: reading and appending take constant time, and an
 * insertion or removal moves the items behind it.
 *
 * Any thread may use an array, but no other may use it while one changes it.
 */

/* g_qsort_with_data() counts in an int. */
#define MAX_LENGTH ((guint) MIN (G_MAXINT, GC_STORE_MAX_CAPACITY))
#define MIN_CAPACITY 4

enum
{
  PROP_ITEM_TYPE = 1,
  PROP_N_ITEMS,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];
static guint items_changed_signal;

static void gc_array_list_model_init (GListModelInterface *iface);

GC_DEFINE_FINAL_TYPE_WITH_CODE (GcArray,
                                gc_array,
                                GC_TYPE_OBJECT,
                                G_IMPLEMENT_INTERFACE (G_TYPE_LIST_MODEL, gc_array_list_model_init))

static inline gpointer
peek (GcArray *array, guint position)
{
  gpointer item = NULL;

  gc_world_enter ();
  if (array->store != NULL && position < array->store->length)
    item = (gpointer) array->store->words[position];
  gc_world_leave ();
  return item;
}

static GType
get_item_type (GListModel *model)
{
  return ((GcArray *) model)->item_type;
}

static guint
get_n_items (GListModel *model)
{
  return gc_collection_get_length (&((GcArray *) model)->store);
}

static gpointer
get_item (GListModel *model, guint position)
{
  gpointer item = peek ((GcArray *) model, position);

  return item != NULL ? g_object_ref (item) : NULL;
}

static void
gc_array_list_model_init (GListModelInterface *iface)
{
  iface->get_item_type = get_item_type;
  iface->get_n_items = get_n_items;
  iface->get_item = get_item;
  items_changed_signal = g_signal_lookup ("items-changed", G_TYPE_LIST_MODEL);
}

static void
gc_array_get_property (GObject *object, guint property_id, GValue *value, GParamSpec *pspec)
{
  if (property_id == PROP_ITEM_TYPE)
    g_value_set_gtype (value, GC_ARRAY (object)->item_type);
  else
    g_value_set_uint (value, gc_array_get_length (GC_ARRAY (object)));
}

static void
gc_array_set_property (GObject *object, guint property_id, const GValue *value, GParamSpec *pspec)
{
  GC_ARRAY (object)->item_type = g_value_get_gtype (value);
}

static void
gc_array_class_init (GcArrayClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = gc_array_get_property;
  object_class->set_property = gc_array_set_property;

  /**
   * GcArray:item-type:
   *
   * The type of the items.
   */
  properties[PROP_ITEM_TYPE] =
      g_param_spec_gtype ("item-type", NULL, NULL, G_TYPE_OBJECT,
                          G_PARAM_READWRITE | G_PARAM_CONSTRUCT_ONLY | G_PARAM_STATIC_STRINGS);

  /**
   * GcArray:n-items:
   *
   * The number of items.
   */
  properties[PROP_N_ITEMS] = g_param_spec_uint ("n-items", NULL, NULL, 0, G_MAXUINT, 0,
                                                G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);

  g_object_class_install_properties (object_class, N_PROPS, properties);
  gc_object_class_add_store (GC_OBJECT_CLASS (klass), "items", G_STRUCT_OFFSET (GcArray, store));
}

static void
gc_array_init (GcArray *array)
{
}

G_NO_INLINE static void
announce (GcArray *array, guint position, guint n_removed, guint n_added)
{
  g_object_ref (array);
  g_list_model_items_changed (G_LIST_MODEL (array), position, n_removed, n_added);
  if (n_removed != n_added)
    g_object_notify_by_pspec (G_OBJECT (array), properties[PROP_N_ITEMS]);
  g_object_unref (array);
}

void
gc_array_changed (GcArray *array, guint position, guint n_removed, guint n_added)
{
  array->stamp++;

  /* The header shows a handler for "notify", but none for the signal of an interface. Asking GLib
   * is several times cheaper than an emission that nobody hears. */
  if (gc_object_may_have_handlers (array) ||
      g_signal_has_handler_pending (array, items_changed_signal, 0, FALSE))
    announce (array, position, n_removed, n_added);
}

static gboolean
check_range (
    const char *function, GcArray *array, guint position, guint n_removals, guint n_additions)
{
  guint length = gc_collection_get_length (&array->store);

  if (position > length || (position == length && n_removals > 0))
    g_critical ("%s: position %u is out of range for a GcArray of %u items", function, position,
                length);
  else if (n_removals > length - position)
    g_critical ("%s: cannot remove %u items at position %u from a GcArray of %u items", function,
                n_removals, position, length);
  else if (n_additions > MAX_LENGTH - (length - n_removals))
    g_critical ("%s: adding %u items to a GcArray of %u overflows its size", function, n_additions,
                length);
  else
    return TRUE;
  return FALSE;
}

/* @extras has a reference from gc_store_prepare() for each addition, and loses them all. */
static void
apply_splice (GcArray *array,
              guint position,
              guint n_removals,
              gpointer *additions,
              GObject **extras,
              guint n_additions)
{
  g_autoptr (GPtrArray) released = NULL;
  gsize length, new_length, capacity;

  gc_pacer_poll_quietly ();
  gc_world_enter ();
  length = array->store != NULL ? array->store->length : 0;
  capacity = array->store != NULL ? array->store->capacity : 0;

  /* Since the range was checked, taking a reference may have run a toggle notification. */
  position = MIN (position, length);
  n_removals = MIN (n_removals, length - position);
  new_length = length - n_removals + n_additions;

  /* An addition may be alive only through a removal, so nothing may collect between the two. */
  if (new_length > capacity)
    gc_store_resize (array, &array->store,
                     MAX (new_length, CLAMP (2 * capacity, MIN_CAPACITY, MAX_LENGTH)));

  if (array->store != NULL)
    {
      GcStore *store = array->store;
      gsize n_behind = length - position - n_removals;

      gc_collection_clear_words (array, store, position, n_removals, &released);
      if (n_removals != n_additions && n_behind > 0)
        {
          gc_store_move (array, store, position + n_additions, position + n_removals, n_behind);
          for (gsize i = MAX (new_length, position + n_removals); i < length; i++)
            gc_store_put (array, store, i, 0);
        }
      for (guint i = 0; i < n_additions; i++)
        gc_store_put_object (array, store, position + i, additions[i], &extras[i]);
      store->length = new_length;

      if (new_length < capacity / 4 && capacity > 4 * MIN_CAPACITY)
        gc_store_resize (array, &array->store, MAX (2 * new_length, MIN_CAPACITY));
    }
  gc_world_leave ();

  /* Listeners hear of this change before a removed item's dispose can make the next. */
  gc_array_changed (array, position, n_removals, n_additions);
  for (guint i = 0; i < n_additions; i++)
    g_clear_object (&extras[i]);
}

static void
checked_splice (const char *function,
                GcArray *array,
                guint position,
                guint n_removals,
                gpointer *additions,
                guint n_additions)
{
  GObject *one_extra;
  GObject **extras;

  if (!check_range (function, array, position, n_removals, n_additions))
    return;
  for (guint i = 0; i < n_additions; i++)
    if (!gc_collection_accepts (function, "item", additions[i], array->item_type))
      return;

  extras = n_additions > 1 ? g_new (GObject *, n_additions) : &one_extra;
  for (guint i = 0; i < n_additions; i++)
    extras[i] = gc_store_prepare (additions[i]);
  apply_splice (array, position, n_removals, additions, extras, n_additions);
  if (extras != &one_extra)
    g_free (extras);
}

/* Consumes @extra. */
GC_ALWAYS_INLINE void
append (const char *function, GcArray *array, gpointer item, GObject *extra)
{
  GcStore *store;

  gc_world_enter ();
  store = array->store;
  if (G_LIKELY (store != NULL && store->length < store->capacity))
    {
      guint position = store->length++;

      gc_store_put_object (array, store, position, item, &extra);
      gc_world_leave ();
      gc_array_changed (array, position, 0, 1);
    }
  else
    {
      guint length = store != NULL ? store->length : 0;

      gc_world_leave ();
      if (check_range (function, array, length, 0, 1))
        apply_splice (array, length, 0, &item, &extra, 1);
    }
  g_clear_object (&extra);
}

/**
 * gc_array_new:
 * @item_type: the type of the items: a `GObject` type, or an interface that requires one
 *
 * Makes an empty array.
 *
 * Returns: (transfer full): the array
 */
GcArray *
gc_array_new (GType item_type)
{
  GcArray *array;

  g_return_val_if_fail (g_type_is_a (item_type, G_TYPE_OBJECT), NULL);

  array = gc_object_new_bare (GC_TYPE_ARRAY);
  array->item_type = item_type;
  return array;
}

/**
 * gc_array_get_length:
 * @array: an array
 *
 * Counts the items.
 *
 * Returns: the number of items
 */
guint
gc_array_get_length (GcArray *array)
{
  g_return_val_if_fail (GC_IS_ARRAY (array), 0);

  return gc_collection_get_length (&array->store);
}

/**
 * gc_array_get:
 * @array: an array
 * @position: less than the length
 *
 * Reads an item without taking a reference. Unlike [method@Gio.ListModel.get_item], it takes a
 * position past the end for a mistake.
 *
 * Returns: (transfer none) (type GObject): the item
 */
gpointer
gc_array_get (GcArray *array, guint position)
{
  gpointer item;

  g_return_val_if_fail (GC_IS_ARRAY (array), NULL);

  item = peek (array, position);
  if (G_UNLIKELY (item == NULL))
    check_range (G_STRFUNC, array, position, 1, 0);
  return item;
}

/**
 * gc_array_append:
 * @array: an array
 * @item: (type GObject): the new item
 *
 * Adds an item at the end.
 */
void
gc_array_append (GcArray *array, gpointer item)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  if (gc_collection_accepts (G_STRFUNC, "item", item, array->item_type))
    append (G_STRFUNC, array, item, gc_store_prepare (item));
}

/**
 * gc_array_append_take: (skip)
 * @array: an array
 * @item: (type GObject) (transfer full): the new item
 *
 * Adds an item at the end, and consumes the caller's reference to it, floating or not. For a new
 * [class@GcObj.Object] that saves two atomic operations.
 */
void
gc_array_append_take (GcArray *array, gpointer item)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  if (gc_collection_accepts (G_STRFUNC, "item", item, array->item_type))
    append (G_STRFUNC, array, item, g_object_take_ref (item));
  else if (G_IS_OBJECT (item))
    g_object_unref (g_object_take_ref (item));
}

/**
 * gc_array_insert:
 * @array: an array
 * @position: at most the length
 * @item: (type GObject): the new item
 *
 * Adds an item before the one at @position.
 */
void
gc_array_insert (GcArray *array, guint position, gpointer item)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  checked_splice (G_STRFUNC, array, position, 0, &item, 1);
}

/**
 * gc_array_replace:
 * @array: an array
 * @position: less than the length
 * @item: (type GObject): the new item
 *
 * Puts an item in the place of the one at @position.
 */
void
gc_array_replace (GcArray *array, guint position, gpointer item)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  checked_splice (G_STRFUNC, array, position, 1, &item, 1);
}

/**
 * gc_array_remove:
 * @array: an array
 * @position: less than the length
 *
 * Removes the item at @position.
 */
void
gc_array_remove (GcArray *array, guint position)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  checked_splice (G_STRFUNC, array, position, 1, NULL, 0);
}

/**
 * gc_array_remove_all:
 * @array: an array
 *
 * Removes every item.
 */
void
gc_array_remove_all (GcArray *array)
{
  g_return_if_fail (GC_IS_ARRAY (array));

  checked_splice (G_STRFUNC, array, 0, gc_array_get_length (array), NULL, 0);
}

/**
 * gc_array_splice:
 * @array: an array
 * @position: at most the length
 * @n_removals: the number of items to remove at @position
 * @additions: (array length=n_additions) (element-type GObject): the items to put in their place
 * @n_additions: the number of @additions
 *
 * Removes and adds items in one change, with one [signal@Gio.ListModel::items-changed]. If any
 * argument is wrong, nothing changes.
 */
void
gc_array_splice (
    GcArray *array, guint position, guint n_removals, gpointer *additions, guint n_additions)
{
  g_return_if_fail (GC_IS_ARRAY (array));
  g_return_if_fail (additions != NULL || n_additions == 0);

  checked_splice (G_STRFUNC, array, position, n_removals, additions, n_additions);
}
