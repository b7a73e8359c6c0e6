/* The store space, seen from inside through the stores of arrays and maps. */
#include "fixtures.h"
#include "collections/gc-array-private.h"
#include "collections/gc-map-private.h"
#include "heap/collector.h"
#include "heap/base/debug.h"
#include "heap/pacer.h"
#include "heap/memory/store-space.h"

/* The least that gets a mapping of its own, with cards. */
#define LARGE_LENGTH (GC_LARGEST_SMALL_SIZE / sizeof (GcWord))

/* These tests place each collection themselves, so stress, which would add its own, is held off
 * but for the one test that is about it. */
static GcDebugFlags usual_flags;

static void
begin (guint n_helpers)
{
  gc_collector_set_n_helpers (n_helpers);
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  gc_debug_flags = usual_flags & ~GC_DEBUG_STRESS;
  gc_collector_fix_nursery_size (G_MAXINT);
}

/* Allocation would otherwise take a marking step at once. */
static void
start_collection (void)
{
  g_assert_true (gc_collector_start ());
  gc_usage.next_poll[GC_MAY_RUN_CODE] = gc_usage.next_poll[GC_MAY_NOT_RUN_CODE] = G_MAXSIZE;
}

static GcArray *
array_new_repeating (gpointer item, guint length)
{
  GcArray *array = gc_array_new (G_TYPE_OBJECT);
  g_autofree gpointer *items = g_new (gpointer, length);

  for (guint i = 0; i < length; i++)
    items[i] = item;
  gc_array_splice (array, 0, 0, items, length);
  return array;
}

/* The value of each item is its position. */
static GcArray *
array_new_counting (GType type, guint length)
{
  GcArray *array = gc_array_new (G_TYPE_OBJECT);

  for (guint i = 0; i < length; i++)
    gc_array_append_take (array, item_new (type, (int) i, NULL));
  return array;
}

static void
assert_counts (GcArray *array, int first, guint length)
{
  g_assert_cmpuint (gc_array_get_length (array), ==, length);
  for (guint i = 0; i < length; i++)
    {
      g_assert_true (G_IS_OBJECT (gc_array_get (array, i)));
      g_assert_cmpint (item_get_value (gc_array_get (array, i)), ==, first + (int) i);
    }
}

static void
test_copy_then_promote (GType type)
{
  g_autoptr (GcArray) array = NULL;
  const GcStore *before;

  begin (0);
  array = array_new_counting (type, 10);
  before = array->store;
  g_assert_cmpint (gc_page_of (before)->kind, ==, GC_PAGE_SEMISPACE);

  collect_young ();
  g_assert_true (array->store != before);
  g_assert_cmpint (gc_page_of (array->store)->kind, ==, GC_PAGE_SEMISPACE);

  collect_young ();
  before = array->store;
  g_assert_cmpint (gc_page_of (before)->kind, ==, GC_PAGE_STORES);
  g_assert_true (gc_cell_is_old (before));

  /* An old store stays put, and keeps a young item; so does a young store of an old owner. */
  for (int length = 11; length < 20; length++)
    {
      gc_array_append_take (array, item_new (type, length - 1, NULL));
      make_old ();
      g_assert_cmpint (array->store == before, ==, length <= 16);
      assert_counts (array, 0, length);
    }
}

static void
note_event (const GcEvent *event, gpointer last)
{
  ((GcEvent *) last)[event->work] = *event;
}

static void
test_dies_without_code (void)
{
  GcEvent last[GC_N_WORK_KINDS] = {};
  GcMap *map;

  begin (0);
  gc_events_listen (note_event, last);
  for (int is_old = FALSE; is_old <= TRUE; is_old++)
    {
      g_autoptr (GcArray) array = array_new_counting (TEST_TYPE_NODE, 100);

      map = gc_map_new (G_TYPE_STRING, GC_TYPE_ARRAY);
      gc_map_insert (map, "key", array);
      gc_array_append_take (array, map);
      if (is_old)
        make_old ();
      g_clear_object (&array);
      (is_old ? collect_full : collect_young) ();
      g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
    }
  gc_events_unlisten (note_event, last);

  /* GLib has to free a guest. */
  g_assert_cmpint (last[GC_WORK_TEARDOWN].start_ns != 0, ==, !residence_is_on ());
}

static guint
count_dirty_cards (const GcStore *store)
{
  guint n_dirty = 0;

  for (gsize i = 0; i < gc_store_n_cards (store->capacity); i++)
    n_dirty += gc_page_of (store)->cards[i];
  return n_dirty;
}

static void
test_one_card (void)
{
  const guint length = debug_has ("verify") ? 1000000 : 10000000;
  const guint position = length / 3;
  g_autoptr (GObject) filler = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GcArray) array = NULL;
  TestFate fate = {};
  gpointer item;

  begin (0);
  array = array_new_repeating (filler, length);
  make_old ();
  gc_array_replace (array, 0, filler);
  g_assert_cmpuint (count_dirty_cards (array->store), ==, 0);

  item = node_new (TEST_TYPE_RESIDENT, &fate);
  gc_array_replace (array, position, item);
  g_object_unref (item);
  for (int age = 0; age < 2; age++)
    {
      g_assert_cmpuint (count_dirty_cards (array->store), ==, 1);
      g_assert_true (gc_page_of (array->store)->cards[position / GC_WORDS_PER_CARD]);
      collect_young ();
    }
  g_assert_cmpuint (count_dirty_cards (array->store), ==, 0);
  assert_alive (&fate);

  g_clear_object (&array);
  collect_full ();
  assert_dead (&fate);
  g_assert_cmpuint (gc_space_size (GC_SPACE_LARGE), ==, 0);
}

/* A young item crosses into a clean card, either way, and then into a new store. */
static void
test_cards_follow_items (GType type)
{
  g_autoptr (GObject) filler = node_new (TEST_TYPE_NODE, NULL);

  for (int change = 0; change < 3; change++)
    {
      guint position = GC_WORDS_PER_CARD * 3 - (change == 1);
      g_autoptr (GcArray) array = NULL;
      TestFate fate = {};
      gpointer item;

      begin (0);
      array = array_new_repeating (filler, 2 * LARGE_LENGTH);
      gc_array_remove (array, 0);
      make_old ();
      item = node_new (type, &fate);
      gc_array_replace (array, position, item);
      g_object_unref (item);

      if (change == 0)
        gc_array_remove (array, 0);
      else if (change == 1)
        gc_array_insert (array, 0, filler);
      else
        gc_array_splice (array, LARGE_LENGTH, 0, (gpointer[]){ filler, filler }, 2);
      make_old ();
      assert_alive (&fate);

      g_clear_object (&array);
      collect_full ();
      assert_dead (&fate);
    }
}

static void
test_map_insertions_share_a_card (void)
{
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_STRING, GC_TYPE_MAP);

  begin (0);
  for (guint i = 0; i < 10100; i++)
    {
      g_autofree char *key = g_strdup_printf ("%u", i);

      if (i == 10000)
        make_old ();
      gc_map_insert (map, key, map);
    }
  g_assert_cmpuint (count_dirty_cards (map->table.store), ==, 1);
}

static void
test_marking_is_sliced (void)
{
  const guint length = 1000000;
  g_autoptr (GObject) filler = node_new (TEST_TYPE_NODE, NULL);
  g_autoptr (GcArray) array = NULL;
  gsize before = 0;

  begin (0);
  array = array_new_repeating (filler, length);
  collect_full ();
  start_collection ();
  while (!gc_collector_step (GC_NO_DEADLINE, 1))
    {
      g_assert_cmpuint (gc_page_of (array->store)->marked_up_to - before, <=, length / 100);
      before = gc_page_of (array->store)->marked_up_to;
    }
  g_assert_cmpuint (before, >=, length - length / 100);
  g_assert_true (gc_collector_finish ());
}

static void
end_collection (void)
{
  gc_collector_finish ();
  gc_collector_sweep (GC_NO_DEADLINE);
  gc_collector_tear_down (GC_NO_DEADLINE);
}

/* The marker will find only the new stores, which are young. */
static void
test_grows_before_the_marker (GType type)
{
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_STRING, type);
  g_autoptr (GcArray) array = NULL;
  char key[] = "a";

  begin (0);
  array = gc_array_new (type);
  for (int i = 0; i < 5; i++, key[0]++)
    {
      g_autoptr (GObject) value = item_new (type, i, NULL);

      if (i == 4)
        start_collection ();
      gc_array_append_take (array, item_new (type, i, NULL));
      gc_map_insert (map, key, value);
    }
  g_assert_false (gc_cell_is_old (array->store) || gc_cell_is_old (map->table.store));
  end_collection ();

  g_assert_cmpuint (count_instances (type), ==, 10);
  assert_counts (array, 0, 5);
  g_assert_cmpint (item_get_value (gc_map_lookup (map, "b")), ==, 1);
}

/* With half the store scanned, items move from ahead of the marker to behind it. */
static void
test_moves_behind_the_marker (GType type)
{
  const guint length = 8 * LARGE_LENGTH;

  for (guint n_removals = length / 2; n_removals < length; n_removals += length * 3 / 8)
    {
      g_autoptr (GcArray) array = NULL;

      begin (0);
      array = array_new_counting (type, length);
      collect_full ();
      start_collection ();
      while (gc_page_of (array->store)->marked_up_to < length / 2)
        g_assert_false (gc_collector_step (GC_NO_DEADLINE, 1));

      gc_array_splice (array, 0, n_removals, NULL, 0);
      end_collection ();
      collect_full ();
      g_assert_cmpuint (count_instances (type), ==, length - n_removals);
      assert_counts (array, (int) n_removals, length - n_removals);
    }
}

/* The items go round between two arrays, which grow and shrink, while a helper marks them. */
static void
test_moves_under_a_helper (GType type)
{
  const guint length = 4 * LARGE_LENGTH;
  const guint batch = length / 16;
  g_autofree gpointer *items = g_new (gpointer, batch);
  g_autoptr (GcArray) from = NULL;
  g_autoptr (GcArray) to = NULL;

  begin (1);
  from = array_new_counting (type, length);
  to = gc_array_new (G_TYPE_OBJECT);
  for (guint round = 0; round < 12; round++)
    {
      GcArray *emptied = from;

      start_collection ();
      while (gc_array_get_length (from) > 0)
        {
          for (guint i = 0; i < batch; i++)
            items[i] = gc_array_get (from, i);
          gc_array_splice (to, gc_array_get_length (to), 0, items, batch);
          gc_array_splice (from, 0, batch, NULL, 0);
          if (round % 2 == 0)
            gc_collector_scavenge ();
        }
      end_collection ();

      from = to;
      to = emptied;
      assert_counts (from, 0, length);
      g_assert_cmpuint (count_instances (type), ==, length);
    }
}

/* Whether the helper gets its turn in one collection is up to the system. */
static void
test_parallel_scavenge (void)
{
  GcEvent last[GC_N_WORK_KINDS] = {};

  begin (1);
  gc_events_listen (note_event, last);
  for (guint round = 0; last[GC_WORK_SCAVENGE].n_threads < 2; round++)
    {
      g_autoptr (GcArray) arrays = gc_array_new (GC_TYPE_ARRAY);

      g_assert_cmpuint (round, <, 200);
      for (guint i = 0; i < 20000; i++)
        gc_array_append_take (arrays, array_new_counting (TEST_TYPE_NODE, 1 + i % 7));
      make_old ();
      for (guint i = 0; i < 20000; i++)
        assert_counts (gc_array_get (arrays, i), 0, 1 + i % 7);
      g_clear_object (&arrays);
      collect_full ();
    }

  make_old ();
  g_assert_cmpuint (last[GC_WORK_SCAVENGE].n_threads, ==, 1);
  gc_events_unlisten (note_event, last);
}

static void
test_compaction (void)
{
  const guint length = 126;
  g_autoptr (GPtrArray) arrays = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (GObject) filler = node_new (TEST_TYPE_NODE, NULL);
  guint n_steps = 1;
  GcStatus status;

  begin (0);
  for (int i = 0; i < 20000; i++)
    {
      g_ptr_array_add (arrays, array_new_repeating (filler, length));
      gc_array_replace (arrays->pdata[i], 7, arrays->pdata[i]);
    }
  make_old ();
  while (arrays->len > 2000)
    g_ptr_array_remove_index_fast (arrays, g_test_rand_int_range (0, (int) arrays->len));
  collect_full ();
  gc_collector_get_status (&status);
  g_assert_true (status.fragmented);

  /* Each step leaves the heap whole. */
  for (; !gc_collector_compact (0); n_steps++)
    for (guint i = 0; i < arrays->len; i++)
      g_assert_true (gc_array_get (arrays->pdata[i], 7) == arrays->pdata[i]);
  g_assert_cmpuint (n_steps, >, 2);

  gc_collector_get_status (&status);
  g_assert_false (status.fragmented);
  g_assert_cmpuint (gc_space_size (GC_SPACE_STORES), <=,
                    arrays->len * gc_store_size_for (length) * 5 / 4);
}

static void
test_shrinks (void)
{
  g_autoptr (GcArray) array = NULL;
  g_autoptr (GcMap) map = gc_map_new (G_TYPE_OBJECT, G_TYPE_OBJECT);

  begin (0);
  array = array_new_counting (TEST_TYPE_NODE, 10000);
  for (guint i = 0; i < 10000; i++)
    gc_map_insert_object (map, gc_array_get (array, i), array);
  for (guint i = 10000; i-- > 3;)
    {
      gc_map_remove_object (map, gc_array_get (array, i));
      gc_array_remove (array, i);
    }
  g_assert_cmpuint (array->store->capacity, <=, 16);
  g_assert_cmpuint (map->table.store->capacity, <=, 128);
}

static void
test_stress_moves_old_stores (void)
{
  g_autoptr (GcArray) array = NULL;
  const GcStore *before;

  begin (0);
  array = array_new_counting (TEST_TYPE_NODE, 10);
  make_old ();
  before = array->store;
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
  g_assert_true (array->store == before);

  gc_debug_flags |= GC_DEBUG_STRESS;
  gc_usage_poll_soon ();
  for (guint i = 0; array->store == before; i++)
    {
      g_assert_cmpuint (i, <, 1000);
      g_object_unref (node_new (TEST_TYPE_NODE, NULL));
    }
  assert_counts (array, 0, 10);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  gc_init ();
  usual_flags = gc_debug_flags;

  add_gobject_test ("/stores/copy-then-promote", test_copy_then_promote);
  g_test_add_func ("/stores/dies-without-code", test_dies_without_code);
  g_test_add_func ("/stores/one-card", test_one_card);
  add_managed_test ("/stores/cards-follow-items", test_cards_follow_items);
  g_test_add_func ("/stores/map-insertions-share-a-card", test_map_insertions_share_a_card);
  g_test_add_func ("/stores/marking-is-sliced", test_marking_is_sliced);
  add_managed_test ("/stores/grows-before-the-marker", test_grows_before_the_marker);
  add_managed_test ("/stores/moves-behind-the-marker", test_moves_behind_the_marker);
  add_managed_test ("/stores/moves-under-a-helper", test_moves_under_a_helper);
  g_test_add_func ("/stores/parallel-scavenge", test_parallel_scavenge);
  g_test_add_func ("/stores/compaction", test_compaction);
  g_test_add_func ("/stores/shrinks", test_shrinks);
  g_test_add_func ("/stores/stress-moves-old-stores", test_stress_moves_old_stores);
  return g_test_run ();
}
