/* Each misuse gets a critical that names the type and the cause, and corrupts nothing. */
#include "subtype.h"
#include "support.h"

typedef struct
{
  TestResident parent_instance;
  GC_FIELD (TestResident *, typed);
  GC_FIELD (GListModel *, model);
  GC_FIELD (GObject *, forgotten);
  GC_FIELD (GObject *, spare);
} Fields;

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Strict, strict, Fields, TEST_TYPE_RESIDENT)
{
  gc_object_class_add_field (klass, "typed", TEST_TYPE_RESIDENT, G_STRUCT_OFFSET (Fields, typed));
  gc_object_class_add_field (klass, "model", G_TYPE_LIST_MODEL, G_STRUCT_OFFSET (Fields, model));
}

DEFINE_SUBTYPE (G_DEFINE_TYPE, StrictGuest, strict_guest, Fields, strict_get_type ()) {}

static GType
strict_type_like (GType type)
{
  return type == TEST_TYPE_GUEST ? strict_guest_get_type () : strict_get_type ();
}

static void
assert_heap_is_empty (void)
{
  g_test_assert_expected_messages ();
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
}

static void
test_wrong_type (GType type)
{
  TestFate fate = { 0 };
  Fields *owner = node_new (strict_type_like (type), NULL);
  GObject *plain = gc_object_new (TEST_TYPE_NODE);

  gc_set_field (owner, &owner->typed, owner);
  node_set_next (owner, plain);

  expect_critical ("gc_set_field: wrong type*'typed' of Strict*holds TestResident*is TestNode");
  g_assert_false (gc_set_field (owner, &owner->typed, plain));
  expect_critical ("gc_set_field: wrong type*'model' of Strict*holds GListModel*is TestNode");
  g_assert_false (gc_set_field (owner, &owner->model, plain));
  expect_critical ("gc_take_field: wrong type*'typed' of Strict*is TestForeign");
  g_assert_false (gc_take_field (owner, &owner->typed, node_new (TEST_TYPE_FOREIGN, &fate)));
  assert_dead (&fate);

  expect_critical ("gc_set_field: wrong type*'name' of Strict*holds strings");
  g_assert_false (gc_set_field (owner, &((TestNode *) owner)->name, plain));
  expect_critical ("gc_take_field: wrong type*'name' of Strict*holds strings");
  g_assert_false (gc_take_field (owner, &((TestNode *) owner)->name, (char[]){ "not an object" }));
  expect_critical ("gc_set_string_field: wrong type*'typed' of Strict*holds objects");
  g_assert_false (gc_set_string_field (owner, &owner->typed, "text"));

  g_assert_true (owner->typed == (TestResident *) owner);
  g_assert_null (owner->model);
  g_assert_null (node_get_name (owner));
  g_object_unref (plain);
  g_object_unref (owner);
  assert_heap_is_empty ();
}

static void
test_undeclared_field (GType type)
{
  Fields *owner = node_new (strict_type_like (type), NULL);
  TestNode *other = node_new (type, NULL);
  TestForeign *foreign = node_new (TEST_TYPE_FOREIGN, NULL);
  gconstpointer strays[] = { &owner->forgotten, &other->next, (char *) &owner->typed + 1, NULL };

  for (gsize i = 0; i < G_N_ELEMENTS (strays); i++)
    {
      const char *pattern = i == 0 ? "*: undeclared field*of Strict*gc_object_class_add_field*"
                                   : "*: * is not the address of a field of this Strict*";

      expect_critical (pattern);
      g_assert_false (gc_set_field (owner, strays[i], other));
      expect_critical (pattern);
      g_assert_false (gc_take_field (owner, strays[i], g_object_ref (other)));
      expect_critical (pattern);
      g_assert_false (gc_set_string_field (owner, strays[i], "text"));
      expect_critical (pattern);
      gc_notify_field (owner, strays[i]);
    }
  expect_critical ("gc_set_field: the owner*is TestForeign, not a GcObject");
  g_assert_false (gc_set_field (foreign, &foreign->next, other));
  expect_critical ("gc_set_field: the owner*is no object at all*");
  g_assert_false (gc_set_field (NULL, &other->next, other));

  g_assert_null (owner->forgotten);
  g_assert_null (other->next);
  g_assert_null (foreign->next);
  g_assert_cmpuint (G_OBJECT (other)->ref_count, ==, 1);
  g_object_unref (foreign);
  g_object_unref (other);
  g_object_unref (owner);
  assert_heap_is_empty ();
}

static void
refuse (GcObjectClass *klass, GType type, gssize offset, const char *cause)
{
  g_autofree char *pattern =
      g_strdup_printf ("*the field 'bad' of %s: *%s*", G_OBJECT_CLASS_NAME (klass), cause);

  expect_critical (pattern);
  gc_object_class_add_field (klass, "bad", type, offset);
  g_test_assert_expected_messages ();
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Sloppy, sloppy, Fields, TEST_TYPE_RESIDENT)
{
  gssize spare = G_STRUCT_OFFSET (Fields, spare);

  refuse (klass, G_TYPE_OBJECT, sizeof (Fields), "outside the instance");
  refuse (klass, G_TYPE_OBJECT, G_MAXSSIZE, "outside the instance");
  refuse (klass, G_TYPE_OBJECT, -(gssize) sizeof (gpointer), "outside the instance");
  refuse (klass, G_TYPE_OBJECT, G_MINSSIZE, "outside the instance");
  refuse (klass, G_TYPE_OBJECT, G_STRUCT_OFFSET (GObject, qdata), "header");
  refuse (klass, G_TYPE_OBJECT, spare - 1, "not that of a pointer");
  refuse (klass, G_TYPE_OBJECT, G_STRUCT_OFFSET (TestNode, next), "declared twice");
  refuse (klass, G_TYPE_INT, spare, "neither an object nor a string");
  gc_object_class_add_field (klass, "spare", G_TYPE_OBJECT, spare);
  refuse (klass, G_TYPE_STRING, spare, "declared twice");

  expect_critical ("*install_property: *'number' of Sloppy*declared twice");
  gc_object_class_install_property (
      klass, 1, g_param_spec_int ("number", NULL, NULL, 0, 1, 0, G_PARAM_READWRITE),
      spare + (gssize) sizeof (gpointer) - (gssize) sizeof (int));
  expect_critical ("*override_property: *of Sloppy has a property 'missing'");
  gc_object_class_override_property (klass, 2, "missing", G_STRUCT_OFFSET (Fields, forgotten));
  g_test_assert_expected_messages ();
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Elder, elder, Fields, TEST_TYPE_RESIDENT) {}
DEFINE_SUBTYPE (GC_DEFINE_TYPE, Heir, heir, Fields, elder_get_type ()) {}

static void
test_bad_declarations (void)
{
  Fields *object = gc_object_new (sloppy_get_type ());
  g_autoptr (GcObjectClass) heir_class = g_type_class_ref (heir_get_type ());
  gssize offset = G_STRUCT_OFFSET (Fields, forgotten);

  refuse (GC_OBJECT_GET_CLASS (object), G_TYPE_OBJECT, offset, "after the first instance");
  refuse (g_type_class_peek_parent (heir_class), G_TYPE_OBJECT, offset, "after a subclass");
  g_assert_null (g_object_class_find_property (G_OBJECT_GET_CLASS (object), "number"));

  g_assert_true (gc_take_field (object, &object->spare, object));
  assert_heap_is_empty ();
}

static void
test_bad_new (void)
{
  GType abstract =
      g_type_register_static_simple (GC_TYPE_OBJECT, "Vague", sizeof (GcObjectClass), NULL,
                                     sizeof (GcObject), NULL, G_TYPE_FLAG_ABSTRACT);

  g_object_unref (gc_object_new (TEST_TYPE_NODE));
  expect_critical ("gc_object_new: *Vague*is abstract");
  g_assert_null (gc_object_new (abstract));
  expect_critical ("gc_object_new: *TestForeign*does not derive from GcObject");
  g_assert_null (gc_object_new (TEST_TYPE_FOREIGN));
  expect_critical ("gc_object_new: *invalid type*");
  g_assert_null (gc_object_new (G_TYPE_INVALID));
  assert_heap_is_empty ();
}

static void
dispose_alone (GObject *object)
{
  test_fate_record_dispose (((TestResident *) object)->fate, object);
}

static void
finalize_alone (GObject *object)
{
  test_fate_record_finalize (((TestResident *) object)->fate, object);
}

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Rude, rude, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->dispose = dispose_alone;
  object_class->finalize = finalize_alone;
}

DEFINE_SUBTYPE (G_DEFINE_TYPE, RudeGuest, rude_guest, TestResident, TEST_TYPE_RESIDENT)
{
  object_class->dispose = dispose_alone;
  object_class->finalize = finalize_alone;
}

static void
test_no_chain_up (GType type)
{
  for (int is_stored = 0; is_stored < 2; is_stored++)
    {
      TestFate fates[3] = { 0 };
      GObject *rude =
          node_new (type == TEST_TYPE_GUEST ? rude_guest_get_type () : rude_get_type (), &fates[0]);
      gpointer child = node_take_next (rude, node_new (type, &fates[1]));
      gpointer pointer = rude;
      int n_destroyed = 0;

      gc_take_field (rude, &((TestNode *) rude)->other, node_new (TEST_TYPE_FOREIGN, &fates[2]));
      g_object_add_weak_pointer (rude, &pointer);
      g_object_set_data_full (rude, "key", &n_destroyed, (GDestroyNotify) count_call);
      if (is_stored)
        node_set_next (child, rude);

      expect_critical ("The dispose of Rude* does not chain up*");
      expect_critical ("The finalize of Rude* does not chain up*");
      g_object_unref (rude);
      collect_full ();
      assert_heap_is_empty ();
      assert_all_dead (fates, 3);
      g_assert_null (pointer);
      g_assert_cmpint (n_destroyed, ==, 1);
    }
}

/* As when the result of a transfer-none getter is unreferenced. */
static void
test_one_unref_too_many (GType type)
{
  TestFate fate = { 0 };
  GObject *owner = gc_object_new (TEST_TYPE_NODE);
  gpointer value = node_take_next (owner, node_new (type, &fate));

  expect_critical ("Test* was unreferenced more often than it was referenced*");
  g_object_unref (value);
  collect_full ();
  assert_alive (&fate);
  g_object_unref (owner);
  assert_heap_is_empty ();
  assert_dead (&fate);
}

static gpointer
control_from_elsewhere (gpointer heap)
{
  expect_critical ("gc_heap_collect: *thread that is not the heap's*gc_heap_attach*");
  gc_heap_collect (heap, GC_COLLECT_FULL);
  expect_critical ("gc_heap_notify_idle: *thread that is not the heap's*");
  g_assert_false (gc_heap_notify_idle (heap, G_MAXINT64));
  expect_critical ("gc_heap_leave: *has not called gc_heap_enter*");
  gc_heap_leave (heap);
  return NULL;
}

static void
test_heap_calls (void)
{
  GcHeap *heap = gc_heap_get_default ();
  TestFate fate = { 0 };

  drop_chain (TEST_TYPE_RESIDENT, 1, &fate);
  run_on_thread (control_from_elsewhere, heap);
  expect_critical ("gc_heap_uninhibit: no gc_heap_inhibit() is in force");
  gc_heap_uninhibit (heap);
  expect_critical ("gc_heap_collect: *kind*");
  gc_heap_collect (heap, GC_COLLECT_COMPACT + 1);
  expect_critical ("gc_heap_count_instances: TestForeign does not derive from GcObject*");
  g_assert_cmpuint (gc_heap_count_instances (heap, TEST_TYPE_FOREIGN), ==, 0);
  assert_alive (&fate);
  assert_heap_is_empty ();
  assert_dead (&fate);
}

static void
test_second_heap (void)
{
  g_autoptr (GcHeap) heap = g_object_new (GC_TYPE_HEAP, NULL);

  g_assert_true (heap == gc_heap_get_default ());
}

static gpointer
enter_twice (gpointer heap)
{
  gc_heap_enter (heap);
  gc_heap_enter (heap);
  return NULL;
}

static void
test_thread_ends_entered (void)
{
  TestFate fate = { 0 };

  drop_chain (TEST_TYPE_RESIDENT, 1, &fate);
  expect_critical ("A thread has ended after gc_heap_enter()*");
  run_on_thread (enter_twice, gc_heap_get_default ());
  assert_heap_is_empty ();
  assert_dead (&fate);
}

static void
let_thread_leave (const char *domain, GLogLevelFlags level, const char *message, gpointer gate)
{
  g_assert_true (g_pattern_match_simple ("*has been in gc_heap_enter() for seconds*", message));
  gate_open (gate);
}

/* The collection ends only if the warning comes. */
static void
test_thread_stays_entered (void)
{
  TestGate gates[2] = { 0 };
  GThread *thread = g_thread_new (NULL, stay_entered, gates);
  GLogLevelFlags fatal = g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL);
  guint handler = g_log_set_handler ("GcObj", G_LOG_LEVEL_WARNING, let_thread_leave, &gates[1]);

  gate_wait (&gates[0]);
  collect_full ();
  g_assert_true (gates[1].is_open);
  g_thread_join (thread);
  g_log_remove_handler ("GcObj", handler);
  g_log_set_always_fatal (fatal);
}

static void
test_stale_pointer_under_stress (void)
{
  /* It would make guests, whose memory is GLib's to reuse. */
  g_unsetenv ("GOBJECT_DEBUG");
  if (in_subprocess ("stress"))
    {
      gpointer ring = node_new_ring (TEST_TYPE_NODE, 2, NULL);

      g_object_unref (ring);
      collect_full ();
      g_object_ref (ring);
      return;
    }
  g_test_trap_assert_failed ();
  g_test_trap_assert_stderr ("*g_object_ref*G_IS_OBJECT*");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/misuse/wrong-type", test_wrong_type);
  add_managed_test ("/misuse/undeclared-field", test_undeclared_field);
  add_managed_test ("/misuse/no-chain-up", test_no_chain_up);
  add_managed_test ("/misuse/one-unref-too-many", test_one_unref_too_many);
  g_test_add_func ("/misuse/bad-declarations", test_bad_declarations);
  g_test_add_func ("/misuse/bad-new", test_bad_new);
  g_test_add_func ("/misuse/heap-calls", test_heap_calls);
  g_test_add_func ("/misuse/second-heap", test_second_heap);
  g_test_add_func ("/misuse/thread-ends-entered", test_thread_ends_entered);
  g_test_add_func ("/misuse/thread-stays-entered", test_thread_stays_entered);
  g_test_add_func ("/misuse/stale-pointer-under-stress", test_stale_pointer_under_stress);
  return g_test_run ();
}
