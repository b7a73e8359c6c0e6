#include "heap/marking/pieces.h"

#include "heap/base/hooks.h"
#include "heap/marking/cutter.h"
#include "heap/memory/prefetch.h"
#include "heap/memory/root-scan.h"

/* The final pause reads some 12 MiB in a millisecond. Cutting costs several times as much, and the
 * heap grows meanwhile. So unless it comes cheap, a program with no main loop, which has no frame
 * to miss, gets a longer pause instead. */
#define MIN_SIZE_IF_CHEAP ((gsize) 8 * 1024 * 1024)
#define MIN_SIZE_WITH_LOOP ((gsize) 12 * 1024 * 1024)
#define MIN_SIZE_WITHOUT_LOOP ((gsize) 40 * 1024 * 1024)

#define CELLS_PER_PIECE 4096

#define RUNS_AHEAD 2

/* A piece of more runs than this takes a long pause in any case. */
#define MANY_RUNS 4096

/* What a step of cutting counts for, beside the bytes of marking. */
#define STEP_SIZE ((gsize) 64 * 1024)

typedef enum
{
  STAGE_NONE,
  STAGE_GUESTS,
  STAGE_CUT,
  STAGE_RECHECK,
  STAGE_DONE,
} Stage;

/* Whoever has the lock has the cutter in STAGE_CUT. In the others it is the heap's thread's. */
static GcLock lock = GC_LOCK_INIT;
static Stage stage;
static GcCutter cutter;
static gboolean is_all_cut;
static gboolean is_taken_over; /* from the helpers */
static gsize dead_size;

static gsize fixed_min_size;
static guint fixed_n_cells;

void
gc_pieces_set_sizes (gsize min_size, guint n_cells)
{
  fixed_min_size = min_size;
  fixed_n_cells = n_cells;
}

static gboolean
is_worth_cutting (gsize size, gboolean is_cheap)
{
  if (fixed_min_size != 0)
    return size >= fixed_min_size;
  return size >= (is_cheap ? MIN_SIZE_IF_CHEAP : MIN_SIZE_WITHOUT_LOOP) ||
         (size >= MIN_SIZE_WITH_LOOP && gc_hooks_loop_is_running ());
}

gsize
gc_pieces_predict_work (gsize garbage_size)
{
  return is_worth_cutting (garbage_size, FALSE) ? GC_PIECES_WORK_PER_BYTE * garbage_size : 0;
}

gboolean
gc_pieces_are_pending (gsize unmarked_size, gboolean is_cheap)
{
  Stage now = gc_atomic_load (&stage);

  return now == STAGE_NONE ? is_worth_cutting (unmarked_size, is_cheap) : now != STAGE_DONE;
}

gboolean
gc_pieces_are_being_cut (void)
{
  return gc_atomic_acquire (&stage) == STAGE_CUT && !gc_atomic_load (&is_taken_over);
}

/* With the lock, which it gives back. */
static gboolean
cut_and_unlock (void)
{
  gboolean has_worked = gc_atomic_acquire (&stage) == STAGE_CUT;

  if (has_worked && !gc_cutter_work (&cutter))
    {
      is_all_cut = TRUE;
      gc_atomic_cas (&stage, STAGE_CUT, STAGE_RECHECK);
    }
  gc_unlock (&lock);
  return has_worked;
}

gboolean
gc_pieces_cut (void)
{
  return gc_pieces_are_being_cut () && gc_trylock (&lock) && cut_and_unlock ();
}

void
gc_pieces_take_over (void)
{
  gc_atomic_set (&is_taken_over, TRUE);
}

typedef struct
{
  GcMarker *marker;
  gboolean has_found;
} Recheck;

/* What has become observable since it was cut was in the program's hands, so it counts as alive. */
static void
found_cell (GcCell *cell, GcInstance *instance, GcFate fate, gpointer user_data)
{
  Recheck *recheck = user_data;

  if (fate != GC_FATE_ROOT && gc_cell_is_falsely_observable (cell))
    return;

  gc_marker_root (recheck->marker, cell);
  recheck->has_found = TRUE;
}

static void
declare_dead (GcBit run)
{
  GcPage *page = gc_page_of (run.bits);

  page->cut->groups[run.bits - page->bits].dead |= run.mask & gc_bits_unmarked (run.bits);
  page->cut->n_unchecked -= __builtin_popcountll (run.mask);
  dead_size += __builtin_popcountll (run.mask) * page->weight;
}

/* The piece that was cut last. If it has a root, it is read again once that has been marked from.
 */
static gsize
recheck_piece (GcMarker *marker)
{
  guint start = g_array_index (cutter.starts, guint, cutter.starts->len - 1);
  const GcBit *runs = (GcBit *) cutter.runs->data;
  Recheck recheck = { marker, FALSE };
  gsize size = 0;

  for (guint i = start; i < cutter.runs->len; i++)
    {
      GcPage *page = gc_page_of (runs[i].bits);

      if (i + RUNS_AHEAD < cutter.runs->len)
        {
          GcBit next = runs[i + RUNS_AHEAD];

          gc_prefetch_cells (gc_page_of (next.bits), next.bits - gc_page_of (next.bits)->bits,
                             next.mask);
        }

      size += __builtin_popcountll (runs[i].mask) * page->weight;
      gc_root_scan (page, runs[i].bits - page->bits, runs[i].mask & gc_bits_unmarked (runs[i].bits),
                    found_cell, &recheck);
    }
  if (recheck.has_found)
    return size;

  for (guint i = start; i < cutter.runs->len; i++)
    declare_dead (runs[i]);
  g_array_set_size (cutter.runs, start);
  g_array_set_size (cutter.starts, cutter.starts->len - 1);
  return size;
}

/* One that is most of the rest goes faster in the final pause, where the helpers take part. */
static gboolean
has_piece_to_recheck (void)
{
  guint start;

  if (cutter.starts->len == 0)
    return FALSE;

  start = g_array_index (cutter.starts, guint, cutter.starts->len - 1);
  return cutter.runs->len - start <= MAX (start, MANY_RUNS);
}

gsize
gc_pieces_step (GcMarker *marker)
{
  switch (gc_atomic_acquire (&stage))
    {
    case STAGE_NONE:
      gc_cutter_init (&cutter, fixed_n_cells != 0 ? fixed_n_cells : CELLS_PER_PIECE);
      gc_atomic_set (&stage, STAGE_GUESTS);
      G_GNUC_FALLTHROUGH;
    case STAGE_GUESTS:
      if (!gc_cutter_read_guests (&cutter))
        gc_atomic_release (&stage, STAGE_CUT);
      return STEP_SIZE;
    case STAGE_CUT:
      gc_lock (&lock);
      cut_and_unlock ();
      return STEP_SIZE;
    case STAGE_RECHECK:
      if (has_piece_to_recheck ())
        return recheck_piece (marker);
      gc_atomic_set (&stage, STAGE_DONE);
      return 1;
    default:
      return 0;
    }
}

static gboolean
has_all_pieces (void)
{
  return gc_atomic_acquire (&stage) >= STAGE_RECHECK && is_all_cut;
}

gsize
gc_pieces_size_left (gsize unmarked_size)
{
  return has_all_pieces () ? cutter.seen_size - dead_size : unmarked_size;
}

void
gc_pieces_stop (void)
{
  if (gc_atomic_load (&stage) == STAGE_NONE)
    return;

  /* A helper ends its round, and begins no other. */
  gc_atomic_swap (&stage, STAGE_DONE);
  gc_lock (&lock);
  gc_unlock (&lock);
}

void
gc_pieces_forget (void)
{
  gc_atomic_set (&is_taken_over, FALSE);
  if (gc_atomic_load (&stage) == STAGE_NONE)
    return;

  gc_cutter_clear (&cutter);
  is_all_cut = FALSE;
  dead_size = 0;
  gc_atomic_set (&stage, STAGE_NONE);
}

gboolean
gc_pieces_cover_page (const GcPage *page)
{
  return has_all_pieces () && page->kind == GC_PAGE_RESIDENTS &&
         (page->cut == NULL || page->cut->n_unchecked == 0);
}

guint64
gc_pieces_dead_in (const GcPage *page, guint group)
{
  return has_all_pieces () ? gc_cutter_dead_in (page, group) : 0;
}
