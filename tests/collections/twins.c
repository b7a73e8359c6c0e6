#include "twins.h"

#include "heap/collector.h"

typedef struct
{
  TestFate item;
  TestFate twin;
  gboolean is_plain; /* a TestNode, which records no fate */
} Fates;

/* Indexed by the value of the items. */
static GPtrArray *all_fates;

static void
check_not_early (gpointer item, gpointer user_data)
{
  g_assert_cmpint (((Fates *) user_data)->twin.n_disposed, ==, 1);
}

Twins
twins_new (void)
{
  GType types[] = { TEST_TYPE_NODE, TEST_TYPE_RESIDENT, TEST_TYPE_GUEST, TEST_TYPE_FOREIGN };
  GType type = types[random_below (G_N_ELEMENTS (types))];
  Fates *fates = g_new0 (Fates, 1);
  int value;

  if (all_fates == NULL)
    all_fates = g_ptr_array_new_with_free_func (g_free);
  value = (int) all_fates->len;
  g_ptr_array_add (all_fates, fates);
  fates->is_plain = type == TEST_TYPE_NODE;
  fates->item = (TestFate){ .on_dispose = check_not_early, .user_data = fates };
  return (Twins){ item_new (type, value, fates->is_plain ? NULL : &fates->item),
                  item_new (TEST_TYPE_FOREIGN, value, &fates->twin) };
}

Twins
twins_ref (Twins twins)
{
  return (Twins){ g_object_ref (twins.item), g_object_ref (twins.twin) };
}

void
twins_unref (Twins twins)
{
  g_object_unref (twins.twin);
  g_object_unref (twins.item);
}

void
assert_twins (gpointer item, gpointer twin)
{
  g_assert_true (G_IS_OBJECT (item));
  g_assert_cmpint (item_get_value (item), ==, item_get_value (twin));
  assert_alive (&((Fates *) all_fates->pdata[item_get_value (twin)])->item);
}

static void
collect_and_compare (GcCollectKind kind)
{
  gsize n_managed = 0;

  gc_heap_collect (gc_heap_get_default (), kind);
  for (guint i = 0; all_fates != NULL && i < all_fates->len; i++)
    {
      Fates *fates = all_fates->pdata[i];

      if (fates->is_plain)
        n_managed += fates->twin.n_finalized == 0;
      else
        assert_fate (&fates->item, fates->twin.n_disposed, fates->twin.n_finalized);
    }
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE) - count_instances (TEST_TYPE_RESIDENT), ==,
                    n_managed);
}

static void
advance_full_collection (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  if (status.phase == GC_PHASE_REST && g_test_rand_bit ())
    gc_collector_compact (0);
  else if (status.phase == GC_PHASE_REST)
    gc_collector_start ();
  else if (status.phase == GC_PHASE_SWEEP)
    gc_collector_sweep (0);
  else if (gc_collector_step (GC_NO_DEADLINE, 1 + random_below (2000)) || random_below (16) == 0)
    gc_collector_finish ();
}

void
maybe_collect (void)
{
  guint choice = random_below (1000);

  if (choice < 2)
    collect_and_compare (choice == 0 ? GC_COLLECT_FULL : GC_COLLECT_COMPACT);
  else if (choice < 40)
    gc_collector_scavenge ();
  else if (choice < 70)
    gc_collector_tear_down (0);
  else if (choice < 200)
    advance_full_collection ();
}

void
twins_finish (void)
{
  collect_and_compare (GC_COLLECT_FULL);
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
  g_clear_pointer (&all_fates, g_ptr_array_unref);
}
