/* A seeded random program over residents, guests and foreign objects, checked against a shadow
 * graph: nothing reachable is disposed, and everything else is finalized exactly once. */
#include "heap/collector-private.h"
#include "heap/marking/pieces.h"
#include "shadow-model.h"

#define MAX_ROOTS 24

static GType
random_type (void)
{
  guint choice = model_random (10);

  if (choice < 4)
    return TEST_TYPE_NODE;
  if (choice < 7)
    return TEST_TYPE_RESIDENT;
  return choice < 9 ? TEST_TYPE_GUEST : TEST_TYPE_FOREIGN;
}

/* Puts a new object in the middle of an edge, so that the graph grows and nothing is lost. */
static void
insert (Shadow *shadow)
{
  Shadow *fresh = model_new (random_type ());
  guint edge = model_random (N_EDGES);

  if (shadow->edges[edge] != NULL)
    model_link (fresh, model_random (N_EDGES), model_hold (shadow->edges[edge]));
  model_link (shadow, edge, fresh);
}

static void
mutate (void)
{
  Shadow *shadow;
  guint choice;

  model_lock ();
  shadow = model_pick ();
  choice = model_random (100);
  if (choice < 40)
    insert (shadow);
  else if (choice < 55)
    model_link (shadow, model_random (N_EDGES), model_pick ());
  else if (choice < 59)
    model_link (shadow, model_random (N_EDGES), NULL);
  else if (choice < 69)
    model_rename (shadow);
  else if (choice < 70)
    model_run_dispose (shadow);
  else if (choice < 80)
    model_revive_any ();
  else if (choice < 85)
    model_new (random_type ());
  else
    {
      /* A root moves, which no barrier sees. */
      model_drop_any ();
      shadow = NULL;
    }
  if (shadow != NULL)
    model_drop (shadow);
  while (model_count_roots () > MAX_ROOTS)
    model_drop_any ();
  model_unlock ();
}

static gint64
random_deadline (void)
{
  return g_test_rand_bit () ? 0 : g_get_monotonic_time () + g_test_rand_int_range (0, 200);
}

/* Takes a full collection one slice further. */
static void
advance (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  if (status.phase == GC_PHASE_REST)
    gc_collector_start ();
  else if (status.phase == GC_PHASE_SWEEP)
    gc_collector_sweep (random_deadline ());
  else if (gc_collector_step (GC_NO_DEADLINE, (gsize) 1 << g_test_rand_int_range (0, 17)) ||
           g_test_rand_int_range (0, 20) == 0)
    gc_collector_finish ();
}

/* Without the model's lock, so that the workers go on meanwhile. */
static void
collect_a_little (void)
{
  int choice = g_test_rand_int_range (0, 100);
  GcStatus status;

  if (choice < 45)
    advance ();
  else if (choice < 57)
    gc_collector_scavenge ();
  else if (choice < 60)
    gc_collector_tenure ();
  else if (choice < 85)
    gc_collector_tear_down (random_deadline ());
  else if (choice < 90)
    gc_heap_notify_idle (gc_heap_get_default (), random_deadline ());
  else if (choice < 93)
    g_main_context_iteration (NULL, FALSE);
  else if (choice < 96)
    drop_chain (TEST_TYPE_NODE, (gsize) g_test_rand_int_range (1, (int) scaled (1000, 3)), NULL);
  else if (choice < 97)
    gc_collector_trim (random_deadline ());
  else if (choice < 98)
    gc_collector_set_n_helpers ((guint) g_test_rand_int_range (0, 4));
  else
    gc_heap_collect (gc_heap_get_default (), g_test_rand_int_range (0, 3));

  gc_collector_get_status (&status);
  if (status.backlog == 0 && status.phase != GC_PHASE_SWEEP)
    {
      model_lock ();
      model_adopt_revived ();
      model_unlock ();
    }
}

/* Without the model's lock, so that the workers' fast paths run beside each other and beside the
 * heap's thread. What is made here is checked on the spot. */
static void
build_privately (GRand *rand)
{
  g_autoptr (GcArray) rings = gc_array_new (TEST_TYPE_NODE);
  gsize length = (gsize) g_rand_int_range (rand, 1, 20);

  for (int i = g_rand_int_range (rand, 0, 10); i > 0; i--)
    {
      g_autoptr (GObject) ring = node_new_ring (TEST_TYPE_NODE, length, NULL);

      node_set_name (ring, "private");
      gc_array_append (rings, ring);
      if (g_rand_boolean (rand))
        g_thread_yield ();
    }

  gc_heap_enter (gc_heap_get_default ());
  for (guint i = 0; i < gc_array_get_length (rings); i++)
    {
      g_assert_cmpuint (node_count_chain (gc_array_get (rings, i)), ==, length);
      g_assert_cmpstr (node_get_name (gc_array_get (rings, i)), ==, "private");
    }
  gc_heap_leave (gc_heap_get_default ());
}

static gpointer
work (gpointer n_steps)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (GPOINTER_TO_UINT (n_steps));

  for (guint i = 0; i < GPOINTER_TO_UINT (n_steps); i++)
    {
      mutate ();
      if (i % 8 == 0)
        g_thread_yield ();
      if (i % 16 == 0)
        build_privately (rand);
    }
  return NULL;
}

static void
run_round (guint n_workers, gsize n_ballast)
{
  guint n_steps = (guint) g_test_rand_int_range (1, (int) scaled (1500, 150));
  int steps_per_slice = 1 << g_test_rand_int_range (0, 6);
  GThread **workers = g_newa (GThread *, n_workers + 1);

  gc_collector_fix_nursery_size (g_test_rand_bit () ? 0 : 1u << g_test_rand_int_range (16, 21));
  gc_pieces_set_sizes (g_test_rand_bit (), 1U << g_test_rand_int_range (0, 8));
  for (guint i = 0; i < n_workers; i++)
    workers[i] = g_thread_new ("worker", work, GUINT_TO_POINTER (n_steps / 2));
  for (guint i = 0; i < n_steps; i++)
    {
      mutate ();
      if (g_test_rand_int_range (0, steps_per_slice) == 0)
        collect_a_little ();
      if (n_workers > 0 && i % 8 == 0)
        g_thread_yield ();
    }
  for (guint i = 0; i < n_workers; i++)
    g_thread_join (workers[i]);

  model_lock ();
  model_check (n_ballast);
  model_unlock ();
}

static void
test_shadow (gconstpointer n_workers)
{
  /* Enough live objects that marking takes many slices, and that the helpers get some of it. */
  gsize n_ballast = (gsize) g_test_rand_int_range (1, (int) scaled (20000, 50));
  GObject *ballast = node_new_ring (TEST_TYPE_NODE, n_ballast, NULL);

  model_init (g_test_rand_int ());
  for (gsize round = 0; round < scaled (15, 8); round++)
    run_round (GPOINTER_TO_UINT (n_workers), n_ballast);

  g_assert_cmpuint (node_count_chain (ballast), ==, n_ballast);
  g_object_unref (ballast);
  model_lock ();
  model_finish ();
  model_unlock ();
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/shadow/one-thread", GUINT_TO_POINTER (0), test_shadow);
  g_test_add_data_func ("/shadow/threads", GUINT_TO_POINTER (2), test_shadow);
  return g_test_run ();
}
