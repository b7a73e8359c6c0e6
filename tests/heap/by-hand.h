/* For tests that drive the collector themselves, and look at its state. */
#pragma once

#include "heap/collector.h"
#include "support.h"

/* g_test_init(), and then no helpers and no collection at every allocation: these tests say when
 * each piece of work happens. The other debug modes stay. */
void by_hand_init (int *argc, char ***argv);

GcStatus heap_status (void);

/* For a resident or a guest. */
gboolean is_allocated (gpointer object);
gboolean is_old (gpointer object);
gboolean is_remembered (gpointer object);
gboolean is_marked (gpointer object);

/* Does the smallest piece of a full collection that gc_collector_start() began. Returns FALSE once
 * it is at rest, with its garbage torn down. */
gboolean advance_cycle (void);
void complete_cycle (void);

/* A binary tree of 2^@depth - 1 plain nodes, and its size. */
GObject *tree_new (guint depth);
gsize tree_count (gpointer root);

/* Polls for something that another thread does. Fails after a minute. */
#define wait_until(condition)                                                                      \
  for (gint64 limit = g_get_monotonic_time () + (gint64) 60 * G_USEC_PER_SEC; !(condition);        \
       g_usleep (200))                                                                             \
  g_assert_cmpint (g_get_monotonic_time (), <, limit)
