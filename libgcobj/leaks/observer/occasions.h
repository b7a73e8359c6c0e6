/* When to report.
 *
 * A program takes its windows and models apart as it quits, and that hides what they have held. So
 * the report is made at the first sign of quitting, and withdrawn if the program then goes on. */
#pragma once

#include "leaks/observations.h"

/* On GTK's thread. Until then the other functions do nothing. */
void gc_occasions_start (const char *path);

/* Takes those that the program leaves to their default action. Python programs often restore that
 * for SIGINT, so this is repeated once they are under way. */
void gc_occasions_catch_signals (void);

/* The last visible window is closing. */
void gc_occasions_close_last (GObject *window, const GcSite *made_at);

/* A window is shown, or a widget has been put in one. */
void gc_occasions_go_on (void);

/* Any thread. */
void gc_occasions_enter_loop (void);
void gc_occasions_leave_loop (void);
