/* The policy against a made-up clock and heap. Nothing here sleeps or collects. */
#include "idle/policy.h"

#define MS G_TIME_SPAN_MILLISECOND
#define SECOND G_TIME_SPAN_SECOND
#define KIB ((gsize) 1024)
#define MIB (1024 * KIB)
#define AMPLE (50 * MS)

typedef struct
{
  GcPolicy policy;
  GcStatus status;
  gint64 now;
} Fixture;

static void
set_up (Fixture *f, gconstpointer data)
{
  f->now = 1000 * SECOND;
  f->status = (GcStatus){
    .nursery_size = 4 * MIB,
    .old_size = MIB,
    .live_size = MIB,
    .old_limit = 9 * MIB,
  };
  gc_policy_init (&f->policy, f->now);
}

static GcPlan
plan (Fixture *f, gint64 room)
{
  return gc_policy_plan (&f->policy, &f->status, f->now, room);
}

#define assert_picks(f, room, expected)                                                            \
  G_STMT_START                                                                                     \
  {                                                                                                \
    GcPlan picked = plan (f, room);                                                                \
    g_assert_true (picked.ready);                                                                  \
    g_assert_cmpint (picked.work, ==, expected);                                                   \
  }                                                                                                \
  G_STMT_END

#define assert_sleeps_until(f, time)                                                               \
  G_STMT_START                                                                                     \
  {                                                                                                \
    GcPlan picked = plan (f, AMPLE);                                                               \
    g_assert_false (picked.ready);                                                                 \
    g_assert_cmpint (picked.wake_at, ==, time);                                                    \
  }                                                                                                \
  G_STMT_END

static void
happen (Fixture *f, GcWork work, gint64 duration, gsize examined, gsize survived)
{
  GcEvent event = { work, GC_CAUSE_IDLE, f->now * 1000, duration * 1000, examined, survived, 1 };

  f->now += duration;
  gc_policy_note_event (&f->policy, &event);
  gc_policy_note_outcome (&f->policy, work, GC_OUTCOME_DONE, f->now);
}

/* Enough times for the first guess to be forgotten. */
static void
teach (Fixture *f, GcWork work, gint64 duration, gsize examined, gsize survived)
{
  for (int i = 0; i < 30; i++)
    happen (f, work, duration, examined, survived);
}

static void
allocate (Fixture *f, gsize bytes)
{
  f->status.allocated += bytes;
  f->status.young_size += bytes;
}

static void
collect (Fixture *f, gint64 marking)
{
  happen (f, GC_WORK_START, 10, 0, 0);
  happen (f, GC_WORK_MARK, marking, f->status.live_size, 0);
  happen (f, GC_WORK_FINISH, 10, 0, f->status.live_size);
  f->status.young_size = 0;
}

static void
converge (Fixture *f, gint64 final_pause)
{
  teach (f, GC_WORK_FINISH, final_pause, 10 * MIB, 0);
  f->status.phase = GC_PHASE_MARK;
  f->status.marking_converged = TRUE;
  f->status.unmarked_size = 10 * MIB;
}

static void
test_nothing_to_do (Fixture *f, gconstpointer data)
{
  assert_sleeps_until (f, GC_NEVER);

  f->status.is_empty = TRUE;
  gc_policy_note_activity (&f->policy, f->now);
  assert_sleeps_until (f, GC_NEVER);
}

static void
test_nursery_would_fill (Fixture *f, gconstpointer data)
{
  teach (f, GC_WORK_SCAVENGE, 50, 4 * MIB, 0);

  for (int frame = 0; frame < 2; frame++)
    {
      allocate (f, MIB);
      g_assert_false (plan (f, AMPLE).ready);
    }
  allocate (f, MIB);
  assert_picks (f, AMPLE, GC_WORK_SCAVENGE);
}

static void
test_slow_allocation_fills_further (Fixture *f, gconstpointer data)
{
  teach (f, GC_WORK_SCAVENGE, 50, 4 * MIB, 0);

  while (!plan (f, AMPLE).ready)
    allocate (f, 32 * KIB);
  g_assert_cmpuint (f->status.young_size, >, 4 * MIB - 128 * KIB);
  g_assert_cmpuint (f->status.young_size, <, 4 * MIB);
}

static void
test_high_survival_keeps_pauses_short (Fixture *f, gconstpointer data)
{
  teach (f, GC_WORK_SCAVENGE, 4 * MS, 4 * MIB, 4 * MIB);

  while (!plan (f, AMPLE).ready)
    allocate (f, 32 * KIB);
  g_assert_cmpuint (f->status.young_size, >, 512 * KIB);
  g_assert_cmpuint (f->status.young_size, <, MIB);
}

static void
test_scavenge_must_fit (Fixture *f, gconstpointer data)
{
  teach (f, GC_WORK_SCAVENGE, 4 * MS, 4 * MIB, 4 * MIB);
  allocate (f, 3 * MIB);

  g_assert_true (plan (f, 2 * MS).cramped);
  f->status.teardown_pending = TRUE;
  assert_picks (f, 2 * MS, GC_WORK_TEARDOWN);
  assert_picks (f, 5 * MS, GC_WORK_SCAVENGE);
}

static void
test_phases (Fixture *f, gconstpointer data)
{
  f->status.phase = GC_PHASE_SURVEY;
  f->status.marking_has_work = TRUE;
  assert_picks (f, MS, GC_WORK_MARK);
  f->status.phase = GC_PHASE_MARK;
  assert_picks (f, MS, GC_WORK_MARK);

  /* The helpers have it, and will wake the loop. */
  f->status.marking_has_work = FALSE;
  assert_sleeps_until (f, GC_NEVER);

  f->status.marking_converged = TRUE;
  assert_picks (f, MS, GC_WORK_FINISH);
  f->status.phase = GC_PHASE_SWEEP;
  assert_picks (f, MS, GC_WORK_SWEEP);
  f->status.teardown_pending = TRUE;
  assert_picks (f, MS, GC_WORK_TEARDOWN);
}

static void
test_no_room (Fixture *f, gconstpointer data)
{
  f->status.teardown_pending = TRUE;

  g_assert_false (plan (f, GC_MIN_ROOM - 1).ready);
  g_assert_true (plan (f, 0).cramped);
}

static void
test_final_pause_must_fit (Fixture *f, gconstpointer data)
{
  converge (f, 8 * MS);

  g_assert_false (plan (f, 7 * MS).ready);
  assert_picks (f, 12 * MS, GC_WORK_FINISH);

  f->status.unmarked_size /= 4;
  assert_picks (f, 3 * MS, GC_WORK_FINISH);
}

static void
test_final_pause_that_fits_nowhere (Fixture *f, gconstpointer data)
{
  converge (f, 100 * MS);

  g_assert_cmpint (plan (f, 12 * MS).wake_at, ==, f->now + GC_PATIENCE);
  f->now += GC_PATIENCE;
  g_assert_false (plan (f, 3 * MS).ready);
  assert_picks (f, 11 * MS, GC_WORK_FINISH);

  f->now += GC_PATIENCE;
  g_assert_false (plan (f, 0).ready);
  assert_picks (f, 3 * MS, GC_WORK_FINISH);
}

static void
test_starts_ahead_of_allocation (Fixture *f, gconstpointer data)
{
  while (!plan (f, AMPLE).ready)
    {
      f->status.allocated += 64 * KIB;
      f->status.old_size += 64 * KIB;
    }

  assert_picks (f, AMPLE, GC_WORK_START);
  g_assert_cmpuint (f->status.old_size, >, 4 * MIB);
  g_assert_cmpuint (f->status.old_size, <, 8 * MIB);
}

static void
test_over_limit_does_not_loop (Fixture *f, gconstpointer data)
{
  f->status.old_size = f->status.live_size = 2 * f->status.old_limit;
  collect (f, MS);

  f->now += GC_REST;
  assert_picks (f, AMPLE, GC_WORK_TRIM);
}

static void
test_activity (Fixture *f, gconstpointer data)
{
  gint64 due = f->now + GC_ACTIVITY_DELAY;

  /* More of it must not put the collection off. */
  for (; f->now < due; f->now += 4 * MS)
    {
      gc_policy_note_activity (&f->policy, f->now);
      assert_sleeps_until (f, due);
    }
  assert_picks (f, AMPLE, GC_WORK_START);
}

static void
test_allocation_is_activity (Fixture *f, gconstpointer data)
{
  allocate (f, 64);
  assert_sleeps_until (f, f->now + GC_ACTIVITY_DELAY);
}

static void
test_request_is_activity (Fixture *f, gconstpointer data)
{
  GcEvent event = { .work = GC_WORK_START, .cause = GC_CAUSE_REQUEST, .start_ns = f->now * 1000 };

  gc_policy_note_event (&f->policy, &event);
  assert_sleeps_until (f, f->now + GC_ACTIVITY_DELAY);
}

static void
test_two_percent (Fixture *f, gconstpointer data)
{
  const gint64 cost = 200 * MS, span = 1000 * SECOND, end = f->now + span;
  gint64 spent = 0;

  f->status.old_size = f->status.live_size = 500 * MIB;
  f->status.old_limit = 1000 * MIB;
  collect (f, cost);

  for (; f->now < end; f->now += 16 * MS)
    {
      GcPlan picked;

      gc_policy_note_activity (&f->policy, f->now);
      picked = plan (f, AMPLE);
      if (picked.ready && picked.work == GC_WORK_START)
        {
          collect (f, cost);
          spent += cost;
        }
    }

  g_assert_cmpint (spent, <=, span / 50);
  g_assert_cmpint (spent, >, span / 60);
}

static void
test_helpers_count_toward_cost (Fixture *f, gconstpointer data)
{
  f->status.old_size = f->status.live_size = 500 * MIB;
  f->status.old_limit = 1000 * MIB;
  teach (f, GC_WORK_MARK, MS, MIB, 0);
  happen (f, GC_WORK_START, 10, 0, 0);
  happen (f, GC_WORK_FINISH, 10, 0, 500 * MIB);
  gc_policy_note_outcome (&f->policy, GC_WORK_TRIM, GC_OUTCOME_DONE, f->now);
  gc_policy_note_activity (&f->policy, f->now);

  f->now += 24 * SECOND;
  g_assert_false (plan (f, AMPLE).ready);

  /* Meanwhile what is young is still collected. */
  allocate (f, 64);
  assert_picks (f, AMPLE, GC_WORK_SCAVENGE);

  f->now += 2 * SECOND;
  assert_picks (f, AMPLE, GC_WORK_START);
}

static void
test_external_size_costs_nothing (Fixture *f, gconstpointer data)
{
  collect (f, MS);
  f->status.old_size = f->status.live_size = 500 * MIB;
  f->status.old_limit = 1000 * MIB;
  gc_policy_note_activity (&f->policy, f->now);

  f->now += GC_ACTIVITY_DELAY;
  assert_picks (f, AMPLE, GC_WORK_START);
}

static void
survey (Fixture *f, GcScope scope, gint64 cost, gboolean wants_whole)
{
  GcSurveyReport report = { .scope = scope, .cost = cost, .wants_whole = wants_whole };

  happen (f, GC_WORK_START, 10, 0, 0);
  happen (f, GC_WORK_SURVEY, cost, 0, 0);
  gc_policy_note_survey (&f->policy, &report, f->now);
}

static void
assert_starts (Fixture *f, GcScope scope)
{
  assert_picks (f, AMPLE, GC_WORK_START);
  g_assert_cmpint (plan (f, AMPLE).scope, ==, scope);
}

static void
test_whole_survey_delays_no_partial_one (Fixture *f, gconstpointer data)
{
  gint64 next_whole;

  gc_policy_note_whole_cost (&f->policy, SECOND);
  survey (f, GC_SCOPE_WHOLE, SECOND, FALSE);
  next_whole = f->now + GC_SPACING * SECOND;

  gc_policy_note_activity (&f->policy, f->now);
  f->now += GC_ACTIVITY_DELAY;
  assert_starts (f, GC_SCOPE_PARTIAL);
  survey (f, GC_SCOPE_PARTIAL, MS, FALSE);

  /* What that has missed is looked for once, also in a program that has come to rest. */
  assert_sleeps_until (f, next_whole);
  f->now = next_whole;
  assert_starts (f, GC_SCOPE_WHOLE);
  survey (f, GC_SCOPE_WHOLE, SECOND, FALSE);
  assert_sleeps_until (f, GC_NEVER);
}

/* Returns the time that they have taken, if each partial one asks for a whole one. */
static gint64
survey_for (Fixture *f, gint64 span, GcScope counted)
{
  gint64 spent = 0;

  gc_policy_note_whole_cost (&f->policy, SECOND);
  for (gint64 end = f->now + span; f->now < end; f->now += 16 * MS)
    {
      GcPlan picked;

      gc_policy_note_activity (&f->policy, f->now);
      picked = plan (f, AMPLE);
      if (picked.ready && picked.work == GC_WORK_START)
        {
          gint64 cost = picked.scope == GC_SCOPE_WHOLE ? SECOND : 100 * MS;

          survey (f, picked.scope, cost, TRUE);
          spent += picked.scope == counted ? cost : 0;
        }
    }
  return spent;
}

static void
test_surveys_keep_to_their_share (Fixture *f, gconstpointer data)
{
  const gint64 span = 1000 * SECOND;

  g_assert_cmpint (survey_for (f, 5 * SECOND, GC_SCOPE_WHOLE), >, 0);
  g_assert_cmpint (survey_for (f, span, GC_SCOPE_WHOLE), <=, span / 45);
  g_assert_cmpint (survey_for (f, span, GC_SCOPE_PARTIAL), <=, span / 45);
}

static void
test_follow_up (Fixture *f, gconstpointer data)
{
  collect (f, 100);
  f->status.n_released++;
  assert_sleeps_until (f, f->now + GC_FOLLOW_UP_DELAY);

  collect (f, 100);
  gc_policy_note_activity (&f->policy, f->now);
  f->status.n_released++;
  assert_sleeps_until (f, f->now + GC_ACTIVITY_DELAY);
}

static int
count_follow_ups (Fixture *f, gsize freed_by_each)
{
  int n = 0;

  gc_policy_note_activity (&f->policy, f->now);
  for (; n < 100; n++)
    {
      collect (f, 100);
      f->status.live_size -= freed_by_each;
      f->status.n_released++;
      if (plan (f, AMPLE).wake_at != f->now + GC_FOLLOW_UP_DELAY)
        break;
    }

  return n;
}

static void
test_futile_follow_ups (Fixture *f, gconstpointer data)
{
  g_assert_cmpint (count_follow_ups (f, 0), ==, GC_MAX_FUTILE_FOLLOW_UPS);
  g_assert_cmpint (count_follow_ups (f, 0), ==, GC_MAX_FUTILE_FOLLOW_UPS);
  g_assert_cmpint (count_follow_ups (f, 64), ==, 100);
}

static void
test_rest (Fixture *f, gconstpointer data)
{
  gint64 burst_at = f->now;

  allocate (f, MIB);
  plan (f, 0);
  collect (f, 100);
  f->status.fragmented = TRUE;

  assert_sleeps_until (f, burst_at + GC_REST);
  f->now = burst_at + GC_REST;
  assert_picks (f, AMPLE, GC_WORK_TRIM);
  gc_policy_note_outcome (&f->policy, GC_WORK_TRIM, GC_OUTCOME_PROGRESS, f->now);
  assert_picks (f, AMPLE, GC_WORK_TRIM);
  happen (f, GC_WORK_TRIM, 100, 0, 0);

  assert_sleeps_until (f, burst_at + GC_LONG_REST);
  f->now = burst_at + GC_LONG_REST;
  assert_picks (f, AMPLE, GC_WORK_COMPACT);
  happen (f, GC_WORK_COMPACT, 100, 0, 0);
  assert_picks (f, AMPLE, GC_WORK_TRIM);
  happen (f, GC_WORK_TRIM, 100, 0, 0);

  /* Even though the heap still calls itself fragmented. */
  assert_sleeps_until (f, GC_NEVER);
}

static gboolean
trims_while_allocating (Fixture *f, gsize bytes_per_tick)
{
  for (int tick = 0; tick < 100; tick++, f->now += 100 * MS)
    {
      GcPlan picked;

      f->status.allocated += bytes_per_tick;
      picked = plan (f, AMPLE);
      if (picked.ready && picked.work == GC_WORK_TRIM)
        return TRUE;
      if (picked.ready)
        collect (f, 100);
    }

  return FALSE;
}

static void
test_rest_is_low_allocation (Fixture *f, gconstpointer data)
{
  g_assert_false (trims_while_allocating (f, 100 * KIB));
  g_assert_true (trims_while_allocating (f, KIB));
}

static void
test_pressure (Fixture *f, gconstpointer data)
{
  f->status.fragmented = TRUE;
  collect (f, SECOND);
  gc_policy_note_pressure (&f->policy, f->now);

  assert_picks (f, AMPLE, GC_WORK_START);
  collect (f, 100);
  assert_picks (f, AMPLE, GC_WORK_COMPACT);
  happen (f, GC_WORK_COMPACT, 100, 0, 0);
  assert_picks (f, AMPLE, GC_WORK_TRIM);
  happen (f, GC_WORK_TRIM, 100, 0, 0);
  assert_sleeps_until (f, GC_NEVER);
}

static void
test_postponed (Fixture *f, gconstpointer data)
{
  gint64 end = f->now + 10 * SECOND;
  int n_attempts = 0;

  converge (f, 100);
  for (; f->now < end; n_attempts++)
    {
      assert_picks (f, AMPLE, GC_WORK_FINISH);
      gc_policy_note_outcome (&f->policy, GC_WORK_FINISH, GC_OUTCOME_POSTPONED, f->now);
      g_assert_false (plan (f, AMPLE).ready);
      f->now = plan (f, AMPLE).wake_at;
    }

  g_assert_cmpint (n_attempts, >, 20);
  g_assert_cmpint (n_attempts, <, 60);
}

/* A worker refills the nursery during every slice. */
static void
test_scavenges_starve_nothing (Fixture *f, gconstpointer data)
{
  guint n_slices[GC_N_WORK_KINDS] = { 0 };

  f->status.teardown_pending = TRUE;
  for (int i = 0; i < 30; i++)
    {
      GcPlan picked;

      allocate (f, 4 * MIB);
      picked = plan (f, AMPLE);
      g_assert_true (picked.ready);
      n_slices[picked.work]++;
      happen (f, picked.work, picked.work == GC_WORK_SCAVENGE ? 2 * MS : MS, 4 * MIB, 0);
      f->status.young_size = 0;
    }
  g_assert_cmpuint (n_slices[GC_WORK_SCAVENGE], ==, 10);
  g_assert_cmpuint (n_slices[GC_WORK_TEARDOWN], ==, 20);
}

static void
add (const char *path, void (*func) (Fixture *, gconstpointer))
{
  g_test_add (path, Fixture, NULL, set_up, func, NULL);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  add ("/policy/nothing-to-do", test_nothing_to_do);
  add ("/policy/no-room", test_no_room);
  add ("/policy/postponed", test_postponed);
  add ("/policy/young/nursery-would-fill", test_nursery_would_fill);
  add ("/policy/young/slow-allocation", test_slow_allocation_fills_further);
  add ("/policy/young/high-survival", test_high_survival_keeps_pauses_short);
  add ("/policy/young/must-fit", test_scavenge_must_fit);
  add ("/policy/young/starves-nothing", test_scavenges_starve_nothing);
  add ("/policy/full/phases", test_phases);
  add ("/policy/full/final-pause-must-fit", test_final_pause_must_fit);
  add ("/policy/full/final-pause-fits-nowhere", test_final_pause_that_fits_nowhere);
  add ("/policy/full/ahead-of-allocation", test_starts_ahead_of_allocation);
  add ("/policy/full/over-limit", test_over_limit_does_not_loop);
  add ("/policy/activity/delay", test_activity);
  add ("/policy/activity/allocation", test_allocation_is_activity);
  add ("/policy/activity/request", test_request_is_activity);
  add ("/policy/activity/two-percent", test_two_percent);
  add ("/policy/activity/helpers-count", test_helpers_count_toward_cost);
  add ("/policy/activity/external-size", test_external_size_costs_nothing);
  add ("/policy/surveys/whole-delays-no-partial", test_whole_survey_delays_no_partial_one);
  add ("/policy/surveys/share", test_surveys_keep_to_their_share);
  add ("/policy/activity/follow-up", test_follow_up);
  add ("/policy/activity/futile-follow-ups", test_futile_follow_ups);
  add ("/policy/reducer/rest", test_rest);
  add ("/policy/reducer/low-allocation", test_rest_is_low_allocation);
  add ("/policy/reducer/pressure", test_pressure);

  return g_test_run ();
}
