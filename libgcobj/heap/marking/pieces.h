/* Pieces: much garbage is rechecked a little at a time, and not all in the final pause.
 *
 * A reference can hop only along a field. So once marking has nothing left to do, the cutter sorts
 * the unmarked residents into pieces, referrers first, and each is then rechecked in a pause of its
 * own (invariant REFERRERS-FIRST). Whatever this does not get to is left to the final pause.
 *
 * Heap's thread, unless it says otherwise. */
#pragma once

#include "heap/marking/marker.h"

#define GC_PIECES_WORK_PER_BYTE 2

/* For tests. Pieces are cut for @min_size bytes of garbage or more, and have at least @n_cells
 * cells. Zeroes restore the usual sizes. */
void gc_pieces_set_sizes (gsize min_size, guint n_cells);

/* The bytes of work that the pieces of so much garbage add to marking. */
gsize gc_pieces_predict_work (gsize garbage_size);

/* Whether there is work on pieces to come, with about @unmarked_size bytes unmarked. With
 * @is_cheap, less is worth cutting. */
gboolean gc_pieces_are_pending (gsize unmarked_size, gboolean is_cheap);

/* Any thread. Whether that work is for any thread: gc_pieces_cut() then does some of it, and
 * returns FALSE if there is none or another thread is at it. */
gboolean gc_pieces_are_being_cut (void);
gboolean gc_pieces_cut (void);

/* Leaves the rest of the cutting to gc_pieces_step(). A helper ends its round first. */
void gc_pieces_take_over (void);

/* World stopped, and nothing is marked but not scanned. Does some of the pending work, which may
 * give @marker more. Returns the bytes of it. */
gsize gc_pieces_step (GcMarker *marker);

/* What is left for the final pause to read, out of about @unmarked_size bytes. */
gsize gc_pieces_size_left (gsize unmarked_size);

/* In the final pause: the first before it reads anything, the second once it has. */
void gc_pieces_stop (void);
void gc_pieces_forget (void);

/* World stopped. Whether every unmarked cell of @page has been found dead, and which of a
 * group have. */
gboolean gc_pieces_cover_page (const GcPage *page);
guint64 gc_pieces_dead_in (const GcPage *page, guint group);
