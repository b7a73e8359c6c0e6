/* GcHeap::collected. */
#include "heap/collector.h"
#include "heap/base/world.h"
#include "idle/scheduler.h"
#include "support.h"

typedef struct
{
  gulong handler;
  GcStatus at_start;
  int n_young;
  int n_full;
  gboolean forbidden;
  gboolean collects;
  GThread *thread;
} Listener;

static void
on_collected (GcHeap *heap, GcCollectKind kind, Listener *listener)
{
  g_assert_false (listener->forbidden);
  g_assert_false (gc_world_is_stopped ());
  g_assert_true (g_thread_self () == listener->thread);
  g_atomic_int_inc (kind == GC_COLLECT_YOUNG ? &listener->n_young : &listener->n_full);

  if (listener->collects)
    {
      listener->forbidden = TRUE;
      collect_young ();
      listener->forbidden = FALSE;
    }
}

static void
set_up (Listener *listener, gconstpointer data)
{
  collect_full ();
  gc_collector_get_status (&listener->at_start);
  listener->thread = g_thread_self ();
  listener->handler =
      g_signal_connect (gc_heap_get_default (), "collected", G_CALLBACK (on_collected), listener);
}

static int
count_young (const Listener *listener)
{
  GcStatus status;

  gc_collector_get_status (&status);
  return (int) (status.n_young_collections - listener->at_start.n_young_collections);
}

/* Every test ends with one emission for each collection. */
static void
tear_down (Listener *listener, gconstpointer data)
{
  GcStatus status;

  collect_full ();
  gc_collector_get_status (&status);
  g_assert_cmpint (listener->n_young, ==, count_young (listener));
  g_assert_cmpuint (listener->n_full, ==,
                    status.n_full_collections - listener->at_start.n_full_collections);
  g_signal_handler_disconnect (gc_heap_get_default (), listener->handler);
}

static void
test_request (Listener *listener, gconstpointer data)
{
  collect_young ();
  g_assert_cmpint (listener->n_young, ==, 1);
  g_assert_cmpint (listener->n_full, ==, 0);
  collect_full ();
  g_assert_cmpint (listener->n_full, >, 0);
}

static void
test_without_loop (Listener *listener, gconstpointer data)
{
  while (count_young (listener) < 3)
    g_object_unref (node_new_ring (TEST_TYPE_NODE, 2, NULL));
  g_assert_cmpint (listener->n_young, >=, 2);
}

static void
test_not_in_setter (Listener *listener, gconstpointer data)
{
  g_autoptr (GObject) node = node_new (TEST_TYPE_NODE, NULL);
  g_autofree char *text = g_strnfill (1000, 'x');
  int n_before = count_young (listener);

  listener->forbidden = TRUE;
  for (guint i = 0; count_young (listener) < n_before + 2; i++)
    node_set_name (node, text + i % 2);
  listener->forbidden = FALSE;
}

static void
test_not_while_inhibited (Listener *listener, gconstpointer data)
{
  listener->forbidden = TRUE;
  gc_heap_inhibit (gc_heap_get_default ());
  while (count_young (listener) < 2)
    g_object_unref (node_new_ring (TEST_TYPE_NODE, 2, NULL));
  g_main_context_iteration (NULL, FALSE);
  gc_heap_uninhibit (gc_heap_get_default ());
  listener->forbidden = FALSE;

  iterate_until (NULL, &listener->n_young, 2);
}

static gboolean
allocate_in_callback (gpointer data)
{
  Listener *listener = data;

  listener->forbidden = TRUE;
  while (count_young (listener) < 2)
    g_object_unref (node_new_ring (TEST_TYPE_NODE, 2, NULL));
  listener->forbidden = FALSE;
  return G_SOURCE_REMOVE;
}

static void
test_from_loop (Listener *listener, gconstpointer data)
{
  g_idle_add (allocate_in_callback, listener);
  iterate_until (NULL, &listener->n_young, 2);
}

/* If an emission passed for the program's activity, each full collection would bring the next. */
static void
test_heap_comes_to_rest (Listener *listener, gconstpointer data)
{
  G_GNUC_UNUSED g_autoptr (GObject) ring = node_new_ring (TEST_TYPE_NODE, 2, NULL);
  gint64 now;
  GcPlan plan;

  iterate_until (NULL, &listener->n_full, 1);
  for (;;)
    {
      while (g_main_context_iteration (NULL, FALSE))
        continue;
      now = g_get_monotonic_time ();
      plan = gc_scheduler_plan (now, now + GC_MAX_ROOM);
      if (!plan.ready && plan.wake_at == GC_NEVER)
        break;
      g_assert_cmpint (listener->n_full, <, 5);
      g_main_context_iteration (NULL, TRUE);
    }
}

static void
test_handler_collects (Listener *listener, gconstpointer data)
{
  listener->collects = TRUE;
  collect_young ();
  listener->collects = FALSE;
  g_assert_cmpint (count_young (listener), >, listener->n_young);
}

static gpointer
run_own_context (gpointer data)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  Listener *listener = data;

  listener->thread = g_thread_self ();
  gc_heap_attach (gc_heap_get_default (), context);
  gc_collector_scavenge ();
  iterate_until (context, &listener->n_young, 1);
  return NULL;
}

static void
test_own_context (Listener *listener, gconstpointer data)
{
  run_on_thread (run_own_context, listener);
  listener->thread = g_thread_self ();
}

static void
add (const char *path, void (*func) (Listener *, gconstpointer))
{
  g_test_add (path, Listener, NULL, set_up, func, tear_down);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add ("/collected/heap-comes-to-rest", test_heap_comes_to_rest);
  add ("/collected/request", test_request);
  add ("/collected/without-loop", test_without_loop);
  add ("/collected/not-in-setter", test_not_in_setter);
  add ("/collected/not-while-inhibited", test_not_while_inhibited);
  add ("/collected/from-loop", test_from_loop);
  add ("/collected/handler-collects", test_handler_collects);
  add ("/collected/own-context", test_own_context);
  return g_test_run ();
}
