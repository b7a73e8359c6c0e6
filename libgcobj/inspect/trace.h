/* Tells the outside of the collector's work, if the environment asks for it: a line for each
 * collection under GCOBJ_DEBUG=trace, and a mark for each event under Sysprof. */
#pragma once

void gc_trace_init (void);
