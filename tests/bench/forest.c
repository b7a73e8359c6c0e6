#include "forest.h"

#include "peer.h"

#define TREE_SIZE 100

typedef struct _Node Node;

struct _Node
{
  PEER_HEADER;
  PEER_FIELD (Node *, parent);
  PEER_FIELD (Node *, left);
  PEER_FIELD (Node *, right);
};

#ifdef PEER_GCOBJ
#define OWN_PARENT PEER_OBJECT (Node, parent)
#define set_parent(node, value) gc_set_field (node, &(node)->parent, value)
#else
#define OWN_PARENT
#define set_parent(node, value) ((node)->parent = (value))
#endif

PEER_DEFINE_TYPE (Node, node, PEER_OBJECT (Node, left); PEER_OBJECT (Node, right); OWN_PARENT)

static Node **roots; /* the trees', then the model's */
static gsize n_trees;
static GPtrArray *model_nodes;
static guint64 n_made;

/* @nodes borrows the nodes of the tree, level by level. */
static void
add_node (Node **root, Node **nodes, gsize index)
{
  Node *node = nodes[index] = node_new ();
  Node *parent;

  n_made++;
  if (index == 0)
    {
      *root = node;
      return;
    }

  parent = nodes[(index - 1) / 2];
  set_parent (node, parent);
  if (index % 2 == 1)
    peer_take (parent, left, node);
  else
    peer_take (parent, right, node);
}

static void
drop_tree (gsize tree)
{
  if (roots[tree] != NULL)
    peer_unref (roots[tree]);
  roots[tree] = NULL;
}

static void
replace_tree (gsize tree)
{
  Node *nodes[TREE_SIZE];

  drop_tree (tree);
  for (gsize i = 0; i < TREE_SIZE; i++)
    add_node (&roots[tree], nodes, i);
}

void
forest_plant (gsize n_live)
{
  peer_start ();
  n_trees = MAX (n_live / TREE_SIZE, 1);
  roots = g_new0 (Node *, n_trees + 1);
  model_nodes = g_ptr_array_new ();

#if defined(PEER_BOEHM)
  GC_add_roots (roots, roots + n_trees + 1);
#elif defined(PEER_GCOBJ)
  g_object_set (gc_heap_get_default (), "idle-scheduling", !bench_is_variant ("gcobj-no-idle"),
                NULL);
#endif

  for (gsize tree = 0; tree < n_trees; tree++)
    replace_tree (tree);
}

void
forest_replace (gsize n_objects)
{
  for (gsize made = 0; made < n_objects; made += TREE_SIZE)
    replace_tree (bench_random () % n_trees);
}

void
forest_grow_model (gsize n_objects, gsize final_size)
{
  gsize size = model_nodes->len;

  if (size >= final_size)
    {
      drop_tree (n_trees);
      size = 0;
    }

  g_ptr_array_set_size (model_nodes, (int) MIN (size + n_objects, final_size));
  for (; size < model_nodes->len; size++)
    add_node (&roots[n_trees], (Node **) model_nodes->pdata, size);
}

static gsize
count_nodes (Node *node, Node *parent)
{
  if (node == NULL)
    return 0;

  bench_check (node->parent == parent);

  return 1 + count_nodes (node->left, node) + count_nodes (node->right, node);
}

void
forest_clear (void)
{
  for (gsize tree = 0; tree <= n_trees; tree++)
    {
      bench_check (count_nodes (roots[tree], NULL) ==
                   (tree < n_trees ? TREE_SIZE : model_nodes->len));
      drop_tree (tree);
    }

  peer_finish (n_made);
}

guint
forest_count_ticks (guint n_ticks)
{
  const char *given = g_getenv ("GCOBJ_BENCH_TICKS");
  guint64 number;

  if (given == NULL)
    return bench_scaled (n_ticks);
  if (!g_ascii_string_to_unsigned (given, 10, 1, G_MAXINT, &number, NULL))
    g_error ("GCOBJ_BENCH_TICKS is not a positive number: %s", given);

  return number;
}
