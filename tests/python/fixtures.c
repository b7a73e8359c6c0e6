#include "fixtures.h"

#include "../groups/small-thresholds.h"
#include "groups/scope.h"
#include "heap/collector.h"

typedef struct
{
  GC_FIELD (GObject *, next);
} FixturesNodePrivate;

GC_DEFINE_TYPE_WITH_PRIVATE (FixturesNode, fixtures_node, GC_TYPE_OBJECT)

static void
fixtures_node_class_init (FixturesNodeClass *klass)
{
  gc_object_class_install_property (
      GC_OBJECT_CLASS (klass), 1,
      g_param_spec_object ("next", NULL, NULL, G_TYPE_OBJECT, G_PARAM_READWRITE),
      G_PRIVATE_OFFSET (FixturesNode, next));
}

static void
fixtures_node_init (FixturesNode *self)
{
}

/**
 * fixtures_step_collection:
 *
 * Does the smallest piece of a full collection that can be done, starting one if need be.
 */
void
fixtures_step_collection (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  if (status.teardown_pending)
    gc_collector_tear_down (0);
  else if (status.phase == GC_PHASE_REST || status.phase == GC_PHASE_SWEEP)
    gc_collector_start ();
  else if (gc_collector_step (0, 1) || !status.marking_has_work)
    gc_collector_finish ();
}

/**
 * fixtures_step_in_idle_time:
 * @is_whole: whether a survey that it starts is whole
 *
 * The same, as the main loop would do it.
 *
 * Returns: whether the collection goes on
 */
gboolean
fixtures_step_in_idle_time (gboolean is_whole)
{
  GcCause cause = gc_events_set_cause (GC_CAUSE_IDLE);
  GcStatus status;

  gc_scope_request (is_whole ? GC_SCOPE_WHOLE : GC_SCOPE_PARTIAL);
  fixtures_step_collection ();
  gc_scope_request (GC_SCOPE_GROWTH);
  gc_events_set_cause (cause);

  gc_collector_get_status (&status);
  return status.phase == GC_PHASE_SURVEY || status.phase == GC_PHASE_MARK ||
         status.teardown_pending;
}

/**
 * fixtures_get_allocated:
 *
 * Returns: the bytes that the pacing has counted so far
 */
guint64
fixtures_get_allocated (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  return status.allocated;
}

/**
 * fixtures_pick_small_thresholds:
 * @seed: for the choice
 *
 * Makes the collector treat a few objects as it does a large model, for the rest of the process.
 */
void
fixtures_pick_small_thresholds (guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);

  pick_small_thresholds (random);
}

static gpointer
toggle (gpointer object)
{
  g_object_unref (g_object_ref (object));
  return NULL;
}

static void
wait_for_toggle (gpointer object)
{
  g_thread_join (g_thread_new ("toggle", toggle, object));
}

/**
 * fixtures_toggle_when_finalized:
 * @object: any object
 * @toggled: one that outlives it
 *
 * Has the end of @object wait for a thread that references @toggled, and so needs the GIL.
 */
void
fixtures_toggle_when_finalized (GObject *object, GObject *toggled)
{
  g_object_set_data_full (object, "toggled", toggled, wait_for_toggle);
}
