/* The order of disposal is the reverse of a depth-first post-order, in which an object comes before
 * each of its referents unless that one leads back to it. */

#include "heap/base/events.h"
#include "heap/teardown/batch.h"

#define STEPS_BETWEEN_CLOCK_READS 512

typedef enum
{
  ENTER_ENTRY,
  LEAVE_ENTRY,
  ENTER_GROUP_NODE,
} Action;

typedef struct _GcOrderStep
{
  gpointer node;
  Action action;
} Step;

static inline void
push (GcBatch *batch, gpointer node, Action action)
{
  if G_UNLIKELY (batch->n_steps == batch->max_steps)
    {
      batch->max_steps = MAX (2 * batch->max_steps, 256);
      batch->steps = g_renew (Step, batch->steps, batch->max_steps);
    }
  batch->steps[batch->n_steps++] = (Step){ node, action };
}

static inline void
push_referent (GcBatch *batch, GcInstance *referent, gpointer unused)
{
  if (!gc_instance_has (referent, GC_FLAG_ORDERED))
    push (batch, referent, ENTER_ENTRY);
}

static void
push_owned (GcBatch *batch, gpointer target, gboolean is_entry, gpointer unused)
{
  push (batch, target, is_entry ? ENTER_ENTRY : ENTER_GROUP_NODE);
}

static void
take_step (GcBatch *batch, Step step)
{
  if (step.action == LEAVE_ENTRY)
    batch->ordered->pdata[--batch->n_unplaced] = step.node;
  else if (step.action == ENTER_GROUP_NODE)
    gc_batch_follow_edges (batch, step.node, GC_EDGE_PASS_ORDER, push_owned, NULL);
  else if (!gc_instance_has (step.node, GC_FLAG_ORDERED))
    {
      gc_instance_set (step.node, GC_FLAG_ORDERED);
      push (batch, step.node, LEAVE_ENTRY);
      gc_batch_foreach_referent (batch, step.node, push_referent, NULL);
      if (gc_instance_has (step.node, GC_FLAG_VOUCHED))
        gc_batch_follow_edges (batch, step.node, GC_EDGE_PASS_ORDER, push_owned, NULL);
    }
}

gboolean
gc_batch_order_step (GcBatch *batch, gint64 deadline)
{
  if (batch->ordered == NULL)
    {
      batch->ordered = g_ptr_array_copy (batch->entries, NULL, NULL);
      batch->n_unplaced = batch->entries->len;
    }

  for (guint n_steps = 1; batch->n_unplaced > 0; n_steps++)
    {
      if (batch->n_steps > 0)
        take_step (batch, batch->steps[--batch->n_steps]);
      else
        take_step (batch,
                   (Step){ gc_batch_read_on (batch->entries, batch->n_started++), ENTER_ENTRY });

      if (n_steps % STEPS_BETWEEN_CLOCK_READS == 0 && gc_deadline_passed (deadline))
        return FALSE;
    }

  g_clear_pointer (&batch->steps, g_free);
  g_ptr_array_unref (batch->entries);
  batch->entries = g_steal_pointer (&batch->ordered);
  return TRUE;
}
