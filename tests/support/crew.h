/* Threads that work while the heap's thread collects. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef void (*TestCrewFunc) (guint index, gpointer data);

/* Runs @func on @n_threads threads. Until all have returned, the caller collects again and again:
 * young, full, and in idle slices. */
void collect_during (guint n_threads, TestCrewFunc func, gpointer data);

G_END_DECLS
