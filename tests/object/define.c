/* Every form of the macros that define types and accessors. */
#include "support.h"

/* An interface with a property, which the _WITH_CODE forms implement. */
typedef GTypeInterface LinkedInterface;

GType linked_get_type (void);
G_DEFINE_INTERFACE (Linked, linked, G_TYPE_OBJECT)

static void
linked_default_init (LinkedInterface *iface)
{
  g_object_interface_install_property (
      iface, g_param_spec_object ("link", NULL, NULL, G_TYPE_OBJECT, G_PARAM_READWRITE));
}

#define LINKED G_IMPLEMENT_INTERFACE (linked_get_type (), NULL)

/* Declares a type whose instance struct has the managed field "link", and a mark that its
 * initializer sets. */
#define DECLARE_FORM(Name, name)                                                                   \
  typedef struct                                                                                   \
  {                                                                                                \
    GcObject parent_instance;                                                                      \
    GC_FIELD (GObject *, link);                                                                    \
    int mark;                                                                                      \
  } Name;                                                                                          \
  typedef GcObjectClass Name##Class;                                                               \
  typedef struct                                                                                   \
  {                                                                                                \
    GC_FIELD (GObject *, link);                                                                    \
  } Name##Private;                                                                                 \
  GType name##_get_type (void);                                                                    \
  static void name##_init (Name *self) { self->mark++; }

#define LINK_IN_INSTANCE(Name, name)                                                               \
  static void name##_class_init (Name##Class *klass)                                               \
  {                                                                                                \
    gc_object_class_override_property (klass, 1, "link", G_STRUCT_OFFSET (Name, link));            \
  }

#define LINK_AT(Name, name, offset)                                                                \
  static void name##_class_init (Name##Class *klass)                                               \
  {                                                                                                \
    gc_object_class_install_property (klass, 1, object_spec ("link", 0), offset);                  \
  }

static GParamSpec *
object_spec (const char *name, GParamFlags flags)
{
  return g_param_spec_object (name, NULL, NULL, G_TYPE_OBJECT, G_PARAM_READWRITE | flags);
}

/* clang-format off */
DECLARE_FORM (Open, open)
GC_DEFINE_TYPE (Open, open, GC_TYPE_OBJECT)
LINK_AT (Open, open, G_STRUCT_OFFSET (Open, link))

DECLARE_FORM (OpenHidden, open_hidden)
GC_DEFINE_TYPE_WITH_PRIVATE (OpenHidden, open_hidden, GC_TYPE_OBJECT)
LINK_AT (OpenHidden, open_hidden, G_PRIVATE_OFFSET (OpenHidden, link))

DECLARE_FORM (OpenCoded, open_coded)
GC_DEFINE_TYPE_WITH_CODE (OpenCoded, open_coded, GC_TYPE_OBJECT, LINKED)
LINK_IN_INSTANCE (OpenCoded, open_coded)

DECLARE_FORM (Final, final)
GC_DEFINE_FINAL_TYPE (Final, final, GC_TYPE_OBJECT)
LINK_AT (Final, final, G_STRUCT_OFFSET (Final, link))

DECLARE_FORM (FinalHidden, final_hidden)
GC_DEFINE_FINAL_TYPE_WITH_PRIVATE (FinalHidden, final_hidden, GC_TYPE_OBJECT)
LINK_AT (FinalHidden, final_hidden, G_PRIVATE_OFFSET (FinalHidden, link))

DECLARE_FORM (FinalCoded, final_coded)
GC_DEFINE_FINAL_TYPE_WITH_CODE (FinalCoded, final_coded, GC_TYPE_OBJECT, LINKED)
LINK_IN_INSTANCE (FinalCoded, final_coded)

DECLARE_FORM (Base, base)
GC_DEFINE_ABSTRACT_TYPE (Base, base, GC_TYPE_OBJECT)
LINK_AT (Base, base, G_STRUCT_OFFSET (Base, link))

DECLARE_FORM (BaseHidden, base_hidden)
GC_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (BaseHidden, base_hidden, GC_TYPE_OBJECT)
LINK_AT (BaseHidden, base_hidden, G_PRIVATE_OFFSET (BaseHidden, link))

DECLARE_FORM (BaseCoded, base_coded)
GC_DEFINE_ABSTRACT_TYPE_WITH_CODE (BaseCoded, base_coded, GC_TYPE_OBJECT, LINKED)
LINK_IN_INSTANCE (BaseCoded, base_coded)

DECLARE_FORM (Extended, extended)
GC_DEFINE_TYPE_EXTENDED (Extended, extended, GC_TYPE_OBJECT, 0, G_ADD_PRIVATE (Extended) LINKED)
LINK_IN_INSTANCE (Extended, extended)

#define DEFINE_CONCRETE(Name, name, parent_type)                                                   \
  typedef Open Name;                                                                               \
  typedef GcObjectClass Name##Class;                                                               \
  GType name##_get_type (void);                                                                    \
  GC_DEFINE_TYPE (Name, name, parent_type)                                                         \
  static void name##_class_init (Name##Class *klass) {}                                            \
  static void name##_init (Name *self) {}

DEFINE_CONCRETE (Concrete, concrete, base_get_type ())
DEFINE_CONCRETE (ConcreteHidden, concrete_hidden, base_hidden_get_type ())
DEFINE_CONCRETE (ConcreteCoded, concrete_coded, base_coded_get_type ())
/* clang-format on */

typedef struct
{
  const char *path;
  GType (*get_type) (void);
  GTypeFlags flags; /* G_TYPE_FLAG_ABSTRACT stands for the parent's */
  gboolean is_linked;
} Form;

static const Form forms[] = {
  { "/define/type", open_get_type },
  { "/define/type-with-private", open_hidden_get_type },
  { "/define/type-with-code", open_coded_get_type, 0, TRUE },
  { "/define/final", final_get_type, G_TYPE_FLAG_FINAL },
  { "/define/final-with-private", final_hidden_get_type, G_TYPE_FLAG_FINAL },
  { "/define/final-with-code", final_coded_get_type, G_TYPE_FLAG_FINAL, TRUE },
  { "/define/abstract", concrete_get_type, G_TYPE_FLAG_ABSTRACT },
  { "/define/abstract-with-private", concrete_hidden_get_type, G_TYPE_FLAG_ABSTRACT },
  { "/define/abstract-with-code", concrete_coded_get_type, G_TYPE_FLAG_ABSTRACT, TRUE },
  { "/define/extended", extended_get_type, 0, TRUE },
};

static void
test_form (gconstpointer data)
{
  const Form *form = data;
  GType type = form->get_type ();
  Open *a = gc_object_new (type);
  Open *b = g_object_new (type, "link", a, NULL);
  GObject *link;

  g_assert_cmpint (G_TYPE_IS_FINAL (type), ==, form->flags == G_TYPE_FLAG_FINAL);
  g_assert_cmpint (G_TYPE_IS_ABSTRACT (g_type_parent (type)) &&
                       g_type_parent (type) != GC_TYPE_OBJECT,
                   ==, form->flags == G_TYPE_FLAG_ABSTRACT);
  g_assert_cmpint (g_type_is_a (type, linked_get_type ()), ==, form->is_linked);
  g_assert_cmpint (gc_object_is_resident (a), ==, residence_is_on ());
  g_assert_cmpint (gc_object_is_resident (b), ==, residence_is_on ());
  g_assert_cmpint (a->mark, ==, 1);
  g_assert_cmpint (b->mark, ==, 1);

  g_object_set (a, "link", b, NULL);
  g_object_unref (b);
  collect_full ();
  g_assert_cmpuint (count_instances (type), ==, 2);
  g_object_get (a, "link", &link, NULL);
  g_assert_true (link == (GObject *) b);
  g_object_unref (link);
  g_object_unref (a);
  collect_full ();
  g_assert_cmpuint (count_instances (type), ==, 0);
}

/* Two levels with a private struct each, and every form of accessor. */
typedef struct
{
  GcObject parent_instance;
  GC_FIELD (TestNode *, peer);
  GC_FIELD (const char *, title);
} Parent;

typedef struct
{
  GC_FIELD (TestNode *, secret);
  GC_FIELD (const char *, motto);
  GType type_in_init;
} ParentPrivate;

typedef struct
{
  Parent parent_instance;
  long double aligned;
} Child;

typedef struct
{
  char odd[3];
  GC_FIELD (GObject *, toy);
} ChildPrivate;

typedef GcObjectClass ParentClass;
typedef ParentClass ChildClass;

/* So an assignment, which would go past the barrier, does not compile. */
G_STATIC_ASSERT (_Generic(&((Parent *) NULL)->peer, TestNode *const * : TRUE, default : FALSE));

GType parent_get_type (void);
GType child_get_type (void);

GC_DEFINE_TYPE_WITH_PRIVATE (Parent, parent, GC_TYPE_OBJECT)
GC_DEFINE_ACCESSORS (Parent, parent, TestNode *, peer)
GC_DEFINE_STRING_ACCESSORS (Parent, parent, title)
GC_DEFINE_PRIVATE_ACCESSORS (Parent, parent, TestNode *, secret)
GC_DEFINE_PRIVATE_STRING_ACCESSORS (Parent, parent, motto)

static void
parent_class_init (ParentClass *klass)
{
  gc_object_class_install_property (klass, 1, object_spec ("peer", G_PARAM_EXPLICIT_NOTIFY),
                                    G_STRUCT_OFFSET (Parent, peer));
  gc_object_class_install_property (
      klass, 2, g_param_spec_string ("motto", NULL, NULL, NULL, G_PARAM_READWRITE),
      G_PRIVATE_OFFSET (Parent, motto));
  gc_object_class_add_field (klass, "title", G_TYPE_STRING, G_STRUCT_OFFSET (Parent, title));
  gc_object_class_add_field (klass, "secret", TEST_TYPE_NODE, G_PRIVATE_OFFSET (Parent, secret));
}

static void
parent_init (Parent *self)
{
  ParentPrivate *priv = parent_get_instance_private (self);

  priv->type_in_init = G_OBJECT_TYPE (self);
  parent_set_title (self, "from init");
  gc_take_field (self, &priv->secret, gc_object_new (TEST_TYPE_NODE));
}

GC_DEFINE_FINAL_TYPE_WITH_PRIVATE (Child, child, parent_get_type ())
GC_DEFINE_PRIVATE_ACCESSORS (Child, child, GObject *, toy)

static void
child_class_init (ChildClass *klass)
{
  /* The same id as the parent's "peer". */
  gc_object_class_install_property (klass, 1, object_spec ("toy", 0),
                                    G_PRIVATE_OFFSET (Child, toy));
}

static void
child_init (Child *self)
{
  ChildPrivate *priv = child_get_instance_private (self);

  g_assert_cmpstr (parent_get_title (&self->parent_instance), ==, "from init");
  g_assert_cmpmem (priv->odd, 3, "\0\0\0", 3);
  memset (priv->odd, 0xff, sizeof priv->odd);
  self->aligned = 1.5L;
}

static void
test_inheritance (void)
{
  /* The later rounds get used slots. */
  for (int round = 0; round < 3; round++)
    {
      TestFate fates[2] = { 0 };
      Child *child = gc_object_new (child_get_type ());
      Parent *parent = &child->parent_instance;
      g_autoptr (GObject) peer = node_new (TEST_TYPE_RESIDENT, &fates[0]);
      g_autoptr (GObject) toy = node_new (TEST_TYPE_GUEST, &fates[1]);

      g_assert_cmpuint ((guintptr) child % (2 * sizeof (gsize)), ==, 0);
      g_assert_true (((ParentPrivate *) parent_get_instance_private (parent))->type_in_init ==
                     parent_get_type ());
      g_object_set (child, "peer", peer, "toy", toy, "motto", "onward", NULL);
      node_set_next (parent_get_secret (parent), child);
      g_clear_object (&peer);
      g_clear_object (&toy);
      collect_full ();

      g_assert_true (((TestResident *) parent_get_peer (parent))->fate == &fates[0]);
      g_assert_true (((TestGuest *) child_get_toy (child))->fate == &fates[1]);
      g_assert_cmpstr (parent_get_motto (parent), ==, "onward");
      g_assert_cmpuint (count_instances (parent_get_type ()), ==, 1);
      g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 4);
      assert_alive (&fates[0]);
      assert_alive (&fates[1]);

      g_object_unref (child);
      collect_full ();
      g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
      assert_dead (&fates[0]);
      assert_dead (&fates[1]);
    }
}

static void
log_notify (GObject *object, GParamSpec *pspec, GString *log)
{
  g_string_append_printf (log, "%s ", pspec->name);
}

static void
test_accessors_notify (void)
{
  g_autoptr (GString) log = g_string_new (NULL);
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);
  g_autofree char *equal = g_strdup ("motto");
  Parent *parent = gc_object_new (child_get_type ());

  g_signal_connect (parent, "notify", G_CALLBACK (log_notify), log);
  parent_set_peer (parent, node);
  parent_set_peer (parent, node);
  parent_set_motto (parent, "motto");
  parent_set_motto (parent, equal);
  child_set_toy ((Child *) parent, G_OBJECT (node));
  parent_set_title (parent, "not a property");
  parent_set_secret (parent, node);
  g_assert_cmpstr (log->str, ==, "peer motto toy ");

  /* With G_PARAM_EXPLICIT_NOTIFY, g_object_set() notifies only of a change. */
  g_string_truncate (log, 0);
  g_object_set (parent, "peer", node, NULL);
  g_assert_cmpstr (log->str, ==, "");
  g_object_set (parent, "peer", NULL, NULL);
  g_assert_cmpstr (log->str, ==, "peer ");
  g_object_unref (parent);
}

static void
test_accessors_check_self (void)
{
  g_autoptr (TestNode) node = gc_object_new (TEST_TYPE_NODE);

  g_test_expect_message (NULL, G_LOG_LEVEL_CRITICAL, "*parent_set_peer*parent_get_type*");
  parent_set_peer ((Parent *) node, node);
  g_test_expect_message (NULL, G_LOG_LEVEL_CRITICAL, "*parent_get_title*parent_get_type*");
  g_assert_null (parent_get_title (NULL));
  g_test_assert_expected_messages ();
  g_assert_null (node->next);
}

static void
test_interface_notify (void)
{
  g_autoptr (GString) log = g_string_new (NULL);
  Open *object = gc_object_new (open_coded_get_type ());

  g_signal_connect (object, "notify::link", G_CALLBACK (log_notify), log);
  gc_set_field (object, &object->link, object);
  gc_notify_field (object, &object->link);
  g_assert_cmpstr (log->str, ==, "link ");
  g_object_unref (object);
  collect_full ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (forms); i++)
    g_test_add_data_func (forms[i].path, &forms[i], test_form);
  g_test_add_func ("/define/inheritance", test_inheritance);
  g_test_add_func ("/define/accessors-notify", test_accessors_notify);
  g_test_add_func ("/define/accessors-check-self", test_accessors_check_self);
  g_test_add_func ("/define/interface-notify", test_interface_notify);
  return g_test_run ();
}
