/* Balanced binary trees, for any peer. They are sized by their number of nodes, so that a workload
 * can be made exactly ten times as large. */
#pragma once

#include "peer.h"

typedef struct _Node Node;

struct _Node
{
  PEER_HEADER;
  PEER_FIELD (Node *, left);
  PEER_FIELD (Node *, right);
  int i, j;
};

PEER_DEFINE_TYPE (Node, node, PEER_OBJECT (Node, left); PEER_OBJECT (Node, right))

/* Children first. */
static inline Node *
tree_new (gsize size)
{
  Node *left = size > 1 ? tree_new (size / 2) : NULL;
  Node *right = size > 2 ? tree_new ((size - 1) / 2) : NULL;
  Node *node = node_new ();

  if (left != NULL)
    peer_take (node, left, left);
  if (right != NULL)
    peer_take (node, right, right);
  return node;
}

static inline gsize
tree_count (const Node *node)
{
  return 1 + (node->left != NULL ? tree_count (node->left) : 0) +
         (node->right != NULL ? tree_count (node->right) : 0);
}

/* Checks the tree and drops it. Returns its size. */
static inline gsize
tree_consume (Node *tree, gsize size)
{
  bench_check (tree_count (tree) == size);
  peer_unref (tree);
  return size;
}
