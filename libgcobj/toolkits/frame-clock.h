/* Gives the idle source the deadlines of GTK's frames. */
#pragma once

/* On GTK's thread, once; GTK need not be initialized yet. */
void gc_frame_clock_init (void);
