/* The segmented worklist: nothing is lost or doubled, and nobody stops early. */
#include "heap/memory/worklist.h"

#include "by-hand.h"

#define N_ITEMS 50000
#define N_THIEVES 3

static void
test_overflow (void)
{
  GcWorklist list = GC_WORKLIST_INIT;
  g_autofree guint8 *seen = g_new0 (guint8, N_ITEMS);
  GcStack stack;
  guint8 *item;

  gc_stack_init (&stack, &list);
  for (gsize i = 0; i < N_ITEMS; i++)
    gc_stack_push (&stack, &seen[i]);
  g_assert_false (gc_worklist_is_done (&list));
  while ((item = gc_stack_pop (&stack)) != NULL)
    ++*item;
  for (gsize i = 0; i < N_ITEMS; i++)
    g_assert_cmpuint (seen[i], ==, 1);
  g_assert_true (gc_worklist_is_done (&list));
}

/* An empty list is not the end while a helper has work of its own. */
static void
test_termination (void)
{
  GcWorklist list = GC_WORKLIST_INIT;
  GcStack owner, helper;

  gc_stack_init (&owner, &list);
  gc_stack_init (&helper, &list);
  gc_stack_push (&owner, &list);
  gc_stack_publish (&owner);
  g_assert_false (gc_worklist_join (&list, FALSE));

  gc_worklist_open (&list);
  g_assert_false (gc_worklist_try_close (&list));
  g_assert_true (gc_worklist_join (&list, FALSE));
  g_assert_true (gc_stack_pop (&helper) == &list);
  g_assert_null (gc_stack_pop (&owner));
  g_assert_false (gc_worklist_try_close (&list));
  gc_worklist_quit (&list);
  g_assert_true (gc_worklist_try_close (&list));
}

/* Item i leads to items fan_out * i + 1 and on: a chain, or a tree. */
typedef struct
{
  GcWorklist list;
  guint fan_out;
  guint8 seen[N_ITEMS];
  int is_over;
} Graph;

static void
drain (Graph *graph, GcStack *stack)
{
  guint8 *item;

  while ((item = gc_stack_pop (stack)) != NULL)
    {
      gsize first = graph->fan_out * (item - graph->seen) + 1;

      ++*item;
      for (gsize i = first; i < MIN (first + graph->fan_out, N_ITEMS); i++)
        gc_stack_push (stack, &graph->seen[i]);
      gc_stack_share_if_wanted (stack);

      /* So that even a chain changes hands. */
      if (first % 1000 == 1)
        {
          gc_stack_publish (stack);
          g_thread_yield ();
        }
    }
}

static gpointer
steal (gpointer data)
{
  Graph *graph = data;
  GcStack stack;

  gc_stack_init (&stack, &graph->list);
  while (!g_atomic_int_get (&graph->is_over))
    if (gc_worklist_join (&graph->list, TRUE))
      {
        drain (graph, &stack);
        gc_worklist_quit (&graph->list);
      }
  return NULL;
}

static void
test_stealing (gconstpointer fan_out)
{
  static Graph graph;
  GThread *thieves[N_THIEVES];
  GcStack stack;

  graph = (Graph){ GC_WORKLIST_INIT, GPOINTER_TO_UINT (fan_out) };
  gc_worklist_open (&graph.list);
  for (int i = 0; i < N_THIEVES; i++)
    thieves[i] = g_thread_new ("thief", steal, &graph);

  gc_stack_init (&stack, &graph.list);
  gc_stack_push (&stack, &graph.seen[0]);
  do
    drain (&graph, &stack);
  while (gc_worklist_wait (&graph.list, NULL) || !gc_worklist_try_close (&graph.list));

  for (gsize i = 0; i < N_ITEMS; i++)
    g_assert_cmpuint (graph.seen[i], ==, 1);
  g_atomic_int_set (&graph.is_over, TRUE);
  for (int i = 0; i < N_THIEVES; i++)
    g_thread_join (thieves[i]);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/worklist/overflow", test_overflow);
  g_test_add_func ("/worklist/termination", test_termination);
  g_test_add_data_func ("/worklist/stealing/chain", GUINT_TO_POINTER (1), test_stealing);
  g_test_add_data_func ("/worklist/stealing/tree", GUINT_TO_POINTER (2), test_stealing);
  g_test_add_data_func ("/worklist/stealing/bush", GUINT_TO_POINTER (2000), test_stealing);
  return g_test_run ();
}
