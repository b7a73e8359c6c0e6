#include "heap/teardown/reclaim.h"

#include "heap/memory/cycle.h"
#include "heap/memory/poison.h"
#include "heap/teardown/batch.h"
#include "heap/teardown/hold.h"

/* All that GLib's dispose would do to a resident that has no qdata. The header forgets the handlers
 * first, so that it shows those that their destroy functions connect. */
static void
dispose_directly (GcInstance *instance)
{
  gc_instance_clear_fields (instance);
  if (gc_instance_is_pristine (instance, gc_instance_layout (instance)))
    return;

  if (gc_atomic_acquire (&instance->object.qdata) == NULL && gc_instance_count (instance) == 1)
    gc_atomic_set (gc_object_flags_of (&instance->object), gc_instance_facts.pristine_flags);
  g_signal_handlers_destroy (instance);
}

gboolean
gc_reclaim_dispose (GcInstance *instance)
{
  /* Only the object groups let an object get here with more than the hold. */
  if (gc_instance_count (instance) > 1 && gc_instance_has (instance, GC_FLAG_VOUCHED))
    g_object_run_dispose (&instance->object);
  else if (!gc_instance_is_guest (instance) && !gc_instance_layout (instance)->has_dispose &&
           gc_atomic_acquire (&instance->object.qdata) == NULL && gc_instance_count (instance) == 1)
    dispose_directly (instance);
  else if (!gc_hold_lend (instance, GC_LOAN_DISPOSE))
    return FALSE;

  gc_instance_set (instance, GC_FLAG_DISPOSED);
  return TRUE;
}

/* The slot is not freed here: a marker may have it queued, and the sweeper may be in its page. */
static void
leave_finalized (GcInstance *instance, const GcLayout *layout)
{
  GcBit bit = gc_bit_of (instance);

  instance->object.g_type_instance.g_class = NULL;
  gc_atomic_set (&instance->flags, GC_FLAG_FINALIZED);
  gc_atomic_set (&instance->hold, GC_HOLD_NONE);
  if (gc_bit_test (bit, remembered))
    gc_atomic_and (&bit.bits->remembered, ~bit.mask);
  gc_cell_set_condemned ((GcCell *) instance, FALSE);

  if (!gc_is_marking ())
    {
      gc_poison ((char *) instance - layout->private_size, layout->private_size);
      gc_poison (instance + 1, layout->size - layout->private_size - sizeof (GcInstance));
    }
}

static gboolean
finalize_resident (GcInstance *instance)
{
  const GcLayout *layout = gc_instance_layout (instance);
  GObject *object = &instance->object;

  if (*gc_object_flags_of (object) != gc_instance_facts.pristine_flags ||
      layout->interface_signals != NULL)
    {
      g_signal_handlers_destroy (object);
      if (gc_batch_is_revived (instance, 1))
        return FALSE;
    }

  gc_atomic_set (&object->ref_count, 0);
  if (layout->has_finalize || object->qdata != NULL)
    G_OBJECT_GET_CLASS (object)->finalize (object);

  leave_finalized (instance, layout);
  return TRUE;
}

gboolean
gc_reclaim_finalize (GcInstance *instance)
{
  /* It may have got a GWeakRef since its dispose. After this no thread can find it. */
  if (!gc_batch_is_revived (instance, 1) && gc_atomic_acquire (&instance->object.qdata) != NULL &&
      !gc_hold_lend (instance, GC_LOAN_UNHOOK))
    return FALSE;
  if (gc_batch_is_revived (instance, 1))
    return FALSE;

  if (!gc_instance_is_guest (instance))
    return finalize_resident (instance);

  gc_cell_set_condemned (gc_cell_of (instance), FALSE);
  gc_atomic_set (&instance->hold, GC_HOLD_NONE);
  g_object_unref (instance);
  return TRUE;
}
