/* When allocation collects. Everything here is measured in bytes and events, never in time. */
#include "by-hand.h"
#include "heap/growth/sizing.h"
#include "heap/memory/page.h"

#define MIB ((gsize) 1 << 20)

static void
reset (void)
{
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
}

/* Strings weigh the same whether their owners are residents or guests. */
static GObject *
allocate_kibibyte (void)
{
  static char text[960];
  GObject *node = gc_object_new (TEST_TYPE_NODE);

  node_set_name (node, memset (text, 'a', sizeof text - 1));
  return node;
}

static GPtrArray *
allocate_live (gsize size)
{
  GPtrArray *nodes = g_ptr_array_new_with_free_func (g_object_unref);

  while (nodes->len < size / 1024)
    g_ptr_array_add (nodes, allocate_kibibyte ());
  return nodes;
}

/* The nursery's size once it has settled, with one object in @interval kept, or none for 0. */
static gsize
settle_nursery (guint interval)
{
  g_autoptr (GPtrArray) live = g_ptr_array_new_with_free_func (g_object_unref);

  reset ();
  for (gsize i = 0; i < 64 * MIB / 1024; i++)
    if (interval != 0 && i % interval == 0)
      g_ptr_array_add (live, allocate_kibibyte ());
    else
      g_object_unref (allocate_kibibyte ());
  return heap_status ().nursery_size;
}

/* A young collection takes time in proportion to its survivors. With none, room gains nothing. */
static void
test_nursery_follows_survival (void)
{
  gsize all_die = settle_nursery (0), few_live;

  g_assert_cmpuint (gc_pages_total_size (), <, 32 * MIB);
  few_live = settle_nursery (16);
  g_assert_cmpuint (all_die, <=, MIB);
  g_assert_cmpuint (few_live, >, 4 * MIB);
  g_assert_cmpuint (settle_nursery (1), <, few_live / 2);
  reset ();
}

/* It has to last from one idle period to the next. */
static void
test_nursery_stays_large_under_a_loop (void)
{
  g_assert_true (g_main_context_acquire (NULL));
  g_assert_cmpuint (settle_nursery (0), >, 4 * MIB);
  g_main_context_release (NULL);
  reset ();
}

static gpointer
load_a_little (gpointer unused)
{
  return allocate_live (GC_MIN_NURSERY_SIZE);
}

/* Idle time empties a worker's nursery long before it is full, and starts full collections. */
static void
test_workers_model_is_tenured (void)
{
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func ((GDestroyNotify) g_ptr_array_unref);
  const guint n_parts = 32;
  guint64 n_before;
  GcCause cause;

  settle_nursery (16);
  cause = gc_events_set_cause (GC_CAUSE_IDLE);
  n_before = heap_status ().n_young_collections;
  for (guint i = 0; i < n_parts; i++)
    {
      g_ptr_array_add (parts, g_thread_join (g_thread_new ("loader", load_a_little, NULL)));
      g_assert_true (gc_collector_empty_nursery ());
      if (i % 4 == 3 && gc_collector_start ())
        complete_cycle ();
    }
  gc_events_set_cause (cause);
  g_assert_cmpuint (heap_status ().n_young_collections - n_before, <=, n_parts / 4);

  g_clear_pointer (&parts, g_ptr_array_unref);
  reset ();
}

static void
test_limit_follows_live_size (void)
{
  g_autoptr (GPtrArray) live = allocate_live (48 * MIB);
  GcStatus status;

  collect_full ();
  status = heap_status ();
  g_assert_cmpuint (status.live_size, >, 44 * MIB);
  g_assert_cmpuint (status.live_size, <, 64 * MIB);
  g_assert_cmpuint (status.old_limit, >, status.live_size);
  g_assert_cmpuint (status.old_limit, <, 2.2 * status.live_size);

  g_clear_pointer (&live, g_ptr_array_unref);
  collect_full ();
  g_assert_cmpuint (heap_status ().old_limit, <, 44 * MIB);
}

static void
test_limit_follows_external_size (GType type)
{
  GObject *node = node_new (type, NULL);

  gc_object_set_external_size (node, 900 * MIB);
  gc_object_set_external_size (node, 500 * MIB);
  collect_full ();
  g_assert_cmpuint (heap_status ().old_size / MIB, ==, 500);
  g_assert_cmpuint (heap_status ().old_limit, >, 500 * MIB);

  node_take_next (node, node);
  collect_full ();
  collect_full ();
  g_assert_cmpuint (heap_status ().old_size, <, MIB);
  g_assert_cmpuint (heap_status ().old_limit, <, 100 * MIB);
}

typedef struct
{
  guint n_events[GC_N_WORK_KINDS];
  guint n_scavenges_while_marking;
  gboolean is_marking;
} Tally;

static void
tally_event (const GcEvent *event, gpointer data)
{
  Tally *tally = data;

  g_assert_cmpint (event->cause, ==, GC_CAUSE_ALLOCATION);
  tally->n_events[event->work]++;
  if (event->work == GC_WORK_START || event->work == GC_WORK_FINISH)
    tally->is_marking = event->work == GC_WORK_START;
  else if (event->work == GC_WORK_SCAVENGE)
    tally->n_scavenges_while_marking += tally->is_marking;
}

/* With no idle time, old objects die as fast as new ones are made. */
static void
test_churn (gconstpointer n_helpers)
{
  g_autoptr (GPtrArray) live = NULL;
  Tally tally = { 0 };
  gsize live_size, peak = 0;

  reset ();
  gc_collector_set_n_helpers (GPOINTER_TO_UINT (n_helpers));
  live = allocate_live (48 * MIB);
  for (guint i = 0; i < live->len; i++)
    node_set_next (live->pdata[i], live->pdata[i]);
  collect_full ();
  live_size = heap_status ().live_size;

  gc_events_listen (tally_event, &tally);
  for (guint i = 0; i < 5 * live->len; i++)
    {
      gpointer *place = &live->pdata[i % live->len];

      g_object_unref (*place);
      *place = allocate_kibibyte ();
      node_set_next (*place, *place);
      peak = MAX (peak, gc_pages_total_size ());
    }
  gc_events_unlisten (tally_event, &tally);
  gc_collector_set_n_helpers (0);

  g_test_message ("peak %.2f times the live size, %u cycles, %u steps", (double) peak / live_size,
                  tally.n_events[GC_WORK_FINISH], tally.n_events[GC_WORK_MARK]);
  g_assert_cmpuint (peak, <=, 2.2 * live_size);
  g_assert_cmpuint (tally.n_events[GC_WORK_FINISH], >=, 2);
  g_assert_cmpuint (tally.n_events[GC_WORK_FINISH], <=, 20);
  if (n_helpers == NULL)
    {
      g_assert_cmpuint (tally.n_events[GC_WORK_MARK], >, 4 * tally.n_events[GC_WORK_FINISH]);
      g_assert_cmpuint (tally.n_scavenges_while_marking, >, 0);
    }
}

static void
test_notify_idle_finishes (void)
{
  TestFate fates[2] = { 0 };
  G_GNUC_UNUSED g_autoptr (GObject) tree = tree_new (14);

  drop_chain (TEST_TYPE_RESIDENT, 2, fates);
  g_assert_true (gc_collector_start ());
  while (gc_heap_notify_idle (gc_heap_get_default (), g_get_monotonic_time () + G_USEC_PER_SEC))
    continue;
  g_assert_cmpint (heap_status ().phase, ==, GC_PHASE_REST);
  assert_all_dead (fates, 2);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  g_test_add_func ("/pacing/nursery-follows-survival", test_nursery_follows_survival);
  g_test_add_func ("/pacing/nursery-stays-large-under-a-loop",
                   test_nursery_stays_large_under_a_loop);
  g_test_add_func ("/pacing/workers-model-is-tenured", test_workers_model_is_tenured);
  g_test_add_func ("/pacing/limit-follows-live-size", test_limit_follows_live_size);
  g_test_add_func ("/pacing/notify-idle-finishes", test_notify_idle_finishes);
  add_managed_test ("/pacing/limit-follows-external-size", test_limit_follows_external_size);
  g_test_add_data_func ("/pacing/churn/alone", GUINT_TO_POINTER (0), test_churn);
  g_test_add_data_func ("/pacing/churn/with-a-helper", GUINT_TO_POINTER (1), test_churn);
  return g_test_run ();
}
