/* The smallest managed class, and a cycle that the main loop frees. */
#include <gcobj.h>

G_DECLARE_FINAL_TYPE (MyNode, my_node, MY, NODE, GcObject)

struct _MyNode
{
  GcObject parent_instance;
  GC_FIELD (MyNode *, next);
};

GC_DEFINE_FINAL_TYPE (MyNode, my_node, GC_TYPE_OBJECT)
GC_DEFINE_ACCESSORS (MyNode, my_node, MyNode *, next)

static void
my_node_class_init (MyNodeClass *klass)
{
  gc_object_class_add_field (GC_OBJECT_CLASS (klass), "next", G_TYPE_OBJECT,
                             G_STRUCT_OFFSET (MyNode, next));
}

static void
my_node_init (MyNode *self)
{
}

static void
on_freed (gpointer loop, GObject *node)
{
  g_print ("The cycle was freed.\n");
  g_main_loop_quit (loop);
}

int
main (void)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  MyNode *node = gc_object_new (my_node_get_type ());

  my_node_set_next (node, node);
  g_object_weak_ref (G_OBJECT (node), on_freed, loop);
  g_object_unref (node);
  g_main_loop_run (loop);
  return 0;
}
