/* The heap makes a resident without GLib's help. Whatever an instance can notice of its own
 * construction must come out as it does for a plain GObject. */
#include "support.h"

static GString *diary;
static gboolean connects_in_init;

enum
{
  PROP_PLAIN = 1,
  PROP_EARLY,
  PROP_ONCE,
};

static void
note_notify (GObject *object, GParamSpec *pspec)
{
  g_string_append_printf (diary, "notify::%s ", pspec->name);
}

static void
note_set (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  g_string_append_printf (diary, "%s=%d ", pspec->name, g_value_get_int (value));
}

static void
get_zero (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_int (value, 0);
}

static void
note_constructed (GObject *object)
{
  g_object_notify (object, "plain");
  g_string_append (diary, "constructed ");
}

static void
init_class (GObjectClass *klass, gboolean with_construct_properties)
{
  static const char *const names[] = { NULL, "plain", "early", "once" };
  static const GParamFlags flags[] = { 0, 0, G_PARAM_CONSTRUCT | G_PARAM_LAX_VALIDATION,
                                       G_PARAM_CONSTRUCT_ONLY };

  klass->set_property = note_set;
  klass->get_property = get_zero;
  klass->constructed = note_constructed;
  for (guint id = PROP_PLAIN; id <= (with_construct_properties ? PROP_ONCE : PROP_PLAIN); id++)
    g_object_class_install_property (
        klass, id,
        g_param_spec_int (names[id], NULL, NULL, 0, 9, 1, G_PARAM_READWRITE | flags[id]));
}

static void
init_instance (GObject *object)
{
  if (connects_in_init)
    g_signal_connect (object, "notify", G_CALLBACK (note_notify), NULL);
  g_object_notify (object, "plain");
  if (g_object_class_find_property (G_OBJECT_GET_CLASS (object), "once") != NULL)
    g_object_set (object, "once", 7, NULL);
  g_string_append (diary, "init ");
}

/* clang-format off */
#define DEFINE_NEWBORN(DEFINE, Name, name, parent_type, with_construct_properties)                 \
  typedef GcObject Name;                                                                           \
  typedef GcObjectClass Name##Class;                                                               \
  GType name##_get_type (void);                                                                    \
  DEFINE (Name, name, parent_type)                                                                 \
  static void name##_init (Name *self) { init_instance (G_OBJECT (self)); }                        \
  static void name##_class_init (Name##Class *klass)                                               \
  {                                                                                                \
    init_class (G_OBJECT_CLASS (klass), with_construct_properties);                                \
  }

DEFINE_NEWBORN (G_DEFINE_TYPE, SimplePlain, simple_plain, G_TYPE_OBJECT, FALSE)
DEFINE_NEWBORN (GC_DEFINE_TYPE, SimpleResident, simple_resident, GC_TYPE_OBJECT, FALSE)
DEFINE_NEWBORN (G_DEFINE_TYPE, SimpleGuest, simple_guest, GC_TYPE_OBJECT, FALSE)
DEFINE_NEWBORN (G_DEFINE_TYPE, FancyPlain, fancy_plain, G_TYPE_OBJECT, TRUE)
DEFINE_NEWBORN (GC_DEFINE_TYPE, FancyResident, fancy_resident, GC_TYPE_OBJECT, TRUE)
DEFINE_NEWBORN (G_DEFINE_TYPE, FancyGuest, fancy_guest, GC_TYPE_OBJECT, TRUE)
/* clang-format on */

typedef GObject *(*MakeFunc) (GType type);

static GObject *
make_bare (GType type)
{
  return g_type_is_a (type, GC_TYPE_OBJECT) ? gc_object_new (type) : g_object_new (type, NULL);
}

static GObject *
make_with_plain (GType type)
{
  return g_object_new (type, "plain", 2, NULL);
}

/* One value has to be converted, and one to be clamped. */
static GObject *
make_with_all (GType type)
{
  const char *names[] = { "plain", "once", "early" };
  GValue values[3] = { G_VALUE_INIT };

  g_value_set_int (g_value_init (&values[0], G_TYPE_INT), 2);
  g_value_set_double (g_value_init (&values[1], G_TYPE_DOUBLE), 3);
  g_value_set_int (g_value_init (&values[2], G_TYPE_INT), 100);
  return g_object_new_with_properties (type, 3, names, values);
}

static char *
tell_birth (MakeFunc make, GType type)
{
  g_autoptr (GObject) object = NULL;

  diary = g_string_new (NULL);
  object = make (type);
  g_string_append (diary, "born ");
  g_object_set (object, "plain", 5, NULL);
  g_assert_cmpuint (object->ref_count, ==, 1);
  return g_string_free (g_steal_pointer (&diary), FALSE);
}

/* Twice, since the first instance of a type takes a slower way. */
static void
compare (MakeFunc make, GType plain, GType managed)
{
  for (int round = 0; round < 4; round++)
    {
      g_autofree char *expected = NULL;
      g_autofree char *actual = NULL;

      connects_in_init = round % 2;
      expected = tell_birth (make, plain);
      actual = tell_birth (make, managed);
      g_assert_cmpstr (actual, ==, expected);
    }
}

static void
test_simple (GType kind)
{
  GType type = kind == TEST_TYPE_GUEST ? simple_guest_get_type () : simple_resident_get_type ();

  compare (make_bare, simple_plain_get_type (), type);
  compare (make_with_plain, simple_plain_get_type (), type);
}

static void
test_construct_properties (GType kind)
{
  GType type = kind == TEST_TYPE_GUEST ? fancy_guest_get_type () : fancy_resident_get_type ();

  compare (make_bare, fancy_plain_get_type (), type);
  compare (make_with_plain, fancy_plain_get_type (), type);
  compare (make_with_all, fancy_plain_get_type (), type);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/newborn/simple", test_simple);
  add_managed_test ("/newborn/construct-properties", test_construct_properties);
  return g_test_run ();
}
