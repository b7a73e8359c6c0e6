/* The tracers of GTK 3's types. */
#pragma once

/* The calling thread is taken for GTK's. */
void gc_gtk3_tracers_init (void);
