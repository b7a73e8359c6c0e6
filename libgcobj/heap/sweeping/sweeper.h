/* Sweeping, which frees plain garbage by its bits alone. Helpers, idle time and allocation each
 * take pages from one queue. */
#pragma once

#include <glib.h>

/* In the final pause. */
void gc_sweeper_start (void);

/* Has a helper sweep, and then hand surplus pages back to the system. */
void gc_sweeper_delegate (void);

/* Any thread. Returns FALSE if the queue is empty. */
gboolean gc_sweeper_sweep_one (void);

gboolean gc_sweeper_is_done (void);

/* Sweeps what is left, and waits for the pages that other threads are in. */
void gc_sweeper_finish (void);

/* Bytes free in the store pages that the last sweep has kept. */
gsize gc_sweeper_store_gaps (void);
void gc_sweeper_forget_store_gaps (void);

void gc_sweeper_before_fork (void);
void gc_sweeper_after_fork (void);
