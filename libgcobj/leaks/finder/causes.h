/* Which reference of a chain is to blame, where it was made, and what to do about it. */
#pragma once

#include "leaks/finder/phrases.h"

/* The cause without its chain and without a guessed place, which take longer. */
GcCause *
gc_cause_new (const GcWeb *web, GcPlaces *places, const GcLeak *leak, const GcChain *chain);
void gc_cause_complete (
    GcCause *cause, const GcWeb *web, GcPlaces *places, const GcLeak *leak, const GcChain *chain);
void gc_cause_free (gpointer data);

/* Equal for causes that one change to the program would remove. */
char *gc_cause_get_key (const GcCause *cause);
