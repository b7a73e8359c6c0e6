/* Workers make, change and drop groups while the heap's thread collects. */
#include "fixtures.h"
#include "stepper.h"

#define N_WORKERS 2

typedef struct
{
  GcWeakMap *map;
  gsize n_rounds;
  int n_finalized;
  int n_done;
} Shared;

static gpointer
new_counted (Shared *shared, GType type)
{
  gpointer node = node_new (type, NULL);

  g_object_set_data_full (node, "count", &shared->n_finalized, (GDestroyNotify) count_call);
  return node;
}

/* The library's own calls need no gc_heap_enter(). */
static void
use_library_edges (Shared *shared)
{
  g_autoptr (GcGroup) group = gc_group_new ();
  g_autoptr (GcWeakRef) weak = NULL;
  g_autoptr (GObject) again = NULL;
  GObject *emitter = new_counted (shared, TEST_TYPE_FOREIGN);
  GObject *data = new_counted (shared, TEST_TYPE_GUEST);
  gulong id = connect_poked (emitter, data);

  connect_poked (emitter, data);
  gc_group_add (group, emitter);
  gc_group_add (group, data);
  gc_weak_map_insert (shared->map, emitter, data);
  weak = gc_weak_ref_new (emitter);
  g_signal_handler_disconnect (emitter, id);
  g_clear_object (&group);
  g_object_unref (data);
  g_object_unref (emitter);

  /* Either it is gone, or it is whole. */
  again = gc_weak_ref_get (weak);
  if (again != NULL)
    {
      g_autoptr (GObject) value = gc_weak_map_dup_value (shared->map, again);

      g_signal_emit_by_name (again, "poked", 1);
      g_assert_cmpint (get_value (value), ==, 1);
    }
}

/* What a tracer reads is changed only while entered. */
static void
use_traced_edges (Shared *shared)
{
  g_autoptr (GObject) owner = new_counted (shared, TEST_TYPE_FOREIGN);
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);

  gc_watch (owner);
  gc_heap_enter (gc_heap_get_default ());
  node_set_next (owner, store);
  g_list_store_append (store, owner);
  gc_heap_leave (gc_heap_get_default ());
}

static gpointer
work (gpointer user_data)
{
  Shared *shared = user_data;

  for (gsize i = 0; i < shared->n_rounds; i++)
    {
      use_library_edges (shared);
      use_traced_edges (shared);
    }
  g_atomic_int_inc (&shared->n_done);
  return NULL;
}

static void
test_workers (void)
{
  Shared shared = { gc_weak_map_new (), scaled (4000, 300) };
  GThread *workers[N_WORKERS];

  /* GLib interns their names under a lock that ThreadSanitizer cannot see. */
  use_library_edges (&shared);
  use_traced_edges (&shared);

  for (int i = 0; i < N_WORKERS; i++)
    workers[i] = g_thread_new ("worker", work, &shared);
  while (g_atomic_int_get (&shared.n_done) < N_WORKERS)
    step_collection (g_get_monotonic_time () + g_test_rand_int_range (0, 200));
  for (int i = 0; i < N_WORKERS; i++)
    g_thread_join (workers[i]);

  collect_full ();
  g_assert_cmpuint (shared.n_finalized, ==, (N_WORKERS * shared.n_rounds + 1) * 3);
  g_assert_cmpuint (gc_weak_map_get_size (shared.map), ==, 0);
  g_object_unref (shared.map);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  g_test_add_func ("/threads/workers", test_workers);
  return g_test_run ();
}
