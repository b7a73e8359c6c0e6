/* Properties that are neither objects nor strings. */
#include <gio/gio.h>

#include "subtype.h"
#include "support.h"

#define FLAGS (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY)

/* The C type of each number, its name, two values, and its GParamSpec's kind and arguments. */
/* clang-format off */
#define FOREACH_NUMBER(macro)                                                                      \
  macro (gint8, tiny, -3, 4, char, -9, 9, 0)                                                       \
  macro (guchar, byte, 200, 1, uchar, 0, 255, 0)                                                   \
  macro (gboolean, done, TRUE, FALSE, boolean, FALSE)                                              \
  macro (int, size, -5, 6, int, -10, 10, 0)                                                        \
  macro (guint, count, G_MAXUINT, 1, uint, 0, G_MAXUINT, 0)                                        \
  macro (gunichar, letter, 0x1f600, 'a', unichar, 0)                                               \
  macro (long, offset, G_MINLONG, 1, long, G_MINLONG, 1, 0)                                        \
  macro (gulong, handle, G_MAXULONG, 1, ulong, 0, G_MAXULONG, 0)                                   \
  macro (gint64, moment, G_MININT64, 1, int64, G_MININT64, 1, 0)                                   \
  macro (guint64, total, G_MAXUINT64, 1, uint64, 0, G_MAXUINT64, 0)                                \
  macro (float, scale, 0.25F, -1, float, -1, 1, 0)                                                 \
  macro (double, ratio, 1e-300, 0.5, double, 0, 1, 0)                                              \
  macro (GFileType, kind, G_FILE_TYPE_SPECIAL, G_FILE_TYPE_REGULAR, enum, G_TYPE_FILE_TYPE, 0)     \
  macro (GBindingFlags, options, G_BINDING_SYNC_CREATE, G_BINDING_DEFAULT, flags,                  \
         G_TYPE_BINDING_FLAGS, 0)                                                                  \
  macro (GType, item, G_TYPE_OBJECT, G_TYPE_INT, gtype, G_TYPE_NONE)
/* clang-format on */

#define MEMBER(CType, name, ...) GC_FIELD (CType, name);
#define ACCESSORS(CType, name, ...) GC_DEFINE_ACCESSORS (Numbers, numbers, CType, name)
#define INSTALL(CType, name, first, second, kind, ...)                                             \
  gc_object_class_install_property (klass, ++id,                                                   \
                                    g_param_spec_##kind (#name, NULL, NULL, __VA_ARGS__, FLAGS),   \
                                    G_STRUCT_OFFSET (Numbers, name));

typedef struct
{
  GcObject parent_instance;
  FOREACH_NUMBER (MEMBER)
  int percent;
  int undeclared;
  GC_FIELD (gpointer, next);
} NumbersStruct;

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Numbers, numbers, NumbersStruct, GC_TYPE_OBJECT)
{
  guint id = 0;

  FOREACH_NUMBER (INSTALL)
  gc_object_class_install_property (
      klass, ++id,
      g_param_spec_int ("percent", NULL, NULL, 0, 100, 50,
                        G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_LAX_VALIDATION),
      G_STRUCT_OFFSET (Numbers, percent));
  gc_object_class_add_field (klass, "next", G_TYPE_OBJECT, G_STRUCT_OFFSET (Numbers, next));
}

FOREACH_NUMBER (ACCESSORS)
GC_DEFINE_ACCESSORS (Numbers, numbers, int, percent)

DEFINE_SUBTYPE (G_DEFINE_TYPE, NumbersGuest, numbers_guest, Numbers, numbers_get_type ()) {}

typedef Numbers Owner;
typedef GcObjectClass OwnerClass;

typedef struct
{
  GC_FIELD (const char *const *, tags);
  GC_FIELD (GBytes *, data);
  GC_FIELD (GDate *, due);
  GC_FIELD (GVariant *, state);
  GC_FIELD (GParamSpec *, column);
  int size;
} OwnerPrivate;

GType owner_get_type (void);
GC_DEFINE_TYPE_WITH_PRIVATE (Owner, owner, numbers_get_type ())
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, const char *const *, tags)
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, GBytes *, data)
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, const GDate *, due)
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, GVariant *, state)
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, GParamSpec *, column)
GC_DEFINE_PRIVATE_ACCESSORS (Owner, owner, int, size)

static void
owner_class_init (OwnerClass *klass)
{
  const struct
  {
    GParamSpec *pspec;
    gssize offset;
  } properties[] = {
    { g_param_spec_boxed ("tags", NULL, NULL, G_TYPE_STRV, FLAGS), G_PRIVATE_OFFSET (Owner, tags) },
    { g_param_spec_boxed ("data", NULL, NULL, G_TYPE_BYTES, FLAGS),
      G_PRIVATE_OFFSET (Owner, data) },
    { g_param_spec_boxed ("due", NULL, NULL, G_TYPE_DATE, FLAGS), G_PRIVATE_OFFSET (Owner, due) },
    { g_param_spec_variant ("state", NULL, NULL, G_VARIANT_TYPE_BYTESTRING, NULL, FLAGS),
      G_PRIVATE_OFFSET (Owner, state) },
    { g_param_spec_param ("column", NULL, NULL, G_TYPE_PARAM, FLAGS),
      G_PRIVATE_OFFSET (Owner, column) },
  };
  guint id = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    gc_object_class_install_property (klass, ++id, properties[i].pspec, properties[i].offset);
  gc_object_class_override_property (klass, ++id, "size", G_PRIVATE_OFFSET (Owner, size));
}

static void
owner_init (Owner *self)
{
}

DEFINE_SUBTYPE (G_DEFINE_TYPE, OwnerGuest, owner_guest, Numbers, owner_get_type ()) {}

static int n_notified;

static gpointer
new_watched (GType like, GType resident, GType guest)
{
  gpointer object = gc_object_new (like == TEST_TYPE_GUEST ? guest : resident);

  g_signal_connect_swapped (object, "notify", G_CALLBACK (count_call), &n_notified);
  return object;
}

#define new_numbers(like) new_watched (like, numbers_get_type (), numbers_guest_get_type ())
#define new_owner(like) new_watched (like, owner_get_type (), owner_guest_get_type ())

#define assert_notifies(n, statement)                                                              \
  G_STMT_START                                                                                     \
  {                                                                                                \
    n_notified = 0;                                                                                \
    statement;                                                                                     \
    g_assert_cmpint (n_notified, ==, n);                                                           \
  }                                                                                                \
  G_STMT_END

#define CHECK_NUMBER(CType, name, first, second, ...)                                              \
  {                                                                                                \
    CType got;                                                                                     \
                                                                                                   \
    assert_notifies (1, numbers_set_##name (self, first));                                         \
    assert_notifies (0, numbers_set_##name (self, first));                                         \
    assert_notifies (0, g_object_set (self, #name, (CType) (first), NULL));                        \
    g_object_get (self, #name, &got, NULL);                                                        \
    g_assert_true (got == (first));                                                                \
    assert_notifies (1, g_object_set (self, #name, (CType) (second), NULL));                       \
  }
#define CHECK_KEPT(CType, name, first, second, ...)                                                \
  g_assert_true (numbers_get_##name (self) == (second));

static void
test_numbers (GType type)
{
  Numbers *self = new_numbers (type);

  FOREACH_NUMBER (CHECK_NUMBER)
  FOREACH_NUMBER (CHECK_KEPT)

  assert_notifies (1, numbers_set_done (self, 4));
  assert_notifies (0, numbers_set_done (self, TRUE));
  assert_notifies (1, gc_notify_field (self, &self->byte));

  g_assert_cmpint (self->percent, ==, 50);
  numbers_set_percent (self, 120);
  g_assert_cmpint (self->percent, ==, 100);
  g_object_unref (self);
}

/* Plain garbage goes in the collection itself, where teardown is inhibited or not. */
static void
test_numbers_are_plain (void)
{
  GcHeap *heap = gc_heap_get_default ();
  Numbers *self = gc_object_new (numbers_get_type ());

  numbers_set_size (self, 1);
  gc_take_field (self, &self->next, self);
  gc_heap_inhibit (heap);
  collect_full ();
  g_assert_cmpuint (count_instances (numbers_get_type ()), ==, residence_is_on () ? 0 : 1);
  gc_heap_uninhibit (heap);
  collect_full ();
}

static void
test_copies (GType type)
{
  g_auto (GStrv) tags = g_strsplit ("a,b", ",", -1);
  g_autoptr (GDate) date = g_date_new_julian (7);
  g_autoptr (GDate) got_date = NULL;
  g_auto (GStrv) got_tags = NULL;
  Owner *self = new_owner (type);
  GParamSpec *column = g_object_class_find_property (G_OBJECT_GET_CLASS (self), "due");

  assert_notifies (1, owner_set_tags (self, (const char *const *) tags));
  assert_notifies (0, g_object_set (self, "tags", tags, NULL));
  tags[0][0] = 'z';
  g_object_get (self, "tags", &got_tags, NULL);
  g_assert_cmpstrv (got_tags, ((const char *[]){ "a", "b", NULL }));
  assert_notifies (1, owner_set_tags (self, owner_get_tags (self) + 1));
  g_assert_cmpstrv (owner_get_tags (self), ((const char *[]){ "b", NULL }));
  assert_notifies (1, owner_set_tags (self, NULL));

  assert_notifies (1, owner_set_due (self, date));
  assert_notifies (0, owner_set_due (self, owner_get_due (self)));
  g_date_add_days (date, 1);
  g_object_get (self, "due", &got_date, NULL);
  g_assert_cmpuint (g_date_get_julian (got_date), ==, 7);

  assert_notifies (1, owner_set_column (self, column));
  assert_notifies (0, g_object_set (self, "column", column, NULL));
  g_assert_true (owner_get_column (self) == column);
  assert_notifies (1, owner_set_column (self, NULL));
  g_object_unref (self);
}

static GVariant *
new_counted_variant (const char *text, int *n_freed)
{
  return g_variant_new_from_data (G_VARIANT_TYPE_BYTESTRING, text, strlen (text) + 1, TRUE,
                                  (GDestroyNotify) count_call, n_freed);
}

static void
set_counted_bytes (Owner *self, const char *text, int *n_freed)
{
  g_autoptr (GBytes) bytes =
      g_bytes_new_with_free_func (text, strlen (text), (GDestroyNotify) count_call, n_freed);

  owner_set_data (self, bytes);
}

static void
test_freed (GType type)
{
  for (int is_stored = 0; is_stored < 2; is_stored++)
    {
      Owner *self =
          gc_object_new (type == TEST_TYPE_GUEST ? owner_guest_get_type () : owner_get_type ());
      int n_bytes = 0, n_variants = 0;

      set_counted_bytes (self, "first", &n_bytes);
      owner_set_state (self, new_counted_variant ("first", &n_variants));
      g_assert_false (g_variant_is_floating (owner_get_state (self)));
      set_counted_bytes (self, "second", &n_bytes);
      g_object_set (self, "state", new_counted_variant ("second", &n_variants), NULL);
      g_assert_cmpint (n_bytes + n_variants, ==, 2);

      g_object_run_dispose (G_OBJECT (self));
      g_assert_cmpstr (g_variant_get_bytestring (owner_get_state (self)), ==, "second");
      gc_set_field (self, &self->next, is_stored ? self : NULL);
      g_object_unref (self);
      collect_full ();
      g_assert_cmpint (n_bytes, ==, 2);
      g_assert_cmpint (n_variants, ==, 2);
    }
}

static void
test_equal_is_no_change (GType type)
{
  Owner *self = new_owner (type);
  int n_freed = 0;

  assert_notifies (1, set_counted_bytes (self, "same", &n_freed));
  assert_notifies (0, set_counted_bytes (self, "same", &n_freed));
  assert_notifies (1, owner_set_state (self, new_counted_variant ("same", &n_freed)));
  assert_notifies (0, owner_set_state (self, new_counted_variant ("same", &n_freed)));
  g_assert_cmpint (n_freed, ==, 2);
  g_object_unref (self);
  collect_full ();
}

static void
test_override (GType type)
{
  Owner *self = new_owner (type);

  assert_notifies (1, g_object_set (self, "size", 3, NULL));
  g_assert_cmpint (owner_get_size (self), ==, 3);
  g_assert_cmpint (self->size, ==, 0);
  g_object_unref (self);
}

/* GLib finds a property by the address of its name only if that is the GParamSpec's own. */
static void
test_lookup (void)
{
  g_autoptr (GcObjectClass) klass = g_type_class_ref (numbers_get_type ());
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  guint n_pspecs;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties (object_class, &n_pspecs);

  g_assert_cmpuint (object_class->n_pspecs, ==, n_pspecs);
  for (guint i = 0; i < n_pspecs; i++)
    {
      g_autofree char *copy = g_strdup (pspecs[i]->name);

      g_assert_true (g_object_class_find_property (object_class, pspecs[i]->name) == pspecs[i]);
      g_assert_true (g_object_class_find_property (object_class, copy) == pspecs[i]);
    }
}

static void
test_misuse (GType type)
{
  Owner *self = new_owner (type);
  gint16 narrow = 1;
  int number = 1;

  n_notified = 0;
  expect_critical ("*11 is invalid or out of range for the property 'size' of Owner*");
  numbers_set_size (self, 11);
  expect_critical ("*invalid or out of range for the property 'kind' of Owner*");
  numbers_set_kind (self, 99);
  expect_critical ("*invalid or out of range for the property 'state' of Owner*");
  owner_set_state (self, g_variant_new_int32 (1));
  expect_critical ("*wrong type for the field 'size' of Owner*holds gint*has 2 bytes");
  g_assert_false (gc_update_field (self, &self->size, &narrow, sizeof narrow));
  expect_critical ("*wrong type for the field 'next' of Owner*holds GObject*has 2 bytes");
  g_assert_false (gc_update_field (self, &self->next, &narrow, sizeof narrow));
  expect_critical ("gc_update_field: *of *Owner*");
  g_assert_false (gc_update_field (self, &self->undeclared, &number, sizeof number));
  g_test_assert_expected_messages ();

  g_assert_cmpint (n_notified + self->size + self->kind + self->undeclared, ==, 0);
  g_assert_null (owner_get_state (self));
  g_object_unref (self);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/properties/numbers-are-plain", test_numbers_are_plain);
  g_test_add_func ("/properties/lookup", test_lookup);
  add_managed_test ("/properties/numbers", test_numbers);
  add_managed_test ("/properties/copies", test_copies);
  add_managed_test ("/properties/freed", test_freed);
  add_managed_test ("/properties/equal-is-no-change", test_equal_is_no_change);
  add_managed_test ("/properties/override", test_override);
  add_managed_test ("/properties/misuse", test_misuse);
  return g_test_run ();
}
