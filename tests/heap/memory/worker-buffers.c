/* Residents that other threads make. The program is linked so that it can count the library's
 * locks. */
#include <pthread.h>

#include "by-hand.h"
#include "collections/gc-array-private.h"
#include "heap/base/world.h"
#include "heap/collector-private.h"
#include "heap/store.h"
#include "heap/walk.h"

static __thread guint n_locks;

int real_lock (pthread_mutex_t *mutex) __asm__("__real_pthread_mutex_lock");
int count_lock (pthread_mutex_t *mutex) __asm__("__wrap_pthread_mutex_lock");

int
count_lock (pthread_mutex_t *mutex)
{
  n_locks++;
  return real_lock (mutex);
}

/* Where a worker waits while the heap's thread does something. */
typedef struct
{
  TestGate reached;
  TestGate released;
  gpointer object;
} Stop;

static Stop *stop;

static void
stop_at (gpointer object)
{
  stop->object = object;
  gate_open (&stop->reached);
  gate_wait (&stop->released);
}

static gpointer
interrupt (GThreadFunc work, gpointer data, void (*meanwhile) (void))
{
  Stop here = { 0 };
  GThread *thread;

  stop = &here;
  thread = g_thread_new ("worker", work, data);
  gate_wait (&here.reached);
  meanwhile ();
  gate_open (&here.released);
  return g_thread_join (thread);
}

static void
collect_in_every_way (void)
{
  g_assert_true (gc_collector_scavenge ());
  g_assert_true (gc_collector_tenure ());
  collect_full ();
}

typedef TestNode Slow;
typedef TestNodeClass SlowClass;
GType slow_get_type (void);
GC_DEFINE_TYPE (Slow, slow, TEST_TYPE_NODE)

static void
slow_class_init (SlowClass *klass)
{
}

static void
slow_init (Slow *self)
{
  node_set_name (node_take_next (self, gc_object_new (TEST_TYPE_NODE)), "before");
  stop_at (self);
  node_set_name (self, "after");
}

static gpointer
make_slow (gpointer through_glib)
{
  return through_glib != NULL ? g_object_new (slow_get_type (), NULL)
                              : gc_object_new (slow_get_type ());
}

/* Invariant BORN-ROOT. The first instance of a class always comes through GLib. */
static void
test_collect_in_init (void)
{
  for (int through_glib = TRUE; through_glib >= FALSE; through_glib--)
    {
      GObject *node = interrupt (make_slow, GINT_TO_POINTER (through_glib), collect_in_every_way);

      g_assert_cmpint (gc_object_is_resident (node), ==, residence_is_on ());
      g_assert_true (is_old (node));
      g_assert_true (is_remembered (node));
      collect_in_every_way ();
      g_assert_cmpstr (node_get_name (node), ==, "after");
      g_assert_cmpstr (node_get_name (node_get_next (node)), ==, "before");
      g_object_unref (node);
    }
  collect_full ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

static int n_notified;

static void
connect_handler (void)
{
  g_signal_connect_swapped (stop->object, "notify", G_CALLBACK (count_call), &n_notified);
}

/* The end of construction keeps what GLib has noted in the header meanwhile. */
static void
test_observed_in_init (void)
{
  for (int i = 0; i < 2; i++)
    {
      g_autoptr (GObject) node = interrupt (make_slow, NULL, connect_handler);

      n_notified = 0;
      g_object_set (node, "name", "changed", NULL);
      g_assert_cmpint (n_notified, ==, 1);
    }
  collect_full ();
}

static gpointer
build_around_stop (gpointer unused)
{
  GObject *first = gc_object_new (TEST_TYPE_NODE);

  node_set_name (first, "first");
  stop_at (first);
  node_set_name (node_take_next (first, node_new_chain (TEST_TYPE_NODE, 200, NULL)), "second");
  return first;
}

static void
take_over_the_slots (void)
{
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 1);
  g_assert_true (gc_collector_scavenge ());
  gc_take_field (stop->object, &((TestNode *) stop->object)->other,
                 node_new_chain (TEST_TYPE_NODE, 100, NULL));
  node_set_name (node_get_other (stop->object), "other");
}

/* Invariant OWN-BUFFERS: a pause takes back what a worker has claimed and not used. */
static void
test_pause_takes_buffers (void)
{
  GObject *first = interrupt (build_around_stop, NULL, take_over_the_slots);

  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 301);
  g_assert_cmpuint (node_count_chain (first), ==, 201);
  g_assert_cmpuint (node_count_chain (node_get_other (first)), ==, 100);
  g_assert_cmpstr (node_get_name (node_get_next (first)), ==, "second");
  g_assert_cmpstr (node_get_name (node_get_other (first)), ==, "other");
  g_object_unref (first);
  collect_full ();
}

static gpointer
append_around_stop (gpointer item)
{
  GcArray *array = gc_array_new (TEST_TYPE_NODE);
  GObject *extra;

  gc_array_append_take (array, gc_object_new (TEST_TYPE_NODE));
  extra = gc_store_prepare (item);
  stop_at (item);
  gc_world_enter ();
  gc_store_put_object (array, array->store, 0, item, &extra);
  gc_world_leave ();
  g_clear_object (&extra);
  return array;
}

/* A worker's look at the hold before it has entered counts for nothing. */
static void
test_hold_given_up (void)
{
  GObject *item = gc_object_new (TEST_TYPE_NODE);
  GObject *array;

  node_set_next (item, item);
  node_set_next (item, NULL);
  array = interrupt (append_around_stop, item, collect_full);
  g_assert_true (gc_walk_is_held (item));
  g_assert_cmpuint (item->ref_count, ==, 2);
  g_object_unref (item);
  g_object_unref (array);
  collect_full ();
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 0);
}

#define N_ITEMS 10000

static gpointer
fill_array (gpointer unused)
{
  GcArray *array = gc_array_new (TEST_TYPE_NODE);

  n_locks = 0;
  for (int i = 0; i < N_ITEMS; i++)
    {
      g_autoptr (GObject) item = gc_object_new (TEST_TYPE_NODE);

      node_set_name (item, "item");
      node_set_next (item, array);
      gc_array_append (array, item);
    }
  g_assert_cmpuint (n_locks, >, 0);
  g_assert_cmpuint (n_locks, <, N_ITEMS / 10);
  return array;
}

static void
test_few_locks (void)
{
  g_object_unref (run_on_thread (fill_array, NULL));
  collect_full ();
}

static gpointer
make_node (gpointer unused)
{
  return gc_object_new (TEST_TYPE_NODE);
}

static void
test_buffers_pass_on (void)
{
  g_autoptr (GObject) first = run_on_thread (make_node, NULL);
  gsize size = gc_space_size (GC_SPACE_INSTANCES);
  GcWorker *workers = gc_world_list_workers ();

  for (int i = 0; i < 20; i++)
    node_take_next (first, run_on_thread (make_node, NULL));
  g_assert_cmpuint (gc_space_size (GC_SPACE_INSTANCES), ==, size);
  g_assert_true (gc_world_list_workers () == workers);
}

#define N_TEMPORARIES 2000

static gpointer
make_temporaries (gpointer data)
{
  for (TestFate *fate = data; fate < (TestFate *) data + N_TEMPORARIES; fate++)
    g_object_unref (node_new (TEST_TYPE_RESIDENT, fate));
  return NULL;
}

/* The heap's thread is blocked all the while, so it cannot finalize them. */
static void
test_temporaries_do_not_pile_up (void)
{
  for (int round = 0; round < 2; round++)
    {
      g_autofree TestFate *fates = g_new0 (TestFate, N_TEMPORARIES);
      guint n_waiting = 0;

      run_on_thread (make_temporaries, fates);
      for (int i = 0; i < N_TEMPORARIES; i++)
        n_waiting += fates[i].n_finalized == 0;
      g_assert_cmpuint (n_waiting, <=, 256 + 64);
      g_assert_cmpint (n_waiting > 0, ==, residence_is_on ());

      collect_full ();
      assert_all_dead (fates, N_TEMPORARIES);
    }
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/workers/collect-in-init", test_collect_in_init);
  g_test_add_func ("/workers/observed-in-init", test_observed_in_init);
  g_test_add_func ("/workers/pause-takes-buffers", test_pause_takes_buffers);
  g_test_add_func ("/workers/hold-given-up", test_hold_given_up);
  g_test_add_func ("/workers/few-locks", test_few_locks);
  g_test_add_func ("/workers/buffers-pass-on", test_buffers_pass_on);
  g_test_add_func ("/workers/temporaries-do-not-pile-up", test_temporaries_do_not_pile_up);
  return g_test_run ();
}
