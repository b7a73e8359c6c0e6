#include "support.h"

#include <sys/resource.h>

#define PATIENCE_SECONDS 60

gboolean
debug_has (const char *flag)
{
  const char *value = g_getenv ("GCOBJ_DEBUG");
  g_auto (GStrv) flags = g_strsplit_set (value != NULL ? value : "", ",:; ", -1);

  return g_strv_contains ((const char *const *) flags, flag);
}

gboolean
residence_is_on (void)
{
  const GDebugKey keys[] = { { "objects", 1 }, { "instance-count", 1 } };

  return !debug_has ("guests") &&
         g_parse_debug_string (g_getenv ("GOBJECT_DEBUG"), keys, G_N_ELEMENTS (keys)) == 0;
}

gsize
scaled (gsize usual, gsize under_stress)
{
  return debug_has ("stress") ? under_stress : usual;
}

void
collect_young (void)
{
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_YOUNG);
}

void
collect_full (void)
{
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
}

gsize
count_instances (GType type)
{
  return gc_heap_count_instances (gc_heap_get_default (), type);
}

void
make_old (void)
{
  collect_young ();
  collect_young ();
}

void
expect_critical (const char *pattern)
{
  g_test_expect_message ("GcObj", G_LOG_LEVEL_CRITICAL, pattern);
}

void
count_call (int *counter)
{
  g_atomic_int_inc (counter);
}

gpointer
run_on_thread (GThreadFunc func, gpointer data)
{
  return g_thread_join (g_thread_new ("test", func, data));
}

static gboolean
give_up (gpointer unused)
{
  g_error ("The main loop did not get there in %d seconds", PATIENCE_SECONDS);
  return G_SOURCE_REMOVE;
}

void
iterate_until (GMainContext *context, const int *counter, int value)
{
  g_autoptr (GSource) timeout = g_timeout_source_new_seconds (PATIENCE_SECONDS);

  g_source_set_callback (timeout, give_up, NULL, NULL);
  g_source_attach (timeout, context);
  while (g_atomic_int_get (counter) < value)
    g_main_context_iteration (context, TRUE);
  g_source_destroy (timeout);
}

typedef struct
{
  TestTypeFunc func;
  GType (*get_type) (void);
} TypedTest;

static void
run_typed (gconstpointer data)
{
  const TypedTest *test = data;

  test->func (test->get_type ());
}

static void
add_typed (const char *path, const char *kind, TestTypeFunc func, GType (*get_type) (void))
{
  g_autofree char *full_path = g_strconcat (path, "/", kind, NULL);
  TypedTest test = { func, get_type };

  /* Kept for good: GTest would leak the data of each test that it does not run. */
  static GSList *tests;

  tests = g_slist_prepend (tests, g_memdup2 (&test, sizeof test));
  g_test_add_data_func (full_path, tests->data, run_typed);
}

void
add_managed_test (const char *path, TestTypeFunc func)
{
  add_typed (path, "resident", func, test_resident_get_type);
  add_typed (path, "guest", func, test_guest_get_type);
}

void
add_gobject_test (const char *path, TestTypeFunc func)
{
  add_typed (path, "gobject", func, test_foreign_get_type);
  add_managed_test (path, func);
}

gboolean
in_subprocess (const char *debug)
{
  g_autofree char *saved = g_strdup (g_getenv ("GCOBJ_DEBUG"));

  if (g_test_subprocess ())
    {
      setrlimit (RLIMIT_CORE, &(struct rlimit){ 0, 0 });
      return TRUE;
    }

  if (debug != NULL)
    g_setenv ("GCOBJ_DEBUG", debug, TRUE);
  g_test_trap_subprocess (NULL, 0, G_TEST_SUBPROCESS_DEFAULT);
  if (saved != NULL)
    g_setenv ("GCOBJ_DEBUG", saved, TRUE);
  else
    g_unsetenv ("GCOBJ_DEBUG");
  return FALSE;
}

void
gate_open (TestGate *gate)
{
  g_mutex_lock (&gate->mutex);
  gate->is_open = TRUE;
  g_cond_broadcast (&gate->cond);
  g_mutex_unlock (&gate->mutex);
}

void
gate_wait (TestGate *gate)
{
  g_mutex_lock (&gate->mutex);
  while (!gate->is_open)
    g_cond_wait (&gate->cond, &gate->mutex);
  g_mutex_unlock (&gate->mutex);
}

gpointer
stay_entered (gpointer data)
{
  TestGate *gates = data;

  gc_heap_enter (gc_heap_get_default ());
  gate_open (&gates[0]);
  gate_wait (&gates[1]);
  gc_heap_leave (gc_heap_get_default ());
  return NULL;
}
