/* The idle source on other contexts and threads. */
#include "loop.h"

static void
note_context (gpointer object, gpointer data)
{
  *(GMainContext **) data = g_source_get_context (g_main_current_source ());
}

static void
check_collects_in (GMainContext *context)
{
  GMainContext *disposed_in = NULL;
  TestFate fate = { .on_dispose = note_context, .user_data = &disposed_in };

  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());
  iterate_until (context, &fate.n_finalized, 1);

  g_assert_true (disposed_in == context);
  g_assert_true (fate.disposed_on == g_thread_self ());
}

static void
test_there_and_back (void)
{
  g_autoptr (GMainContext) context = g_main_context_new ();

  for (int round = 0; round < 2; round++)
    {
      gc_heap_attach (gc_heap_get_default (), context);
      check_collects_in (context);
      gc_heap_attach (gc_heap_get_default (), NULL);
      check_collects_in (g_main_context_default ());
    }
}

static void
test_left_behind (void)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  TestFate fate = { 0 };

  gc_heap_attach (gc_heap_get_default (), context);
  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());

  iterate_until_dozing (G_MAXINT);
  assert_alive (&fate);

  iterate_until (context, &fate.n_finalized, 1);
}

static void
set_flag (gpointer flag)
{
  *(gboolean *) flag = TRUE;
}

static void
test_context_goes_away (void)
{
  GMainContext *context = g_main_context_new ();
  GSource *witness = g_idle_source_new ();
  gboolean is_gone = FALSE;
  TestFate fate = { 0 };

  g_source_set_callback (witness, NULL, &is_gone, set_flag);
  g_source_attach (witness, context);
  g_source_unref (witness);

  gc_heap_attach (gc_heap_get_default (), context);
  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());
  g_main_context_unref (context);
  g_assert_true (is_gone);

  iterate_until (NULL, &fate.n_finalized, 1);
}

static void
attach_to_default (gpointer object, gpointer data)
{
  gc_heap_attach (gc_heap_get_default (), NULL);
}

static void
test_attach_in_dispose (void)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  TestFate fate = { .on_dispose = attach_to_default };

  gc_heap_attach (gc_heap_get_default (), context);
  g_object_unref (new_old_cycle (&fate));
  g_assert_true (gc_collector_start ());

  iterate_until (context, &fate.n_disposed, 1);
  iterate_until (NULL, &fate.n_finalized, 1);
}

/* The context outlives the thread. */
static gpointer
host_heap (gpointer context)
{
  gc_heap_attach (gc_heap_get_default (), context);
  check_collects_in (context);

  return NULL;
}

static void
test_thread (void)
{
  g_autoptr (GMainContext) context = g_main_context_new ();

  run_on_thread (host_heap, context);
  check_collects_in (g_main_context_default ());
}

static gboolean
run_nested (gpointer done)
{
  check_collects_in (g_main_context_default ());
  *(int *) done = 1;

  return G_SOURCE_REMOVE;
}

static void
test_nested (void)
{
  int done = 0;

  g_idle_add (run_nested, &done);
  iterate_until (NULL, &done, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);

  g_test_add_func ("/contexts/nested", test_nested);
  g_test_add_func ("/contexts/there-and-back", test_there_and_back);
  g_test_add_func ("/contexts/left-behind", test_left_behind);
  g_test_add_func ("/contexts/goes-away", test_context_goes_away);
  g_test_add_func ("/contexts/attach-in-dispose", test_attach_in_dispose);
  g_test_add_func ("/contexts/thread", test_thread);

  return g_test_run ();
}
