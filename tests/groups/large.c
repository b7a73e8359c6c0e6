/* Graphs that are too large to be traced whole at every collection. Work is counted in calls of a
 * tracer, never in time. */
#include <gio/gio.h>

#include "fixtures.h"
#include "groups/scope.h"
#include "groups/seed-set.h"
#include "groups/thresholds.h"
#include "heap/collector.h"
#include "stepper.h"

#define N_ITEMS scaled (6000, 1500)

static gsize n_traced;

static void
count_trace (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  n_traced++;
}

static GListStore *
model_new (gsize n_items)
{
  GListStore *store = g_list_store_new (G_TYPE_OBJECT);

  gc_watch (store);
  for (gsize i = 0; i < n_items; i++)
    {
      g_autoptr (GObject) item = node_new (TEST_TYPE_FOREIGN, NULL);

      gc_watch (item);
      g_list_store_append (store, item);
    }
  return store;
}

/* Returns the most that one step has traced. */
static gsize
collect_in_idle_time (GcScope scope)
{
  gsize most = 0;
  gboolean goes_on;

  gc_scope_request (scope);
  do
    {
      gsize before = n_traced;

      goes_on = step_collection (0);
      most = MAX (most, n_traced - before);
    }
  while (goes_on);
  gc_scope_request (GC_SCOPE_GROWTH);
  return most;
}

static gpointer
page_new (TestFate *fate, gpointer model)
{
  gpointer page = node_new (TEST_TYPE_FOREIGN, fate);

  connect_poked (page, page);
  node_set_next (page, model);
  return page;
}

static void
test_page_beside_model (void)
{
  g_autoptr (GListStore) model = model_new (N_ITEMS);
  TestFate fate = { 0 };

  collect_full ();
  for (int i = 0; i < 4; i++)
    collect_in_idle_time (GC_SCOPE_PARTIAL);

  g_object_unref (page_new (&fate, model));
  n_traced = 0;
  collect_in_idle_time (GC_SCOPE_PARTIAL);
  assert_dead (&fate);
  g_assert_cmpuint (n_traced, <, N_ITEMS / 10);
}

static void
test_container_is_sliced (void)
{
  G_GNUC_UNUSED g_autoptr (GListStore) model = model_new (N_ITEMS);

  collect_full ();
  n_traced = 0;
  g_assert_cmpuint (collect_in_idle_time (GC_SCOPE_WHOLE), <=, gc_thresholds.chunk);
  g_assert_cmpuint (n_traced, >=, N_ITEMS);
}

static void
test_cycle_through_container (void)
{
  GListStore *model = model_new (N_ITEMS);
  g_autoptr (GObject) last = g_list_model_get_item (G_LIST_MODEL (model), N_ITEMS - 1);
  TestFate fate = { 0 };

  node_take_next (last, page_new (&fate, model));
  g_object_unref (model);
  collect_full ();
  collect_in_idle_time (GC_SCOPE_WHOLE);
  assert_alive (&fate);

  g_clear_object (&last);
  collect_in_idle_time (GC_SCOPE_WHOLE);
  g_assert_cmpint (fate.n_finalized, ==, 1);
}

static void
check_owner_is_there (gpointer item, gpointer owner_fate)
{
  assert_fate ((TestFate *) owner_fate, 1, 0);
}

/* An item that is written in C may follow a raw pointer to its owner. */
static void
test_items_die_inside_their_owner (void)
{
  GListStore *model = model_new (N_ITEMS);
  TestFate fate = { 0 }, item_fate = { .on_dispose = check_owner_is_there, .user_data = &fate };
  gpointer page = page_new (&fate, model), item = node_new (TEST_TYPE_FOREIGN, &item_fate);

  g_list_store_append (model, item);
  g_object_unref (item);
  g_object_unref (model);
  collect_full ();
  g_object_unref (page);
  collect_in_idle_time (GC_SCOPE_WHOLE);
  assert_dead (&item_fate);
}

static void
test_growth_is_not_traced (void)
{
  g_autoptr (GListStore) model = NULL;

  collect_full ();
  model = model_new (N_ITEMS);
  g_assert_cmpuint (g_list_model_get_n_items (G_LIST_MODEL (model)), ==, N_ITEMS);
  collect_in_idle_time (GC_SCOPE_PARTIAL);
  for (int i = 0; i < 10; i++)
    {
      n_traced = 0;
      collect_in_idle_time (GC_SCOPE_GROWTH);
      g_assert_cmpuint (n_traced, <, N_ITEMS / 4);
    }
}

static void
test_growth_finds_large_cycles (void)
{
  gsize length = 2 * gc_thresholds.per_suspect;
  g_autofree TestFate *fates = g_new0 (TestFate, length);
  G_GNUC_UNUSED g_autoptr (GListStore) model = model_new (N_ITEMS);
  gpointer ring = node_new_ring (TEST_TYPE_FOREIGN, length, fates);

  collect_full ();
  gc_watch (ring);
  g_object_unref (ring);
  for (int i = 0; i < 12 && fates[0].n_finalized == 0; i++)
    {
      /* As a program would that goes on making them. */
      g_autoptr (GObject) next = node_new_ring (TEST_TYPE_FOREIGN, length, NULL);

      gc_watch (next);
      collect_in_idle_time (GC_SCOPE_GROWTH);
    }
  g_assert_cmpint (fates[0].n_finalized, ==, 1);
  collect_full ();
}

static void
test_forced_confirmation_is_sliced (void)
{
  guint usual = gc_thresholds.confirmation;
  g_autofree TestFate *fates = g_new0 (TestFate, N_ITEMS / 10);
  GcCause cause;

  collect_full ();
  gc_heap_inhibit (gc_heap_get_default ());
  for (gsize i = 0; i < N_ITEMS / 10; i++)
    g_object_unref (page_new (&fates[i], NULL));
  gc_heap_uninhibit (gc_heap_get_default ());
  while (!gc_collector_start ())
    g_assert_true (gc_collector_finish ());
  g_assert_true (gc_collector_finish ());

  /* As in a main loop that has no idle time. */
  gc_thresholds.confirmation = N_ITEMS / 200;
  g_assert_true (g_main_context_acquire (NULL));
  cause = gc_events_set_cause (GC_CAUSE_ALLOCATION);
  n_traced = 0;
  g_assert_false (gc_collector_tear_down (0));
  g_assert_cmpuint (n_traced, >, 0);
  g_assert_cmpuint (n_traced, <, N_ITEMS / 40);
  g_assert_true (gc_collector_tear_down (GC_NO_DEADLINE));
  gc_events_set_cause (cause);
  g_main_context_release (NULL);
  gc_thresholds.confirmation = usual;

  assert_all_dead (fates, N_ITEMS / 10);
}

static void
test_seed_set (void)
{
  g_autoptr (GHashTable) model = g_hash_table_new (NULL, NULL);
  static GcSeedSet *set;
  static guint64 words[8000];
  gsize position = G_MAXSIZE;
  gpointer address;

  set = gc_seed_set_new ();
  for (int i = 0; i < 40000; i++)
    {
      address = &words[g_test_rand_int_range (0, G_N_ELEMENTS (words))];
      if (g_test_rand_int_range (0, 40000) > i)
        g_assert_cmpint (gc_seed_set_add (set, address, G_TYPE_OBJECT), ==,
                         g_hash_table_add (model, address));
      else
        g_assert_cmpint (gc_seed_set_remove (set, address), ==,
                         g_hash_table_remove (model, address));
    }
  g_assert_cmpuint (gc_seed_set_get_size (set), ==, g_hash_table_size (model));

  /* Removing what has been visited loses nothing else. */
  while ((address = gc_seed_set_next (set, &position)) != NULL)
    {
      g_assert_true (g_hash_table_remove (model, address));
      g_assert_true (gc_seed_set_remove (set, address));
    }
  g_assert_cmpuint (g_hash_table_size (model), ==, 0);
  g_assert_null (gc_seed_set_next_suspect (set, &(gsize){ G_MAXSIZE }));
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);
  gc_register_tracer (TEST_TYPE_FOREIGN, count_trace, NULL, NULL);
  gc_thresholds.small_graph = N_ITEMS / 2;
  gc_thresholds.young = N_ITEMS / 20;

  g_test_add_func ("/large/page-beside-model", test_page_beside_model);
  g_test_add_func ("/large/container-is-sliced", test_container_is_sliced);
  g_test_add_func ("/large/cycle-through-container", test_cycle_through_container);
  g_test_add_func ("/large/items-die-inside-their-owner", test_items_die_inside_their_owner);
  g_test_add_func ("/large/growth/is-not-traced", test_growth_is_not_traced);
  g_test_add_func ("/large/growth/finds-large-cycles", test_growth_finds_large_cycles);
  g_test_add_func ("/large/forced-confirmation-is-sliced", test_forced_confirmation_is_sliced);
  g_test_add_func ("/large/seed-set", test_seed_set);
  return g_test_run ();
}
