/* Builds as C and as C++. It leaves a cycle to the main loop, and so needs the idle source too,
 * which a static link must not drop. */

#include <gcobj.h>

#if !GCOBJ_CHECK_VERSION(1, 0, 0) || !GCOBJ_CHECK_VERSION(0, 99, 99) ||                            \
    GCOBJ_CHECK_VERSION(GCOBJ_MAJOR_VERSION, GCOBJ_MINOR_VERSION, GCOBJ_MICRO_VERSION + 1)
#error "GCOBJ_CHECK_VERSION() is wrong"
#endif

G_DECLARE_FINAL_TYPE (MyNode, my_node, MY, NODE, GcObject)

struct _MyNode
{
  GcObject parent_instance;
  GC_FIELD (MyNode *, next);
  GC_FIELD (const char *, name);
};

GC_DEFINE_FINAL_TYPE (MyNode, my_node, GC_TYPE_OBJECT)
GC_DEFINE_ACCESSORS (MyNode, my_node, MyNode *, next)
GC_DEFINE_STRING_ACCESSORS (MyNode, my_node, name)

static void
my_node_class_init (MyNodeClass *klass)
{
  GcObjectClass *gc_class = GC_OBJECT_CLASS (klass);

  gc_object_class_add_field (gc_class, "next", G_TYPE_OBJECT, G_STRUCT_OFFSET (MyNode, next));
  gc_object_class_add_field (gc_class, "name", G_TYPE_STRING, G_STRUCT_OFFSET (MyNode, name));
}

static void
my_node_init (MyNode *self)
{
  my_node_set_name (self, "loop");
}

int
main (void)
{
  MyNode *node = MY_NODE (gc_object_new (my_node_get_type ()));

  g_assert_true (gc_object_is_resident (node));
  my_node_set_next (node, node);
  g_object_add_weak_pointer (G_OBJECT (node), (gpointer *) &node);
  g_object_unref (node);

  g_assert_nonnull (node);
  g_assert_cmpstr (my_node_get_name (my_node_get_next (node)), ==, "loop");
  while (g_atomic_pointer_get (&node) != NULL)
    g_main_context_iteration (NULL, TRUE);
  return 0;
}
