/* Cuts the unmarked residents into pieces, so that no field leads from a piece to one that was cut
 * after it. It runs beside the program, as a marking helper does, on one thread at a time. */
#pragma once

#include "heap/memory/page.h"

typedef struct
{
  guint64 seen;
  guint64 left;   /* with all that it reaches, but for what is still open */
  guint64 looped; /* open, and something that it reaches leads back to it */
  guint64 dead;
} GcGroupCut;

/* What is known of the unmarked residents of one page. */
typedef struct _GcPageCut
{
  guint n_unchecked; /* of those that the cutter has seen */
  GcGroupCut groups[];
} GcPageCut;

typedef struct
{
  GArray *runs;    /* GcBit, each for some cells of one group; referents first */
  GArray *starts;  /* guint: the first run of each piece */
  gsize seen_size; /* bytes, in pieces or not */

  /* cutter.c */
  GPtrArray *pages;
  guint next_page;
  guint next_group;
  guint pass;
  GcBit to_enter;  /* the cells of one group that the walk has yet to start from */
  GcBit *last_run; /* the one that was added to last */
  guintptr *stack;
  gsize depth;
  gsize max_depth;
  guint n_loops; /* open cells that are looped */
  guint n_cells; /* in the last piece */
  guint min_cells;
} GcCutter;

/* World stopped. A piece has at least @min_cells cells, but for the last. */
void gc_cutter_init (GcCutter *cutter, guint min_cells);
void gc_cutter_clear (GcCutter *cutter);

/* World stopped. Comes first, and is called until it returns FALSE: no helper may read a guest. */
gboolean gc_cutter_read_guests (GcCutter *cutter);

/* Does some tens of microseconds of work. Returns FALSE when all is cut. */
gboolean gc_cutter_work (GcCutter *cutter);

/* Not while the cutter works. The cells of a group that a recheck has found dead. */
static inline guint64
gc_cutter_dead_in (const GcPage *page, guint group)
{
  return page->cut != NULL ? page->cut->groups[group].dead : 0;
}
