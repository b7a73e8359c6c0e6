#include "heap/teardown/teardown.h"

#include "heap/base/events.h"
#include "heap/base/hooks.h"
#include "heap/base/world.h"
#include "heap/teardown/batch.h"
#include "heap/teardown/guard.h"
#include "heap/teardown/hold.h"
#include "heap/teardown/reclaim.h"

/* A dispose that collects or runs a main loop starts a batch of its own, down to this depth. */
#define MAX_BATCHES 8

/* The clock is read after each piece of user code, and after this many objects without any. */
#define QUIET_ENTRIES_BETWEEN_CLOCK_READS 256

#define LOOK_AHEAD_AFTER_SLICE 4096
#define LOOK_AHEAD_AFTER_DISPOSE 64

typedef enum
{
  STAGE_CUT,
  STAGE_ORDER,
  STAGE_DISPOSE,
  STAGE_RELEASE,
  STAGE_RECHECK,
  STAGE_CLEAR,
  STAGE_FINALIZE,
  STAGE_DROP,
  STAGE_END,
} Stage;

typedef enum
{
  OUTCOME_DONE,
  OUTCOME_OUT_OF_TIME,
  OUTCOME_POSTPONED,
} Outcome;

typedef struct
{
  GcBatch *batch;
  gpointer confirmation; /* the object groups' */
  Stage stage;
  guint cursor;
  GcInstance *to_report; /* disposed, and the groups have not finished with that */
  gboolean is_running;
  gboolean is_sealed; /* past its recheck: any store revives. Set in a pause. */
} Run;

/* A worker may fork while a run's user code is on the stack of the heap's thread. The child leaves
 * that run as it is for good, and starts from a depth of its own. */
static Run runs[MAX_BATCHES];
static __thread guint depth;

static GPtrArray *waiting;  /* cells */
static GPtrArray *releases; /* references */
static GcTeardownCounts counts;

static void
append (GPtrArray **array, gpointer item)
{
  if (*array == NULL)
    *array = g_ptr_array_new ();
  g_ptr_array_add (*array, item);
}

static guint
length_of (const GPtrArray *array)
{
  return array != NULL ? array->len : 0;
}

void
gc_teardown_condemn (GcCell *cell, GcInstance *instance)
{
  gc_instance_unset (instance, GC_FLAG_REVIVED);
  gc_atomic_set (&instance->batch, GC_BATCH_WAITING);
  gc_cell_set_condemned (cell, TRUE);
  append (&waiting, cell);
}

void
gc_teardown_release_later (GObject *object)
{
  append (&releases, object);
}

/* A store within a batch, such as a dispose that unlinks its object from a dead list, is only one
 * more edge for a rescue to follow. */
void
gc_teardown_note_store (const GcInstance *owner, GcInstance *value)
{
  guint8 batch = gc_atomic_load (&value->batch);

  if (batch != gc_atomic_load (&owner->batch) ||
      (batch >= GC_BATCH_FIRST && gc_atomic_load (&runs[batch - GC_BATCH_FIRST].is_sealed)))
    gc_instance_set (value, GC_FLAG_REVIVED);
}

static gboolean
groups_have_candidates (void)
{
  return gc_group_hooks != NULL && gc_group_hooks->has_candidates ();
}

/* One to go on with, or else a free one if there is garbage for it. */
static Run *
find_run (void)
{
  Run *unused = NULL;

  for (Run *run = runs + MAX_BATCHES; run-- > runs;)
    if (run->batch != NULL && !run->is_running)
      return run;
    else if (!run->is_running)
      unused = run;

  return length_of (waiting) > 0 || groups_have_candidates () ? unused : NULL;
}

gboolean
gc_teardown_is_pending (void)
{
  return (length_of (releases) > 0 && depth < MAX_BATCHES) || gc_guards_are_due () ||
         find_run () != NULL;
}

gboolean
gc_teardown_is_running (void)
{
  return depth > 0;
}

gsize
gc_teardown_backlog (void)
{
  gsize backlog = length_of (waiting) + length_of (releases);

  for (const Run *run = runs; run < runs + MAX_BATCHES; run++)
    if (run->batch != NULL && run->stage <= STAGE_FINALIZE)
      backlog += run->batch->entries->len - (run->stage == STAGE_FINALIZE ? run->cursor : 0);
  return backlog;
}

GcTeardownCounts
gc_teardown_get_counts (void)
{
  return counts;
}

static Outcome
confirm_batch (Run *run)
{
  gboolean with_groups = groups_have_candidates ();
  gboolean stopped;

  if (with_groups)
    gc_group_hooks->lock ();

  stopped = gc_world_try_stop ();
  if (stopped)
    {
      run->batch = gc_batch_new (GC_BATCH_FIRST + (run - runs),
                                 waiting != NULL ? g_steal_pointer (&waiting) : g_ptr_array_new ());
      run->stage = STAGE_CUT;
      run->cursor = 0;
      gc_atomic_set (&run->is_sealed, FALSE);

      if (with_groups)
        run->confirmation = gc_group_hooks->confirm (run->batch);
      else
        gc_batch_settle (run->batch, NULL, NULL);
      gc_batch_end_confirmation (run->batch);
      gc_world_resume ();
    }

  if (with_groups)
    gc_group_hooks->unlock ();
  counts.n_released += run->confirmation != NULL;
  return stopped ? OUTCOME_DONE : OUTCOME_POSTPONED;
}

static gboolean
rescue (Run *run, GcInstance *instance)
{
  if (!gc_world_try_stop ())
    return FALSE;
  gc_batch_rescue (run->batch, &instance->object);
  gc_world_resume ();
  return TRUE;
}

static gboolean
is_out_of_time (const Run *run, gboolean ran_code, gint64 deadline)
{
  return (ran_code || run->cursor % QUIET_ENTRIES_BETWEEN_CLOCK_READS == 0) &&
         gc_deadline_passed (deadline);
}

static guint
explained_count (const Run *run, GcInstance *instance)
{
  if (!gc_instance_has (instance, GC_FLAG_VOUCHED))
    return 1;

  /* In a second pass its turn is long over, and the recheck decides. */
  if (run->confirmation == NULL)
    return gc_instance_has (instance, GC_FLAG_DISPOSED) ? G_MAXUINT : 1;
  return 1 + gc_group_hooks->count_dead_refs (run->confirmation, &instance->object);
}

/* In a cycle, an object's turn can come before that of a revived one which reaches it. Looking at
 * all after each piece of user code would take quadratic time, so only a short rest is looked at.
 */
static gboolean
rescue_ahead (Run *run, guint max_entries)
{
  GPtrArray *entries = run->batch->entries;

  for (guint i = run->cursor; entries->len - run->cursor <= max_entries && i < entries->len; i++)
    {
      GcInstance *instance = entries->pdata[i];

      if (gc_batch_has (run->batch, instance) && !gc_instance_has (instance, GC_FLAG_VOUCHED) &&
          gc_batch_is_revived (instance, 1) && !rescue (run, instance))
        return FALSE;
    }
  return TRUE;
}

static Outcome
dispose_entries (Run *run, gint64 deadline)
{
  GcBatch *batch = run->batch;

  if (!rescue_ahead (run, LOOK_AHEAD_AFTER_SLICE))
    return OUTCOME_POSTPONED;

  for (;;)
    {
      gboolean ran_code = FALSE;
      GcInstance *instance;

      if (run->to_report != NULL &&
          !gc_group_hooks->disposed (run->confirmation, &run->to_report->object, deadline))
        return OUTCOME_OUT_OF_TIME;
      run->to_report = NULL;

      if (run->cursor == batch->entries->len)
        return OUTCOME_DONE;

      instance = gc_batch_read_on (batch->entries, run->cursor);
      if (gc_batch_has (batch, instance))
        {
          gboolean is_revived = gc_batch_is_revived (instance, explained_count (run, instance));

          ran_code = !is_revived && gc_batch_needs_dispose (instance);
          counts.n_released += ran_code;
          if (is_revived || (ran_code && !gc_reclaim_dispose (instance)))
            {
              if (!rescue (run, instance))
                return OUTCOME_POSTPONED;
            }
          else if (run->confirmation != NULL && gc_instance_has (instance, GC_FLAG_VOUCHED))
            run->to_report = instance;
        }

      run->cursor++;
      if (ran_code && !rescue_ahead (run, LOOK_AHEAD_AFTER_DISPOSE))
        return OUTCOME_POSTPONED;
      if (is_out_of_time (run, ran_code, deadline))
        return OUTCOME_OUT_OF_TIME;
    }
}

/* Before any entry is finalized, so that none is left pointing to a guest that GLib has freed. */
static Outcome
clear_entries (Run *run, gint64 deadline)
{
  while (run->cursor < run->batch->entries->len)
    {
      GcInstance *instance = gc_batch_read_on (run->batch->entries, run->cursor++);

      if (gc_batch_has (run->batch, instance))
        gc_instance_clear_fields (instance);
      if (is_out_of_time (run, FALSE, deadline))
        return OUTCOME_OUT_OF_TIME;
    }
  return OUTCOME_DONE;
}

static Outcome
finalize_entries (Run *run, gint64 deadline)
{
  while (run->cursor < run->batch->entries->len)
    {
      GcInstance *instance = gc_batch_read_on (run->batch->entries, run->cursor++);
      gboolean is_observable = gc_instance_has (instance, GC_FLAG_DISPOSED);
      gboolean is_entry = gc_batch_has (run->batch, instance);

      if (is_entry && gc_reclaim_finalize (instance))
        {
          counts.n_finalized++;
          counts.n_released += is_observable;
        }
      else
        {
          if (is_entry)
            gc_batch_pardon (instance);
          gc_cell_set_condemned (gc_cell_of (instance), FALSE);
        }

      if (is_out_of_time (run, is_observable, deadline))
        return OUTCOME_OUT_OF_TIME;
    }
  return OUTCOME_DONE;
}

static Outcome
drop_references (GPtrArray *references, gint64 deadline)
{
  while (length_of (references) > 0)
    {
      counts.n_released++;
      g_object_unref (g_ptr_array_steal_index (references, references->len - 1));
      if (gc_deadline_passed (deadline))
        return OUTCOME_OUT_OF_TIME;
    }
  return OUTCOME_DONE;
}

static Outcome
done_if (gboolean condition)
{
  return condition ? OUTCOME_DONE : OUTCOME_OUT_OF_TIME;
}

static Outcome
run_paused_stage (Run *run, gint64 deadline)
{
  gboolean is_done = TRUE;

  if (!gc_world_try_stop ())
    return OUTCOME_POSTPONED;

  if (run->stage == STAGE_ORDER)
    is_done = gc_batch_order_step (run->batch, deadline);
  else if (gc_batch_recheck (run->batch))
    gc_atomic_set (&run->is_sealed, TRUE);
  else
    run->stage = STAGE_ORDER; /* as if that had just ended */

  gc_world_resume ();
  return done_if (is_done);
}

static Outcome
run_stage (Run *run, gint64 deadline)
{
  switch (run->stage)
    {
    case STAGE_CUT:
      return done_if (run->confirmation == NULL ||
                      gc_group_hooks->cut (run->confirmation, deadline));
    case STAGE_ORDER:
      return run->batch->needs_order ? run_paused_stage (run, deadline) : OUTCOME_DONE;
    case STAGE_DISPOSE:
      return dispose_entries (run, deadline);
    case STAGE_RELEASE:
      if (run->confirmation != NULL && gc_group_hooks->release (run->confirmation, deadline))
        run->confirmation = NULL;
      return done_if (run->confirmation == NULL);
    case STAGE_RECHECK:
      return run_paused_stage (run, deadline);
    case STAGE_CLEAR:
      return clear_entries (run, deadline);
    case STAGE_FINALIZE:
      return finalize_entries (run, deadline);
    case STAGE_DROP:
      return drop_references (run->batch->released, deadline);
    default:
      g_assert_not_reached ();
    }
}

gboolean
gc_teardown_step (gint64 deadline, gboolean (*may_go_on) (void))
{
  gboolean has_progressed = length_of (releases) > 0 || gc_guards_are_due ();
  const GcGroupHooks *hooks = gc_group_hooks;
  guint token = hooks != NULL ? hooks->step_aside () : 0;
  Outcome outcome = OUTCOME_DONE;
  Run *run;

  if (gc_guards_are_due ())
    counts.n_released += gc_guards_retire ();
  if (depth++ < MAX_BATCHES)
    outcome = drop_references (releases, deadline);

  while (outcome == OUTCOME_DONE && may_go_on () && (run = find_run ()) != NULL)
    {
      gboolean is_new = run->batch == NULL;

      run->is_running = TRUE;
      outcome = is_new ? confirm_batch (run) : run_stage (run, deadline);
      run->is_running = FALSE;
      has_progressed |= outcome != OUTCOME_POSTPONED;

      /* The cut follows its confirmation at once: the main loop could revive a group in between. */
      if (is_new || outcome != OUTCOME_DONE)
        continue;

      run->cursor = 0;
      if (++run->stage == STAGE_END)
        g_clear_pointer (&run->batch, gc_batch_free);
      if (gc_deadline_passed (deadline))
        break;
    }

  depth--;
  if (hooks != NULL)
    hooks->step_back (token);
  return has_progressed;
}

void
gc_teardown_foreach_release (GFunc func, gpointer user_data)
{
  if (releases != NULL)
    g_ptr_array_foreach (releases, func, user_data);
  for (const Run *run = runs; run < runs + MAX_BATCHES; run++)
    if (run->batch != NULL)
      g_ptr_array_foreach (run->batch->released, func, user_data);
}
