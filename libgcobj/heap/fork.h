/* Leaves a forked child a heap that is whole, with no lock held and no helper missed. The thread
 * that forked becomes the heap's. */
#pragma once

void gc_fork_init (void);
