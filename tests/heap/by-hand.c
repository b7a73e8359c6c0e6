#include "by-hand.h"

#include "heap/base/debug.h"
#include "heap/memory/guest.h"

void
by_hand_init (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  gc_heap_get_default ();
  gc_debug_flags &= ~GC_DEBUG_STRESS;
  gc_collector_set_n_helpers (0);
}

GcStatus
heap_status (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  return status;
}

gboolean
is_allocated (gpointer object)
{
  return gc_bit_test (gc_bit_of (gc_cell_of (object)), allocated);
}

gboolean
is_old (gpointer object)
{
  return gc_cell_is_old (gc_cell_of (object));
}

gboolean
is_remembered (gpointer object)
{
  return gc_bit_test (gc_bit_of (gc_cell_of (object)), remembered);
}

gboolean
is_marked (gpointer object)
{
  GcBit bit = gc_bit_of (gc_cell_of (object));

  return gc_bit_test (bit, linked) || gc_bit_test (bit, rooted);
}

gboolean
advance_cycle (void)
{
  GcStatus status = heap_status ();

  if (status.phase == GC_PHASE_REST)
    return !gc_collector_tear_down (0);

  if (status.phase == GC_PHASE_SWEEP)
    gc_collector_sweep (0);
  else if (status.marking_converged)
    g_assert_true (gc_collector_finish ());
  else
    gc_collector_step (GC_NO_DEADLINE, 1);
  return TRUE;
}

void
complete_cycle (void)
{
  while (advance_cycle ())
    continue;
}

GObject *
tree_new (guint depth)
{
  TestNode *node = gc_object_new (TEST_TYPE_NODE);

  if (depth > 1)
    {
      gc_take_field (node, &node->next, tree_new (depth - 1));
      gc_take_field (node, &node->other, tree_new (depth - 1));
    }
  return G_OBJECT (node);
}

gsize
tree_count (gpointer root)
{
  TestNode *node = root;

  return node == NULL ? 0 : 1 + tree_count (node->next) + tree_count (node->other);
}
