/* What other threads may do while the heap's thread collects. */
#include <gio/gio.h>

#include "crew.h"
#include "support.h"

#define N_WORKERS 3

typedef struct
{
  GType type;
  gsize length;
  TestFate *fates;
  GObject **objects;
  GWeakRef *refs;
} Batch;

static Batch
batch_new (GType type, gsize length)
{
  return (Batch){ type, length, g_new0 (TestFate, length), g_new0 (GObject *, length),
                  g_new0 (GWeakRef, length) };
}

static void
batch_finish (Batch *batch)
{
  collect_full ();
  assert_all_dead (batch->fates, batch->length);
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
  for (gsize i = 0; i < batch->length; i++)
    g_weak_ref_clear (&batch->refs[i]);
  g_free (batch->fates);
  g_free (batch->objects);
  g_free (batch->refs);
}

static void
drop_share (guint index, gpointer data)
{
  Batch *batch = data;

  for (gsize i = index; i < batch->length; i += N_WORKERS)
    {
      g_object_unref (batch->objects[i]);
      g_assert_cmpint (g_atomic_int_get (&batch->fates[i].n_disposed), ==, 1);
      g_assert_true (batch->fates[i].disposed_on == g_thread_self ());
      if (i % 256 == 0)
        g_thread_yield ();
    }
}

/* GLib goes on using the object after the count has dropped back to the hold. */
static void
test_last_unref (GType type)
{
  Batch batch = batch_new (type, scaled (20000, 300));
  gboolean are_residents = FALSE;

  for (gsize i = 0; i < batch.length; i++)
    {
      batch.objects[i] = node_new (type, &batch.fates[i]);
      node_take_next (batch.objects[i], gc_object_new (TEST_TYPE_NODE));
      are_residents = gc_object_is_resident (batch.objects[i]);
    }
  collect_during (N_WORKERS, drop_share, &batch);
  collect_full ();
  for (gsize i = 0; i < batch.length; i++)
    g_assert_cmpint (batch.fates[i].finalized_on == g_thread_self (), ==, are_residents);
  batch_finish (&batch);
}

static void
build_rings (guint index, gpointer data)
{
  Batch *batch = data;

  for (gsize i = 10 * (gsize) index; i < batch->length; i += 10 * (gsize) N_WORKERS)
    {
      g_autoptr (GObject) ring = node_new_ring (batch->type, 10, &batch->fates[i]);
      g_autoptr (GObject) next = NULL;
      g_autofree char *name = NULL;

      g_object_get (ring, "next", &next, NULL);
      g_object_set (next, "name", "worker", "other", ring, NULL);
      g_clear_object (&ring);
      g_thread_yield ();
      g_object_get (next, "name", &name, NULL);
      g_assert_cmpstr (name, ==, "worker");
      assert_all_alive (&batch->fates[i], 10);
    }
}

static void
test_construct_and_set (GType type)
{
  Batch batch = batch_new (type, scaled (15000, 600));

  collect_during (N_WORKERS, build_rings, &batch);
  collect_full ();
  for (gsize i = 0; i < batch.length; i++)
    g_assert_true (batch.fates[i].disposed_on == g_thread_self ());
  batch_finish (&batch);
}

static void
store_all (guint index, gpointer data)
{
  Batch *batch = data;
  g_autoptr (GObject) owner = gc_object_new (TEST_TYPE_NODE);

  for (int round = 0; round < 50; round++)
    for (gsize i = 0; i < batch->length; i++)
      if (index == 0)
        node_take_next (owner, g_object_ref (batch->objects[i]));
      else
        node_set_next (owner, batch->objects[i]);
}

/* Threads race to take the hold of the same object, while full collections give it up. */
static void
test_one_hold (GType type)
{
  Batch batch = batch_new (type, scaled (500, 50));

  for (gsize i = 0; i < batch.length; i++)
    batch.objects[i] = node_new (type, &batch.fates[i]);
  collect_during (N_WORKERS, store_all, &batch);
  collect_full ();
  assert_all_alive (batch.fates, batch.length);
  for (gsize i = 0; i < batch.length; i++)
    {
      g_assert_cmpuint (batch.objects[i]->ref_count, ==, 1);
      g_object_unref (batch.objects[i]);
    }
  batch_finish (&batch);
}

static void
hop (guint index, gpointer data)
{
  Batch *batch = data;
  GObject *node = batch->objects[index];

  for (int i = 0; i < 30000; i++)
    {
      GObject *next;

      gc_heap_enter (gc_heap_get_default ());
      next = g_object_ref (node_get_next (node));
      gc_heap_leave (gc_heap_get_default ());
      g_object_unref (node);
      node = next;
      assert_alive (((TestResident *) node)->fate);
    }
  g_object_unref (node);
}

/* The only root of a ring moves all the time, and outside the heap. */
static void
test_hopping_root (GType type)
{
  Batch batch = batch_new (type, (gsize) 100 * N_WORKERS);

  for (gsize i = 0; i < N_WORKERS; i++)
    batch.objects[i] = node_new_ring (type, 100, &batch.fates[100 * i]);
  collect_during (N_WORKERS, hop, &batch);
  batch_finish (&batch);
}

static void
poll_weak_refs (guint index, gpointer data)
{
  Batch *batch = data;

  for (int round = 0; round < 20; round++)
    for (gsize i = 0; i < batch->length; i += 2)
      {
        g_autoptr (GObject) object = g_weak_ref_get (&batch->refs[i]);

        if (object == NULL)
          continue;
        if (i % 64 == 0)
          g_thread_yield ();
        assert_all_alive (&batch->fates[i], 2);
      }
}

/* Whoever gets a reference from a GWeakRef gets a whole object, with what it points to. */
static void
test_weak_ref (GType type)
{
  for (int round = 0; round < 10; round++)
    {
      Batch batch = batch_new (type, scaled (2000, 40));

      for (gsize i = 0; i < batch.length; i += 2)
        {
          batch.objects[i] = node_new_chain (type, 2, &batch.fates[i]);
          node_set_other (batch.objects[i], batch.objects[i]);
          g_weak_ref_set (&batch.refs[i], batch.objects[i]);
        }
      for (gsize i = 0; i < batch.length; i += 2)
        g_object_unref (batch.objects[i]);
      collect_during (N_WORKERS, poll_weak_refs, &batch);
      batch_finish (&batch);
    }
}

typedef struct
{
  GObject *root;
  TestFate fates[3];
  TestGate borrowed;
  TestGate unlinked;
} Loan;

static gpointer
borrow (gpointer data)
{
  Loan *loan = data;
  gpointer borrowed;

  gc_heap_enter (gc_heap_get_default ());
  gc_heap_enter (gc_heap_get_default ());
  borrowed = node_get_next (loan->root);
  gc_heap_leave (gc_heap_get_default ());
  gate_open (&loan->borrowed);
  gate_wait (&loan->unlinked);

  g_assert_cmpuint (node_count_chain (borrowed), ==, 2);
  assert_all_alive (loan->fates, 3);
  gc_heap_leave (gc_heap_get_default ());
  return NULL;
}

/* The worker waits for the heap's thread, so each pause on the way has to put itself off. */
static void
test_enter (GType type)
{
  Loan loan = { 0 };
  g_autofree char *text = g_strnfill (100000, 'a');
  GThread *thread;

  loan.root = node_new_chain (type, 3, loan.fates);
  thread = g_thread_new ("borrower", borrow, &loan);
  gate_wait (&loan.borrowed);
  node_set_next (loan.root, NULL);
  for (gsize i = 0; i < scaled (30, 3); i++)
    {
      g_autoptr (GObject) node = gc_object_new (TEST_TYPE_NODE);

      node_set_name (node, text);
    }
  gc_heap_notify_idle (gc_heap_get_default (), g_get_monotonic_time () + 5000);
  gate_open (&loan.unlinked);

  collect_full ();
  assert_all_dead (loan.fates + 1, 2);
  g_thread_join (thread);
  g_object_unref (loan.root);
  collect_full ();
}

/* Reads the graph that it was given, and returns a new one that points to it. */
static void
extend_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  gsize length;
  GObject *result;

  gc_heap_enter (gc_heap_get_default ());
  length = node_count_chain (source);
  gc_heap_leave (gc_heap_get_default ());

  result = node_new_ring (G_OBJECT_TYPE (source), length + 1, NULL);
  node_set_other (result, source);
  g_task_return_pointer (task, result, g_object_unref);
}

static void
check_extension (GObject *source, GAsyncResult *task, gpointer n_done)
{
  g_autoptr (GObject) result = g_task_propagate_pointer (G_TASK (task), NULL);

  node_set_other (source, result);
  collect_full ();
  g_assert_true (node_get_other (result) == source);
  g_assert_cmpuint (node_count_chain (result), ==, node_count_chain (source) + 1);
  count_call (n_done);
}

static gboolean
collect_until_empty (gpointer is_empty)
{
  collect_full ();
  *(int *) is_empty = count_instances (TEST_TYPE_NODE) == 0;
  return !*(int *) is_empty;
}

static void
test_task (GType type)
{
  int n_done = 0, is_empty = FALSE;

  for (int i = 0; i < 30; i++)
    {
      g_autoptr (GObject) source = node_new_ring (type, scaled (500, 10), NULL);
      g_autoptr (GTask) task = g_task_new (source, NULL, check_extension, &n_done);

      g_task_run_in_thread (task, extend_in_thread);
      collect_young ();
    }
  iterate_until (NULL, &n_done, 30);

  /* A worker may hold its task a little longer than the callback takes. */
  g_timeout_add (1, collect_until_empty, &is_empty);
  iterate_until (NULL, &is_empty, TRUE);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  add_managed_test ("/threads/last-unref", test_last_unref);
  add_managed_test ("/threads/construct-and-set", test_construct_and_set);
  add_managed_test ("/threads/one-hold", test_one_hold);
  add_managed_test ("/threads/hopping-root", test_hopping_root);
  add_managed_test ("/threads/weak-ref", test_weak_ref);
  add_managed_test ("/threads/enter", test_enter);
  add_managed_test ("/threads/task", test_task);
  return g_test_run ();
}
