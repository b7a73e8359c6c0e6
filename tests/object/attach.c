/* Moving the heap to another thread and context. */
#include "support.h"

typedef struct
{
  TestFate inherited[3];
  TestFate left_behind[3];
  GObject *handed_back;
} Lease;

static gpointer
own_the_heap (gpointer data)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  Lease *lease = data;

  gc_heap_attach (gc_heap_get_default (), context);
  lease->handed_back = node_new_ring (TEST_TYPE_RESIDENT, 3, lease->left_behind);
  g_assert_cmpint (gc_object_is_resident (lease->handed_back), ==, residence_is_on ());
  for (int i = 0; i < 3; i++)
    iterate_until (context, &lease->inherited[i].n_finalized, 1);
  g_assert_true (lease->inherited[0].disposed_on == g_thread_self ());
  return NULL;
}

/* The heap moves to a thread and its context, and comes back when both are gone. */
static void
test_attach (void)
{
  Lease lease = { 0 };

  drop_chain (TEST_TYPE_RESIDENT, 3, lease.inherited);
  run_on_thread (own_the_heap, &lease);
  collect_full ();
  assert_all_alive (lease.left_behind, 3);
  g_object_unref (lease.handed_back);
  for (int i = 0; i < 3; i++)
    iterate_until (NULL, &lease.left_behind[i].n_finalized, 1);
  g_assert_true (lease.left_behind[0].disposed_on == g_thread_self ());
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/attach/there-and-back", test_attach);
  return g_test_run ();
}
