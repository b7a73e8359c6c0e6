/* A faulty program, for poison.c to run under a memory checker. It reads what its argument names
 * after that has been collected; with "nothing" it is correct. */
#include "support.h"

static int
read_stale (const void *memory)
{
  return *(const volatile char *) memory;
}

int
main (int argc, char **argv)
{
  TestNode *neighbour = gc_object_new (TEST_TYPE_NODE);
  TestNode *node = node_new_ring (TEST_TYPE_NODE, 2, NULL);
  const char *name;
  int sum;

  /* The neighbour keeps the pages in use. */
  node_set_name (neighbour, "neighbour");
  node_set_name (node, "collected");
  name = node->name;
  if (g_str_has_prefix (argv[1], "old-"))
    make_old ();

  g_object_unref (node);
  if (g_str_has_prefix (argv[1], "old-"))
    collect_full ();
  else
    make_old ();

  sum = read_stale (neighbour->name);
  if (g_str_has_suffix (argv[1], "resident"))
    sum += read_stale (&node->value);
  else if (g_str_has_suffix (argv[1], "string"))
    sum += read_stale (name);

  g_object_unref (neighbour);
  return sum == 0;
}
