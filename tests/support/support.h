/* Helpers for tests in C. They use the public API alone, so they link against either library. */
#pragma once

#include "nodes.h"

G_BEGIN_DECLS

/* Whether GCOBJ_DEBUG names @flag. */
gboolean debug_has (const char *flag);

/* Whether neither GCOBJ_DEBUG nor GOBJECT_DEBUG turns residence off. */
gboolean residence_is_on (void);

/* @usual, or @under_stress when every allocation collects. */
gsize scaled (gsize usual, gsize under_stress);

void collect_young (void);
void collect_full (void);
gsize count_instances (GType type);

/* Takes all that is alive into the old generation. */
void make_old (void);

/* The next critical of the library must match the glob @pattern; g_test_assert_expected_messages()
 * checks that it came. */
void expect_critical (const char *pattern);

/* Adds one to *@counter: a handler, a weak notify or a destroy function. */
void count_call (int *counter);

/* Runs @func on a new thread and waits for it. */
gpointer run_on_thread (GThreadFunc func, gpointer data);

/* Iterates @context, blocking, until *@counter is at least @value. Fails after a minute. */
void iterate_until (GMainContext *context, const int *counter, int value);

/* Adds @func as @path/resident and @path/guest; it gets TEST_TYPE_RESIDENT or TEST_TYPE_GUEST. */
typedef void (*TestTypeFunc) (GType type);
void add_managed_test (const char *path, TestTypeFunc func);

/* The same, and as @path/gobject with TEST_TYPE_FOREIGN. */
void add_gobject_test (const char *path, TestTypeFunc func);

/* For a test that needs a process of its own. In the child it returns TRUE. In the parent it runs
 * the child and returns FALSE; go on with g_test_trap_assert_*(). With @debug, the child gets that
 * as GCOBJ_DEBUG. */
gboolean in_subprocess (const char *debug);

/* Lets a thread wait for another to reach a point. Zeroed, it is shut; once open, it stays so. */
typedef struct
{
  GMutex mutex;
  GCond cond;
  gboolean is_open;
} TestGate;

void gate_open (TestGate *gate);
void gate_wait (TestGate *gate);

/* A thread that enters the heap, opens the first of two gates, and leaves when the second opens. */
gpointer stay_entered (gpointer data);

G_END_DECLS
