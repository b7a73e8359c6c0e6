#include "heap/marking/mark-phase.h"

#include "heap/base/events.h"
#include "heap/base/helpers.h"
#include "heap/base/hooks.h"
#include "heap/base/world.h"
#include "heap/growth/limits.h"
#include "heap/marking/marker.h"
#include "heap/marking/pieces.h"
#include "heap/memory/cycle.h"
#include "heap/memory/guest.h"
#include "heap/teardown/teardown.h"

/* Less than this is done before a helper has woken up. */
#define MIN_PARALLEL_SIZE ((gsize) 2 * 1024 * 1024)

/* Only one thread can cut, so a helper that is slow at it would let the heap outgrow its headroom.
 */
#define HEADROOM_FOR_HELPED_CUTTING 0.75

static GcMarker own;     /* the heap's thread's, for its barrier too */
static GcMarker entered; /* for the barriers of the other threads */
static GcLock entered_lock = GC_LOCK_INIT;
static gboolean groups_have_work;
static guint n_final_helpers;

void
gc_mark_phase_shade (GcCell *cell)
{
  if (gc_world_is_heap_thread_fast ())
    {
      gc_marker_link (&own, cell);
      return;
    }

  gc_lock (&entered_lock);
  gc_marker_link (&entered, cell);
  gc_unlock (&entered_lock);
}

void
gc_survey_shade (GcCell *cell)
{
  gc_marker_root (&own, cell);
}

void
gc_mark_phase_prepare (void)
{
  if (++gc_cycle_number == 0)
    gc_cycle_number = 1;

  gc_marker_init (&own, FALSE);
  gc_marker_init (&entered, TRUE);
  gc_atomic_set (&gc_mark_state.marked_size, 0);
  gc_atomic_set (&gc_mark_state.scanned_size, 0);
  gc_atomic_set (&gc_marking, TRUE);
}

/* What is marked need not be read for its count, so the pages that are likely to lead to most of it
 * go first. */
static void
put_roots_first (GPtrArray *pages)
{
  guint n_first = 0;

  for (guint i = 0; i < pages->len; i++)
    {
      GcPage *page = pages->pdata[i];

      if (!gc_atomic_load (&page->had_roots))
        continue;
      pages->pdata[i] = pages->pdata[n_first];
      pages->pdata[n_first++] = page;
    }
}

static void
queue_root_scan (void)
{
  g_autoptr (GPtrArray) pages = gc_pages_list ();
  GPtrArray *residents = g_ptr_array_sized_new (pages->len);
  GPtrArray *guests = g_ptr_array_new ();

  put_roots_first (pages);
  for (guint i = 0; i < pages->len; i++)
    {
      GcPage *page = pages->pdata[i];

      if (gc_page_holds_objects (page) && !gc_pieces_cover_page (page))
        g_ptr_array_add (page->kind == GC_PAGE_GUESTS ? guests : residents, page);
    }
  gc_worklist_set_pages (&gc_mark_state.bailouts, guests);
  gc_worklist_set_pages (&gc_mark_state.work, residents);
}

void
gc_mark_phase_begin (void)
{
  groups_have_work = gc_mark_state.survey >= 0;
  queue_root_scan ();
  gc_worklist_open (&gc_mark_state.work);
}

static void
help_to_mark (void)
{
  GcMarker marker;

  while (gc_worklist_join (&gc_mark_state.work, gc_atomic_load (&gc_mark_state.is_final)))
    {
      gboolean has_worked = FALSE;

      gc_marker_init (&marker, TRUE);
      while (!gc_helpers_should_yield () && gc_marker_work (&marker) > 0)
        {
          has_worked = TRUE;
          gc_marker_flush_counts (&marker);
          if (marker.bailouts.length > 0 && gc_atomic_load (&gc_mark_state.is_final))
            gc_stack_publish (&marker.bailouts);
        }
      if (has_worked && gc_atomic_load (&gc_mark_state.is_final))
        gc_atomic_add (&n_final_helpers, 1);
      gc_marker_flush (&marker);
      gc_worklist_quit (&gc_mark_state.work);
    }

  while (!gc_helpers_should_yield () && gc_pieces_cut ())
    ;
}

/* Returns whether a helper is at it. */
static gboolean
delegate_cutting (void)
{
  return gc_helpers_are_on (GC_JOB_MARK) || gc_helpers_post (GC_JOB_MARK, help_to_mark, 1);
}

void
gc_mark_phase_delegate (void)
{
  gc_marker_flush (&own);
  if (gc_worklist_has_work (&gc_mark_state.work))
    gc_helpers_post (GC_JOB_MARK, help_to_mark, G_MAXUINT);
  else if (gc_pieces_are_being_cut ())
    delegate_cutting ();
}

/* Not near the end, or the helpers would never be through. */
void
gc_mark_phase_hand_over (void)
{
  if (own.stack.length == 0 || !gc_worklist_has_work (&gc_mark_state.work))
    return;

  /* Outside a pause, this keeps a worker's fork from finding the cells on neither list. */
  gc_lock (&entered_lock);
  gc_marker_flush (&own);
  gc_unlock (&entered_lock);
  gc_mark_phase_delegate ();
}

/* Returns the bytes of work done; at least 1 if there was any. */
static gsize
work_once (gint64 deadline)
{
  gsize done = gc_marker_work (&own);

  if (gc_mark_state.survey < 0 || (done == 0 && !groups_have_work))
    return done;

  /* The marker may have told the groups of a suspect, and they may shade one in turn. */
  groups_have_work = !gc_group_hooks->propagate (deadline);
  return MAX (done, 1);
}

static void
gather_shaded (void)
{
  gc_lock (&entered_lock);
  gc_marker_flush (&entered);
  gc_unlock (&entered_lock);
}

static gboolean
is_drained (void)
{
  return !groups_have_work && gc_worklist_is_done (&gc_mark_state.work) &&
         !gc_worklist_has_work (&gc_mark_state.bailouts);
}

gsize
gc_mark_phase_unmarked_size (void)
{
  gsize size = gc_limits_size_being_marked ();

  return gc_pieces_size_left (size - MIN (size, gc_mark_phase_marked_size ()));
}

/* Whether cutting is no more work than marking has been, and the helpers, at the pace that they
 * have kept, will be through with it in time. */
static gboolean
is_cutting_cheap (gsize unmarked_size)
{
  double share = (double) (GC_PIECES_WORK_PER_BYTE * unmarked_size) /
                 (double) MAX (gc_mark_phase_work_done (), 1);

  return gc_helpers_get_count () > 0 && share <= 1 &&
         gc_limits_headroom_used () * (1 + share) < HEADROOM_FOR_HELPED_CUTTING;
}

static gboolean
has_pieces_to_do (void)
{
  gsize size = gc_mark_phase_unmarked_size ();

  return gc_pieces_are_pending (size, is_cutting_cheap (size));
}

/* The barriers' cells have been gathered in this pause, so once all is drained no marked cell
 * points to an unmarked one. */
static gsize
step_pieces (void)
{
  gsize done;

  if (gc_limits_headroom_used () >= HEADROOM_FOR_HELPED_CUTTING)
    gc_pieces_take_over ();

  gc_marker_flush (&own);
  if (!is_drained () || !has_pieces_to_do () || (gc_pieces_are_being_cut () && delegate_cutting ()))
    return 0;

  done = gc_pieces_step (&own);
  own.scanned_size += done;
  return done;
}

/* Past the headroom, allocation must not run on just because a helper has all the work that is left
 * and is short of a processor. It spends the step's time waiting instead. */
static gboolean
wait_for_late_helper (gint64 deadline)
{
  gint64 now = g_get_monotonic_time ();

  if (gc_events_get_cause () != GC_CAUSE_ALLOCATION || deadline == GC_NO_DEADLINE ||
      deadline <= now || gc_limits_headroom_used () < 1 || is_drained ())
    return FALSE;

  g_usleep (deadline - now);
  return TRUE;
}

gsize
gc_mark_phase_step (gint64 deadline, gsize budget)
{
  /* The groups count in time, not in bytes. */
  gint64 groups_deadline = MIN (deadline, g_get_monotonic_time () + 250);
  gsize total = 0, done;

  gather_shaded ();
  own.is_shared = gc_helpers_are_on (GC_JOB_MARK);
  do
    {
      done = work_once (groups_deadline);
      total += done = done > 0 ? done : step_pieces ();
    }
  while (done > 0 && total < budget && !gc_deadline_passed (deadline));
  own.is_shared = TRUE;

  gc_marker_flush (&own);
  if (total == 0 && wait_for_late_helper (deadline))
    return 1;
  return total;
}

/* The few cells that the barriers have not published yet are left to the step before the final
 * pause: the mutator shades more at any moment, so waiting for none would be waiting for good. */
gboolean
gc_mark_phase_has_converged (void)
{
  return is_drained () && !has_pieces_to_do ();
}

gboolean
gc_mark_phase_needs_heap_thread (void)
{
  if (groups_have_work || gc_worklist_has_work (&gc_mark_state.bailouts))
    return TRUE;
  if (gc_worklist_has_work (&gc_mark_state.work) || gc_pieces_are_being_cut ())
    return !gc_helpers_are_on (GC_JOB_MARK);
  return is_drained () && has_pieces_to_do ();
}

gsize
gc_mark_phase_marked_size (void)
{
  return gc_atomic_load (&gc_mark_state.marked_size);
}

gsize
gc_mark_phase_work_expected (void)
{
  gsize size = gc_limits_size_being_marked ();

  return size + gc_pieces_predict_work (size - MIN (size, gc_limits_live_size ()));
}

gsize
gc_mark_phase_work_done (void)
{
  return gc_mark_phase_marked_size () + gc_atomic_load (&gc_mark_state.scanned_size);
}

/* Invariant RECHECK: a reference can hop along fields ahead of any scan that the mutator runs
 * beside, so the counts of all that is unmarked are read again in this one pause, but for the
 * pieces that have had a pause of their own. */
static void
mark_to_the_end (gsize unmarked_size)
{
  GcWorklist *work = &gc_mark_state.work;

  gc_mark_state.observables = g_ptr_array_new ();
  gc_atomic_set (&n_final_helpers, 0);
  gc_atomic_release (&gc_mark_state.is_final, TRUE);
  gather_shaded ();
  queue_root_scan ();

  if (unmarked_size >= MIN_PARALLEL_SIZE)
    gc_helpers_post (GC_JOB_MARK, help_to_mark, G_MAXUINT);
  own.is_shared = gc_helpers_are_on (GC_JOB_MARK);

  do
    while (work_once (GC_NO_DEADLINE) > 0)
      ;
  while (gc_worklist_wait (work, &gc_mark_state.bailouts) || !gc_worklist_try_close (work));

  gc_helpers_withdraw (GC_JOB_MARK);
  gc_atomic_set (&gc_mark_state.is_final, FALSE);
  gc_marker_flush (&own);
}

static void
condemn_observables (void)
{
  g_autoptr (GPtrArray) observables = g_steal_pointer (&gc_mark_state.observables);

  own.is_shared = FALSE;
  own.is_condemning = TRUE;
  for (guint i = 0; i < observables->len; i++)
    {
      GcCell *cell = observables->pdata[i];
      GcBit bit = gc_bit_of (cell);

      if (gc_bit_test (bit, linked) || gc_bit_test (bit, rooted) ||
          gc_cell_is_falsely_observable (cell))
        continue;

      gc_marker_link (&own, cell);
      while (own.stack.length > 0 || gc_worklist_has_segments (&gc_mark_state.work))
        gc_marker_work (&own);
    }
  gc_marker_flush (&own);
}

/* No field points to these, so from here on they are counted as any GObject is. */
static void
give_up_holds (void)
{
  GcPage *page;

  for (guint i = 0; (page = gc_pages_get (i)) != NULL; i++)
    for (guint group = 0; page->has_rooted && group < page->n_groups; group++)
      GC_FOREACH_BIT (rest, page->bits[group].rooted & ~page->bits[group].linked)
        {
          GcInstance *instance = gc_cell_instance (gc_page_cell_at (page, group, rest));

          if (instance != NULL && gc_atomic_cas (&instance->hold, GC_HOLD_HELD, GC_HOLD_NONE))
            gc_teardown_release_later (&instance->object);
        }
}

void
gc_mark_phase_finish (GcEvent *event)
{
  gc_pieces_stop ();
  event->examined = gc_mark_phase_unmarked_size ();
  mark_to_the_end (event->examined);
  gc_pieces_forget ();
  event->survived = gc_mark_phase_marked_size ();
  event->n_threads = 1 + MIN (gc_atomic_load (&n_final_helpers), gc_helpers_get_count ());

  if (gc_mark_state.survey >= 0)
    gc_group_hooks->end_marking (FALSE);
  condemn_observables ();
  gc_hooks_verify (GC_CHECKPOINT_MARKED);
  give_up_holds ();
  gc_atomic_set (&gc_marking, FALSE);
}

void
gc_mark_phase_before_fork (void)
{
  gc_lock (&entered_lock);
  gc_lock (&gc_mark_state.work.lock);
  gc_lock (&gc_mark_state.bailouts.lock);
}

void
gc_mark_phase_after_fork (void)
{
  gc_unlock (&gc_mark_state.bailouts.lock);
  gc_unlock (&gc_mark_state.work.lock);
  gc_unlock (&entered_lock);
}
