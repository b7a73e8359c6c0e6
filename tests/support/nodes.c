#include "nodes.h"

enum
{
  PROP_NEXT = 1,
  PROP_OTHER,
  PROP_NAME,
  PROP_VALUE,
};

static guint
tick (void)
{
  static guint clock;

  /* Relaxed, or the clock would order the very threads that ThreadSanitizer is to check. */
  return __atomic_add_fetch (&clock, 1, __ATOMIC_RELAXED);
}

void
test_fate_record_dispose (TestFate *fate, gpointer object)
{
  if (fate == NULL)
    return;

  if (fate->disposed_at == 0)
    {
      fate->disposed_at = tick ();
      fate->disposed_on = g_thread_self ();
    }
  g_atomic_int_inc (&fate->n_disposed);
  if (fate->on_dispose != NULL)
    fate->on_dispose (object, fate->user_data);
}

void
test_fate_record_finalize (TestFate *fate, gpointer object)
{
  if (fate == NULL)
    return;

  fate->finalized_at = tick ();
  fate->finalized_on = g_thread_self ();
  if (fate->on_finalize != NULL)
    fate->on_finalize (object, fate->user_data);
  g_atomic_int_inc (&fate->n_finalized);
}

void
assert_all_alive (const TestFate *fates, gsize n_fates)
{
  for (gsize i = 0; i < n_fates; i++)
    assert_alive (&fates[i]);
}

void
assert_all_dead (const TestFate *fates, gsize n_fates)
{
  for (gsize i = 0; i < n_fates; i++)
    assert_dead (&fates[i]);
}

static GParamSpec *
link_spec (const char *name)
{
  return g_param_spec_object (name, NULL, NULL, G_TYPE_OBJECT, G_PARAM_READWRITE);
}

static GParamSpec *
name_spec (void)
{
  return g_param_spec_string ("name", NULL, NULL, NULL, G_PARAM_READWRITE);
}

static void
install_value_and_signal (GObjectClass *object_class)
{
  g_object_class_install_property (
      object_class, PROP_VALUE,
      g_param_spec_int ("value", NULL, NULL, G_MININT, G_MAXINT, 0, G_PARAM_READWRITE));
  g_signal_new ("poked", G_TYPE_FROM_CLASS (object_class), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_INT);
}

GC_DEFINE_TYPE (TestNode, test_node, GC_TYPE_OBJECT)

static void
test_node_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VALUE)
    ((TestNode *) object)->value = g_value_get_int (value);
  else
    gc_object_set_managed_property (object, id, value, pspec);
}

static void
test_node_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_VALUE)
    g_value_set_int (value, ((TestNode *) object)->value);
  else
    gc_object_get_managed_property (object, id, value, pspec);
}

static void
test_node_class_init (TestNodeClass *klass)
{
  G_OBJECT_CLASS (klass)->set_property = test_node_set_property;
  G_OBJECT_CLASS (klass)->get_property = test_node_get_property;
  gc_object_class_install_property (klass, PROP_NEXT, link_spec ("next"),
                                    G_STRUCT_OFFSET (TestNode, next));
  gc_object_class_install_property (klass, PROP_OTHER, link_spec ("other"),
                                    G_STRUCT_OFFSET (TestNode, other));
  gc_object_class_install_property (klass, PROP_NAME, name_spec (),
                                    G_STRUCT_OFFSET (TestNode, name));
  install_value_and_signal (G_OBJECT_CLASS (klass));
}

static void
test_node_init (TestNode *self)
{
}

GC_DEFINE_TYPE (TestResident, test_resident, TEST_TYPE_NODE)

static void
test_resident_dispose (GObject *object)
{
  test_fate_record_dispose (((TestResident *) object)->fate, object);
  G_OBJECT_CLASS (test_resident_parent_class)->dispose (object);
}

static void
test_resident_finalize (GObject *object)
{
  test_fate_record_finalize (((TestResident *) object)->fate, object);
  G_OBJECT_CLASS (test_resident_parent_class)->finalize (object);
}

static void
test_resident_class_init (TestResidentClass *klass)
{
  G_OBJECT_CLASS (klass)->dispose = test_resident_dispose;
  G_OBJECT_CLASS (klass)->finalize = test_resident_finalize;
}

static void
test_resident_init (TestResident *self)
{
}

G_DEFINE_TYPE (TestGuest, test_guest, TEST_TYPE_RESIDENT)

static void
test_guest_class_init (TestGuestClass *klass)
{
}

static void
test_guest_init (TestGuest *self)
{
}

typedef GObjectClass TestForeignClass;

G_DEFINE_TYPE (TestForeign, test_foreign, G_TYPE_OBJECT)

static void
test_foreign_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_NEXT)
    node_set_next (object, g_value_get_object (value));
  else if (id == PROP_OTHER)
    node_set_other (object, g_value_get_object (value));
  else if (id == PROP_NAME)
    node_set_name (object, g_value_get_string (value));
  else
    ((TestForeign *) object)->value = g_value_get_int (value);
}

static void
test_foreign_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  TestForeign *self = (TestForeign *) object;

  if (id == PROP_NAME)
    g_value_set_string (value, self->name);
  else if (id == PROP_VALUE)
    g_value_set_int (value, self->value);
  else
    g_value_set_object (value, id == PROP_NEXT ? self->next : self->other);
}

static void
test_foreign_dispose (GObject *object)
{
  TestForeign *self = (TestForeign *) object;

  test_fate_record_dispose (self->fate, object);
  g_clear_object (&self->next);
  g_clear_object (&self->other);
  G_OBJECT_CLASS (test_foreign_parent_class)->dispose (object);
}

static void
test_foreign_finalize (GObject *object)
{
  TestForeign *self = (TestForeign *) object;

  test_fate_record_finalize (self->fate, object);
  g_free (self->name);
  G_OBJECT_CLASS (test_foreign_parent_class)->finalize (object);
}

static void
test_foreign_class_init (TestForeignClass *klass)
{
  klass->set_property = test_foreign_set_property;
  klass->get_property = test_foreign_get_property;
  klass->dispose = test_foreign_dispose;
  klass->finalize = test_foreign_finalize;
  g_object_class_install_property (klass, PROP_NEXT, link_spec ("next"));
  g_object_class_install_property (klass, PROP_OTHER, link_spec ("other"));
  g_object_class_install_property (klass, PROP_NAME, name_spec ());
  install_value_and_signal (klass);
}

static void
test_foreign_init (TestForeign *self)
{
}

static gboolean
is_foreign (gpointer node)
{
  return G_OBJECT_TYPE (node) == TEST_TYPE_FOREIGN;
}

gpointer
node_new (GType type, TestFate *fate)
{
  gpointer node;

  if (type == TEST_TYPE_FOREIGN)
    {
      node = g_object_new (type, NULL);
      ((TestForeign *) node)->fate = fate;
      return node;
    }

  node = gc_object_new (type);
  if (fate != NULL)
    G_TYPE_CHECK_INSTANCE_CAST (node, TEST_TYPE_RESIDENT, TestResident)->fate = fate;
  return node;
}

gpointer
node_get_next (gpointer node)
{
  return is_foreign (node) ? ((TestForeign *) node)->next : ((TestNode *) node)->next;
}

gpointer
node_get_other (gpointer node)
{
  return is_foreign (node) ? ((TestForeign *) node)->other : ((TestNode *) node)->other;
}

const char *
node_get_name (gpointer node)
{
  return is_foreign (node) ? ((TestForeign *) node)->name : ((TestNode *) node)->name;
}

void
node_set_next (gpointer node, gpointer value)
{
  if (is_foreign (node))
    g_set_object ((GObject **) &((TestForeign *) node)->next, value);
  else
    gc_set_field (node, &((TestNode *) node)->next, value);
}

void
node_set_other (gpointer node, gpointer value)
{
  if (is_foreign (node))
    g_set_object ((GObject **) &((TestForeign *) node)->other, value);
  else
    gc_set_field (node, &((TestNode *) node)->other, value);
}

void
node_set_name (gpointer node, const char *name)
{
  if (is_foreign (node))
    {
      G_GNUC_UNUSED g_autofree char *old = ((TestForeign *) node)->name;

      ((TestForeign *) node)->name = g_strdup (name);
    }
  else
    gc_set_string_field (node, &((TestNode *) node)->name, name);
}

gpointer
node_take_next (gpointer node, gpointer value)
{
  if (is_foreign (node))
    {
      node_set_next (node, value);
      g_object_unref (value);
    }
  else
    gc_take_field (node, &((TestNode *) node)->next, value);
  return value;
}

static gpointer
new_linked (GType type, gsize length, TestFate *fates, gboolean closed)
{
  gpointer first = node_new (type, fates);
  gpointer last = first;

  for (gsize i = 1; i < length; i++)
    last = node_take_next (last, node_new (type, fates != NULL ? &fates[i] : NULL));
  if (closed)
    node_set_next (last, first);
  return first;
}

gpointer
node_new_chain (GType type, gsize length, TestFate *fates)
{
  return new_linked (type, length, fates, FALSE);
}

gpointer
node_new_ring (GType type, gsize length, TestFate *fates)
{
  return new_linked (type, length, fates, TRUE);
}

void
drop_chain (GType type, gsize length, TestFate *fates)
{
  g_autoptr (GObject) first = node_new_chain (type, length, fates);

  node_set_other (first, first);
}

gsize
node_count_chain (gpointer first)
{
  gsize length = 1;

  for (gpointer node = node_get_next (first); node != NULL && node != first;
       node = node_get_next (node))
    length++;
  return length;
}
