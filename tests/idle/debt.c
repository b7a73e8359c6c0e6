/* The debt of teardown, against a made-up clock and heap. */
#include "idle/debt.h"

#define MIB ((gssize) 1024 * 1024)
#define FRAME (16 * G_TIME_SPAN_MILLISECOND)

typedef struct
{
  GcDebt debt;
  gssize size;
  gint64 now;
} Fixture;

static GTimeSpan
look (Fixture *f, gssize growth, gboolean teardown_is_pending)
{
  f->size += growth;
  return gc_debt_update (&f->debt, f->size, teardown_is_pending, G_TIME_SPAN_HOUR + f->now);
}

/* Returns the longest slice that is asked for. */
static GTimeSpan
run_frames (Fixture *f, int n_frames, gssize added, gssize freed, gboolean teardown_is_pending)
{
  GTimeSpan longest = 0;

  for (int i = 0; i < n_frames; i++)
    {
      GTimeSpan owed;

      f->now += FRAME;
      owed = look (f, added, teardown_is_pending);
      longest = MAX (longest, owed);
      look (f, -freed, teardown_is_pending);
    }
  return longest;
}

static void
test_keeping_up (Fixture *f, gconstpointer data)
{
  g_assert_cmpint (run_frames (f, 100, 10 * MIB, 0, FALSE), ==, 0);
  g_assert_cmpint (run_frames (f, 100, MIB, 4 * MIB, TRUE), ==, 0);
}

static void
test_falling_behind (Fixture *f, gconstpointer data)
{
  GTimeSpan first = run_frames (f, 20, MIB, 2 * MIB, TRUE);

  g_assert_cmpint (first, >, 0);
  g_assert_cmpint (run_frames (f, 20, MIB, 2 * MIB, TRUE), >, first);

  run_frames (f, 10, 0, 0, TRUE);
  g_assert_cmpint (look (f, 0, TRUE), ==, 0);
}

static void
test_one_burst (Fixture *f, gconstpointer data)
{
  look (f, 0, TRUE);
  g_assert_cmpint (run_frames (f, 1, 200 * MIB, 0, TRUE), ==, 0);
  g_assert_cmpint (run_frames (f, 100, 0, MIB, TRUE), ==, 0);
}

static GTimeSpan
mark_while_growing (Fixture *f)
{
  GTimeSpan longest;

  look (f, 0, FALSE);
  gc_debt_note_start (&f->debt);
  longest = run_frames (f, 20, MIB, 0, FALSE);
  gc_debt_note_finish (&f->debt);
  return longest;
}

static void
test_marking (Fixture *f, gconstpointer data)
{
  g_assert_cmpint (mark_while_growing (f), ==, 0);
  run_frames (f, 20, MIB, 0, TRUE);
  g_assert_cmpint (mark_while_growing (f), >, 0);

  /* That one has found no garbage. */
  g_assert_cmpint (mark_while_growing (f), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_test_add ("/debt/keeping-up", Fixture, NULL, NULL, test_keeping_up, NULL);
  g_test_add ("/debt/falling-behind", Fixture, NULL, NULL, test_falling_behind, NULL);
  g_test_add ("/debt/one-burst", Fixture, NULL, NULL, test_one_burst, NULL);
  g_test_add ("/debt/marking", Fixture, NULL, NULL, test_marking, NULL);
  return g_test_run ();
}
