/* Garbage that is rechecked piece by piece, beside a program whose reference has got ahead of the
 * scan for roots. */
#include "heap/marking/pieces.h"

#include "by-hand.h"
#include "heap/memory/guest.h"

static gboolean
is_found_dead (gpointer object)
{
  GcCell *cell = gc_cell_of (object);
  GcPage *page = gc_page_of (cell);
  GcBit bit = gc_bit_of (cell);

  return (gc_pieces_dead_in (page, bit.bits - page->bits) & bit.mask) != 0;
}

static guint
count_referents (gpointer object)
{
  return GC_IS_ARRAY (object) ? gc_array_get_length (object) : 2;
}

/* May be NULL. */
static gpointer
get_referent (gpointer object, guint index)
{
  if (GC_IS_ARRAY (object))
    return gc_array_get (object, index);
  return index == 0 ? node_get_next (object) : node_get_other (object);
}

/* Returns whether marking has converged. */
static gboolean
step (void)
{
  return gc_collector_step (GC_NO_DEADLINE, 1);
}

/* Leaves the cycle where the scan for roots is over, and the pieces come next. */
static void
start_and_mark (guint cells_per_piece)
{
  gc_pieces_set_sizes (G_MAXSIZE, 0);
  g_assert_true (gc_collector_start ());
  while (!step ())
    continue;
  gc_pieces_set_sizes (1, cells_per_piece);
}

static void
end (void)
{
  complete_cycle ();
  gc_pieces_set_sizes (0, 0);
  collect_full ();
  g_assert_cmpuint (count_instances (GC_TYPE_OBJECT), ==, 0);
}

static void
test_final_pause_reads_nothing (void)
{
  GObject *tree = tree_new (12);
  GObject *owner = gc_object_new (TEST_TYPE_NODE);
  GObject *leaf = tree;

  while (node_get_next (leaf) != NULL)
    leaf = node_get_next (leaf);
  node_set_next (owner, tree);
  g_object_unref (owner);
  g_object_unref (tree);
  start_and_mark (16);
  g_assert_cmpuint (heap_status ().unmarked_size, >, 0);

  while (!step ())
    if (is_found_dead (leaf))
      g_assert_true (is_found_dead (tree));

  /* Guests are all left to the final pause. Nobody may come by the rest any more. */
  g_assert_cmpint (heap_status ().unmarked_size == 0, ==, residence_is_on ());
  g_assert_cmpint (count_instances (TEST_TYPE_NODE) == 0, ==, residence_is_on ());
  end ();
}

/* A GWeakRef can be turned into a reference until the very end, and that leads on. */
static void
test_weak_ref (void)
{
  GObject *head = node_new_chain (TEST_TYPE_NODE, 10, NULL);
  GObject *rest;
  GWeakRef weak_ref;

  g_weak_ref_init (&weak_ref, head);
  node_set_other (head, head);
  g_object_unref (head);
  start_and_mark (1);
  while (!step ())
    continue;
  g_assert_false (is_marked (head));

  head = g_weak_ref_get (&weak_ref);
  rest = g_object_ref (node_get_next (head));
  node_set_next (head, NULL);
  g_object_unref (head);
  complete_cycle ();

  g_assert_null (g_weak_ref_get (&weak_ref));
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 9);
  g_assert_cmpuint (node_count_chain (rest), ==, 9);
  g_object_unref (rest);
  end ();
}

/* The program gives an object a GWeakRef behind the scan's back, and then lets go of it. */
static void
test_turns_observable (void)
{
  GObject *head = node_new_chain (TEST_TYPE_NODE, 10, NULL);
  GWeakRef weak_ref;

  node_set_other (head, head);
  g_object_unref (head);
  start_and_mark (1);
  g_weak_ref_init (&weak_ref, head);
  while (!step ())
    continue;

  for (GObject *node = head; node != NULL; node = node_get_next (node))
    g_assert_false (is_found_dead (node));
  end ();
  g_assert_null (g_weak_ref_get (&weak_ref));
}

/* The test plays a helper that has taken a marked cell, and is slow to scan it. */
static void
test_waits_for_helper (void)
{
  GObject *head = node_new_chain (TEST_TYPE_NODE, 10, NULL);
  GcMarker helper;

  node_set_other (head, head);
  g_object_unref (head);
  start_and_mark (1);

  gc_marker_init (&helper, TRUE);
  gc_marker_link (&helper, gc_cell_of ((GcInstance *) head));
  gc_marker_flush (&helper);
  g_assert_true (gc_worklist_join (&gc_mark_state.work, FALSE));
  g_assert_true (gc_stack_steal (&helper.stack));
  for (int i = 0; i < 50; i++)
    g_assert_false (step ());
  g_assert_false (is_found_dead (node_get_next (head)));

  gc_marker_flush (&helper);
  gc_worklist_quit (&gc_mark_state.work);
  end ();
}

static gpointer
new_random_object (int n_unusual_in_1000)
{
  if (g_test_rand_int_range (0, 20) == 0)
    return gc_array_new (GC_TYPE_OBJECT);
  if (g_test_rand_int_range (0, 1000) >= n_unusual_in_1000)
    return gc_object_new (TEST_TYPE_NODE);
  return node_new (g_test_rand_bit () ? TEST_TYPE_RESIDENT : TEST_TYPE_GUEST, NULL);
}

/* Mostly one way, with short loops, and in an order that is not that of their addresses. */
static void
link_randomly (GPtrArray *objects)
{
  int n_objects = (int) objects->len;

  for (int i = 0; i < n_objects; i++)
    {
      int j = g_test_rand_int_range (i, n_objects);
      gpointer object = objects->pdata[j];

      objects->pdata[j] = objects->pdata[i];
      objects->pdata[i] = object;
    }

  for (int i = 0; i < n_objects; i++)
    for (int n = GC_IS_ARRAY (objects->pdata[i]) ? g_test_rand_int_range (0, 100) : 2; n > 0; n--)
      {
        int j = i + g_test_rand_int_range (-3, 30);

        if (j < 0 || j >= n_objects || i / 200 != j / 200)
          continue;
        if (GC_IS_ARRAY (objects->pdata[i]))
          gc_array_append (objects->pdata[i], objects->pdata[j]);
        else
          (n == 1 ? node_set_next : node_set_other) (objects->pdata[i], objects->pdata[j]);
      }
}

/* Invariant REFERRERS-FIRST. Returns how many have been found dead. */
static guint
check_referrers_first (GPtrArray *objects)
{
  guint n_dead = 0;

  for (guint i = 0; i < objects->len; i++)
    if (is_found_dead (objects->pdata[i]))
      n_dead++;
    else
      for (guint j = 0; j < count_referents (objects->pdata[i]); j++)
        {
          gpointer referent = get_referent (objects->pdata[i], j);

          g_assert_true (referent == NULL || !is_found_dead (referent));
        }
  return n_dead;
}

/* Moves a reference along a field, and may cut or copy that field behind it. */
static GObject *
hop (GObject *from)
{
  guint index = (guint) g_test_rand_int_range (0, (int) count_referents (from) + 1);
  GObject *to = index < count_referents (from) ? get_referent (from, index) : NULL;

  if (to == NULL)
    return from;

  g_object_ref (to);
  if (g_test_rand_int_range (0, 4) == 0 && GC_IS_ARRAY (from))
    gc_array_remove (GC_ARRAY (from), index);
  else if (g_test_rand_int_range (0, 4) == 0 && !GC_IS_ARRAY (from))
    node_set_next (from, g_test_rand_bit () ? NULL : node_get_other (from));
  g_object_unref (from);
  return to;
}

static void
assert_whole (GObject *root)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  GQueue queue = G_QUEUE_INIT;

  for (gpointer object = root; object != NULL; object = g_queue_pop_head (&queue))
    {
      g_assert_true (is_allocated (object));
      for (guint i = 0; i < count_referents (object); i++)
        if (get_referent (object, i) != NULL && g_hash_table_add (seen, get_referent (object, i)))
          g_queue_push_tail (&queue, get_referent (object, i));
    }
}

static guint
run_round (guint n_helpers)
{
  g_autoptr (GPtrArray) objects = g_ptr_array_new ();
  GcArray *all = gc_array_new (GC_TYPE_OBJECT);
  int n_unusual = g_test_rand_bit () ? 0 : 3;
  GObject *hands[4];
  guint n_dead = 0;

  for (int i = 0; i < 3000; i++)
    {
      g_ptr_array_add (objects, new_random_object (n_unusual));
      gc_array_append_take (all, objects->pdata[i]);
    }
  link_randomly (objects);
  g_object_unref (all);

  /* These stand for references that have hopped ahead of the scan. */
  start_and_mark (1U << g_test_rand_int_range (3, 8));
  for (gsize i = 0; i < G_N_ELEMENTS (hands); i++)
    hands[i] = g_object_ref (objects->pdata[g_test_rand_int_range (0, (int) objects->len)]);

  gc_collector_set_n_helpers (n_helpers);
  for (int n_steps = g_test_rand_int_range (0, 8) == 0 ? 10 : G_MAXINT; n_steps > 0 && !step ();
       n_steps--)
    {
      gsize i = (gsize) g_test_rand_int_range (0, G_N_ELEMENTS (hands));

      hands[i] = hop (hands[i]);
      g_assert_false (is_found_dead (hands[i]));
      if (n_steps % 8 == 0)
        n_dead = check_referrers_first (objects);
      if (!heap_status ().marking_has_work)
        g_thread_yield ();
    }

  g_assert_true (gc_collector_finish ());
  complete_cycle ();
  gc_collector_set_n_helpers (0);
  for (gsize i = 0; i < G_N_ELEMENTS (hands); i++)
    assert_whole (hands[i]);
  for (gsize i = 0; i < G_N_ELEMENTS (hands); i++)
    g_object_unref (hands[i]);
  end ();
  return n_dead;
}

static void
test_random (gconstpointer n_helpers)
{
  guint n_dead = 0;

  for (int round = 0; round < 15; round++)
    n_dead += run_round (GPOINTER_TO_UINT (n_helpers));
  g_assert_cmpint (n_dead > 0, ==, residence_is_on ());
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  gc_collector_fix_nursery_size (G_MAXINT);
  g_test_add_func ("/pieces/final-pause-reads-nothing", test_final_pause_reads_nothing);
  g_test_add_func ("/pieces/weak-ref", test_weak_ref);
  g_test_add_func ("/pieces/turns-observable", test_turns_observable);
  g_test_add_func ("/pieces/waits-for-helper", test_waits_for_helper);
  g_test_add_data_func ("/pieces/random/alone", GUINT_TO_POINTER (0), test_random);
  g_test_add_data_func ("/pieces/random/with-helpers", GUINT_TO_POINTER (2), test_random);
  return g_test_run ();
}
