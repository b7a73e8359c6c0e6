/* One suite of GObject behaviour, run against a plain GObject, a resident and a guest. The plain
 * GObject shows that each test asks for no more than GLib gives. */
#include <gio/gio.h>

#include "support.h"

/* The last unref disposes at once; a resident is finalized by the next collection. */
static void
drop_last (gpointer object, TestFate *fate)
{
  int n_disposed = fate->n_disposed;

  g_assert_cmpint (fate->n_finalized, ==, 0);
  g_object_unref (object);
  g_assert_cmpint (fate->n_disposed, ==, n_disposed + 1);
  collect_full ();
  assert_fate (fate, n_disposed + 1, 1);
}

static void
test_counts (GType type)
{
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);

  g_assert_true (G_IS_OBJECT (object));
  g_assert_true (G_OBJECT_TYPE (object) == type);
  g_assert_false (g_object_is_floating (object));
  g_assert_true (g_object_ref (object) == object);
  g_assert_cmpuint (object->ref_count, ==, 2);
  g_object_unref (object);
  collect_full ();
  g_assert_cmpuint (object->ref_count, ==, 1);
  assert_alive (&fate);
  drop_last (object, &fate);
}

static void
add_poke (GObject *object, int amount, int *sum)
{
  collect_full ();
  *sum += amount;
}

static void
test_signals (GType type)
{
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);
  int sum = 0, n_destroyed = 0;
  gulong id = g_signal_connect (object, "poked", G_CALLBACK (add_poke), &sum);

  g_signal_connect_data (object, "notify", abort, &n_destroyed,
                         (GClosureNotify) (GCallback) count_call, 0);
  g_signal_emit_by_name (object, "poked", 3);
  g_signal_handler_block (object, id);
  g_signal_emit_by_name (object, "poked", 100);
  g_signal_handler_unblock (object, id);
  g_signal_emit_by_name (object, "poked", 4);
  g_assert_cmpint (sum, ==, 7);

  drop_last (object, &fate);
  g_assert_cmpint (n_destroyed, ==, 1);
}

/* GLib keeps handlers in a table by address, and the heap reuses addresses. */
static void
test_handlers_do_not_outlive (GType type)
{
  int n_calls = 0;

  for (int i = 0; i < 50; i++)
    {
      g_autoptr (GObject) object = node_new (type, NULL);

      g_signal_connect_swapped (object, "poked", G_CALLBACK (count_call), &n_calls);
      g_signal_emit_by_name (object, "poked", 0);
      g_assert_cmpint (n_calls, ==, i + 1);
      g_clear_object (&object);
      collect_full ();
    }
}

static void
test_connect_object (GType type)
{
  TestFate fate = { 0 };
  g_autoptr (GObject) emitter = node_new (type, NULL);
  GObject *listener = node_new (type, &fate);
  gulong id = g_signal_connect_object (emitter, "poked", abort, listener, 0);

  drop_last (listener, &fate);
  g_assert_false (g_signal_handler_is_connected (emitter, id));
  g_signal_emit_by_name (emitter, "poked", 0);
}

static void
test_last_unref_in_handler (GType type)
{
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);
  int sum = 0;

  g_signal_connect (object, "poked", G_CALLBACK (g_object_unref), NULL);
  g_signal_connect (object, "poked", G_CALLBACK (add_poke), &sum);
  g_signal_emit_by_name (object, "poked", 5);
  g_assert_cmpint (sum, ==, 5);
  collect_full ();
  assert_dead (&fate);
}

static void
test_properties (GType type)
{
  g_autoptr (GObject) next = node_new (type, NULL);
  g_autoptr (GObject) object = g_object_new (type, "next", next, "name", "a", "value", 7, NULL);
  g_autoptr (GObject) got = NULL;
  g_autofree char *name = NULL;
  int value;

  g_object_get (object, "next", &got, "name", &name, "value", &value, NULL);
  g_assert_true (got == next);
  g_assert_cmpint (value, ==, 7);

  g_object_set (object, "next", NULL, "name", NULL, NULL);
  g_clear_object (&next);
  collect_full ();
  g_assert_null (node_get_next (object));
  g_assert_null (node_get_name (object));
  g_assert_cmpstr (name, ==, "a");
  g_assert_cmpuint (got->ref_count, ==, 1);
}

static void
test_notify (GType type)
{
  g_autoptr (GObject) object = node_new (type, NULL);
  g_autoptr (GObject) next = node_new (type, NULL);
  int n_next = 0, n_all = 0;

  g_signal_connect_swapped (object, "notify::next", G_CALLBACK (count_call), &n_next);
  g_signal_connect_swapped (object, "notify", G_CALLBACK (count_call), &n_all);
  g_object_set (object, "next", next, "name", "a", NULL);
  g_assert_cmpint (n_next, ==, 1);
  g_assert_cmpint (n_all, ==, 2);

  g_object_freeze_notify (object);
  g_object_set (object, "next", NULL, NULL);
  g_object_set (object, "next", next, NULL);
  collect_full ();
  g_assert_cmpint (n_next, ==, 1);
  g_object_thaw_notify (object);
  g_assert_cmpint (n_next, ==, 2);
}

static void
set_value (gpointer object, gpointer unused)
{
  g_object_set (object, "value", 1, NULL);
}

static void
test_no_notify_in_last_dispose (GType type)
{
  TestFate fate = { .on_dispose = set_value };
  GObject *object = node_new (type, &fate);

  g_signal_connect (object, "notify", abort, NULL);
  drop_last (object, &fate);
}

static void
test_binding (GType type)
{
  TestFate fate = { 0 };
  GObject *source = node_new (type, &fate);
  g_autoptr (GObject) target = node_new (type, NULL);
  g_autoptr (GObject) next = node_new (type, NULL);
  gpointer binding = g_object_bind_property (source, "next", target, "other", 0);

  g_object_add_weak_pointer (binding, &binding);
  g_object_bind_property (source, "name", target, "name", G_BINDING_BIDIRECTIONAL);
  g_object_set (source, "next", next, NULL);
  g_object_set (target, "name", "back", NULL);
  g_assert_true (node_get_other (target) == next);
  g_assert_cmpstr (node_get_name (source), ==, "back");

  drop_last (source, &fate);
  g_assert_null (binding);
  g_assert_true (node_get_other (target) == next);
}

static void
check_qdata (gpointer object, gpointer expected)
{
  g_assert_true (g_object_get_data (object, "key") == expected);
}

static void
test_qdata (GType type)
{
  int n_destroyed = 0;
  TestFate fate = { .on_finalize = check_qdata, .user_data = &n_destroyed };
  GObject *object = node_new (type, &fate);

  g_object_set_data_full (object, "key", &n_destroyed, (GDestroyNotify) count_call);
  collect_full ();
  check_qdata (object, &n_destroyed);
  drop_last (object, &fate);
  g_assert_cmpint (n_destroyed, ==, 1);
}

static void
test_weak (GType type)
{
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);
  gpointer pointer = object;
  int n_notified = 0;
  GWeakRef ref;

  g_object_add_weak_pointer (object, &pointer);
  g_object_weak_ref (object, (GWeakNotify) (GCallback) count_call, &n_notified);
  g_weak_ref_init (&ref, object);
  collect_full ();
  g_assert_true (pointer == object);
  g_assert_true (g_weak_ref_get (&ref) == object);
  g_object_unref (object);

  g_object_unref (object);
  g_assert_null (pointer);
  g_assert_null (g_weak_ref_get (&ref));
  collect_full ();
  g_assert_cmpint (n_notified, ==, 1);
  assert_dead (&fate);
}

static void
add_weak_pointer (gpointer object, gpointer location)
{
  *(gpointer *) location = object;
  g_object_add_weak_pointer (object, location);
}

static void
test_weak_pointer_from_dispose (GType type)
{
  gpointer pointer = NULL;
  TestFate fate = { .on_dispose = add_weak_pointer, .user_data = &pointer };

  drop_last (node_new (type, &fate), &fate);
  g_assert_null (pointer);
}

static void
log_toggle (gpointer log, GObject *object, gboolean is_last)
{
  g_string_append_c (log, is_last ? '-' : '+');
}

static void
test_toggle_ref (GType type)
{
  g_autoptr (GString) log = g_string_new (NULL);
  TestFate fate = { 0 };
  GObject *object = node_new (type, &fate);

  g_object_add_toggle_ref (object, log_toggle, log);
  g_object_unref (object);
  collect_full ();
  g_object_ref (object);
  collect_full ();
  g_object_unref (object);
  g_assert_cmpstr (log->str, ==, "-+-");
  assert_alive (&fate);

  g_object_remove_toggle_ref (object, log_toggle, log);
  g_assert_cmpint (fate.n_disposed, ==, 1);
  collect_full ();
  assert_dead (&fate);
}

static void
test_run_dispose (GType type)
{
  TestFate fate = { 0 }, child_fate = { 0 };
  GObject *object = node_new (type, &fate);
  gpointer pointer = NULL;

  add_weak_pointer (object, &pointer);
  node_take_next (object, node_new (type, &child_fate));
  node_set_name (object, "kept");
  g_object_run_dispose (object);
  g_object_run_dispose (object);
  g_assert_null (pointer);
  g_assert_null (node_get_next (object));

  collect_full ();
  assert_fate (&fate, 2, 0);
  assert_dead (&child_fate);
  g_assert_cmpstr (node_get_name (object), ==, "kept");
  drop_last (object, &fate);
}

static void
keep_once (gpointer object, gpointer location)
{
  if (*(gpointer *) location == NULL)
    *(gpointer *) location = g_object_ref (object);
}

static void
test_resurrection (GType type)
{
  GObject *kept = NULL;
  TestFate fate = { .on_dispose = keep_once, .user_data = &kept };

  g_object_unref (node_new (type, &fate));
  collect_full ();
  assert_fate (&fate, 1, 0);
  g_object_set (kept, "name", "again", NULL);
  collect_full ();
  g_assert_cmpstr (node_get_name (kept), ==, "again");

  /* Its second life ends as the first did. */
  g_object_unref (kept);
  collect_full ();
  assert_fate (&fate, 2, 1);
}

static void
test_autoptr_and_value (GType type)
{
  TestFate fate = { 0 };

  {
    g_auto (GValue) copy = G_VALUE_INIT;
    g_auto (GValue) value = G_VALUE_INIT;
    g_autoptr (GObject) object = node_new (type, &fate);

    g_value_set_object (g_value_init (&value, type), object);
    g_value_copy (&value, g_value_init (&copy, G_TYPE_OBJECT));
    g_clear_object (&object);
    g_value_reset (&value);
    collect_full ();
    assert_alive (&fate);
  }
  g_assert_cmpint (fate.n_disposed, ==, 1);
  collect_full ();
  assert_dead (&fate);
}

static void
test_list_store (GType type)
{
  TestFate fates[2] = { 0 };
  g_autoptr (GListStore) store = g_list_store_new (type);
  GObject *first = node_new_chain (type, 2, fates);

  g_list_store_append (store, first);
  g_object_unref (first);
  collect_full ();
  assert_alive (&fates[1]);
  g_assert_true (g_list_model_get_item (G_LIST_MODEL (store), 0) == first);
  g_list_store_remove_all (store);
  drop_last (first, &fates[0]);
  assert_dead (&fates[1]);
}

static void
take_result (GObject *source, GAsyncResult *result, gpointer n_done)
{
  node_take_next (source, g_task_propagate_pointer (G_TASK (result), NULL));
  g_assert_cmpuint (node_count_chain (source), ==, 2);
  count_call (n_done);
}

static void
test_task (GType type)
{
  TestFate fate = { 0 }, result_fate = { 0 };
  GObject *source = node_new (type, &fate);
  int n_done = 0;
  GTask *task = g_task_new (source, NULL, take_result, &n_done);

  g_object_unref (source);
  g_task_return_pointer (task, node_new (type, &result_fate), g_object_unref);
  g_object_unref (task);
  collect_full ();
  assert_alive (&fate);
  assert_alive (&result_fate);
  iterate_until (NULL, &n_done, 1);
  collect_full ();
  assert_dead (&fate);
  assert_dead (&result_fate);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_gobject_test ("/gobject/counts", test_counts);
  add_gobject_test ("/gobject/signals", test_signals);
  add_gobject_test ("/gobject/handlers-do-not-outlive", test_handlers_do_not_outlive);
  add_gobject_test ("/gobject/connect-object", test_connect_object);
  add_gobject_test ("/gobject/last-unref-in-handler", test_last_unref_in_handler);
  add_gobject_test ("/gobject/properties", test_properties);
  add_gobject_test ("/gobject/notify", test_notify);
  add_gobject_test ("/gobject/no-notify-in-last-dispose", test_no_notify_in_last_dispose);
  add_gobject_test ("/gobject/binding", test_binding);
  add_gobject_test ("/gobject/qdata", test_qdata);
  add_gobject_test ("/gobject/weak", test_weak);
  add_gobject_test ("/gobject/weak-pointer-from-dispose", test_weak_pointer_from_dispose);
  add_gobject_test ("/gobject/toggle-ref", test_toggle_ref);
  add_gobject_test ("/gobject/run-dispose", test_run_dispose);
  add_gobject_test ("/gobject/resurrection", test_resurrection);
  add_gobject_test ("/gobject/autoptr-and-value", test_autoptr_and_value);
  add_gobject_test ("/gobject/list-store", test_list_store);
  add_gobject_test ("/gobject/task", test_task);
  return g_test_run ();
}
