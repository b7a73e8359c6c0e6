/* Collects and inspects from every signal and notify that a type and its parts emit, while each of
 * its properties is replaced. A memory checker sees what a plain build may not. */
#include "stock.h"

static GHashTable *seen;
static GObject *top;
static guint n_collections;

static void
on_signal (GClosure *closure,
           GValue *result,
           guint n_values,
           const GValue *values,
           gpointer hint,
           gpointer unused)
{
  static gboolean is_collecting;
  const GSignalInvocationHint *signal = hint;
  GObject *instance = g_value_get_object (&values[0]);

  if (top == NULL || is_collecting ||
      !g_hash_table_add (seen, g_strdup_printf ("%s %u %u", G_OBJECT_TYPE_NAME (instance),
                                                signal->signal_id, signal->detail)))
    return;

  is_collecting = TRUE;
  n_collections++;
  collect_full ();
  g_ptr_array_unref (trace_from (top, NULL));
  is_collecting = FALSE;
}

static void
connect_to_signals_of (GObject *object, GType type)
{
  guint n_ids;
  g_autofree guint *ids = g_signal_list_ids (type, &n_ids);

  for (guint i = 0; i < n_ids; i++)
    {
      GClosure *closure = g_closure_new_simple (sizeof (GClosure), NULL);

      g_closure_set_marshal (closure, on_signal);
      g_signal_connect_closure_by_id (object, ids[i], 0, closure, FALSE);
    }
}

static void
connect_to_all (GObject *object)
{
  g_autofree GType *interfaces = g_type_interfaces (G_OBJECT_TYPE (object), NULL);

  for (GType type = G_OBJECT_TYPE (object); type != G_TYPE_INVALID; type = g_type_parent (type))
    connect_to_signals_of (object, type);
  for (GType *each = interfaces; *each != G_TYPE_INVALID; each++)
    connect_to_signals_of (object, *each);
}

static void
test_type (gconstpointer data)
{
  GType type = GPOINTER_TO_SIZE (data);
  GObject *object = stock_new_filled (type);
  g_autoptr (GPtrArray) parts = trace_from (object, NULL);

  /* The parts are freed as they are replaced, so that a stale field is a dangling one. */
  g_ptr_array_foreach (parts, (GFunc) G_CALLBACK (connect_to_all), NULL);
  capture (object, object);
  top = object;
  stock_refill (object);
  g_assert_true (poke (object) == object);
  top = NULL;

  uncapture (object);
  stock_drop (object);
}

static void
test_enough (void)
{
  g_assert_cmpuint (n_collections, >, 300);
}

int
main (int argc, char **argv)
{
  g_autoptr (GArray) types = NULL;

  scene_init (&argc, &argv);
  types = stock_list_types ();
  seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < types->len; i++)
    add_for_type ("/gtk/signals", g_array_index (types, GType, i), test_type);
  g_test_add_func ("/gtk/signals/enough", test_enough);
  return g_test_run ();
}
