/* A descriptor through which any thread ends the loop's sleep. g_main_context_wakeup() would need a
 * reference to the context, and its wake-ups could not be told from the program's activity. */
#pragma once

#include <glib.h>

void gc_wakeup_init (void);

/* Readable from gc_wakeup_signal() until gc_wakeup_acknowledge(). */
int gc_wakeup_get_fd (void);

/* Takes no lock. */
void gc_wakeup_signal (void);

/* To be called before looking for what the signal was about. */
void gc_wakeup_acknowledge (void);
