/* The libraries that the core knows without a toolkit. */
#pragma once

void gc_tracers_init (void);
