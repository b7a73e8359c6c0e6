/* Nodes that are not GObjects, in a toy runtime that counts references. */
#include "groups/bridge.h"
#include "fixtures.h"
#include "heap/base/world.h"

typedef struct _Box Box;

struct _Box
{
  guint n_refs;
  Box *next;
  GObject *object;
  gboolean has_finalizer;
  gboolean revives;
  gboolean is_condemned;
  gboolean is_cleared;
  gboolean is_freed;
};

static guint lock_depth;
static GcSeedSet *seeds;

static void
box_ref (gpointer node)
{
  ((Box *) node)->n_refs++;
}

static void box_unref (gpointer node);

static void
box_drop_references (Box *box)
{
  g_clear_pointer (&box->next, box_unref);
  g_clear_object (&box->object);
}

static void
box_unref (gpointer node)
{
  Box *box = node;

  box->is_freed = --box->n_refs == 0;
  if (box->is_freed)
    box_drop_references (box);
}

static Box *
locked (gpointer node)
{
  g_assert_cmpuint (lock_depth, >, 0);
  g_assert_false (((Box *) node)->is_freed);
  return node;
}

static gsize
box_count (gpointer node)
{
  return locked (node)->n_refs;
}

static void
box_unpin (gpointer node)
{
  box_unref (locked (node));
}

static char *
box_describe (gpointer node)
{
  return g_strdup ("Box");
}

static void
box_condemn (gpointer node)
{
  locked (node)->is_condemned = TRUE;
}

static gboolean
box_finalize (gpointer node)
{
  Box *box = locked (node);

  if (!box->has_finalizer)
    return FALSE;

  box->has_finalizer = FALSE;
  if (box->revives)
    box_ref (box);
  return TRUE;
}

static void
box_clear (gpointer node)
{
  locked (node)->is_cleared = TRUE;
  box_drop_references (node);
}

static void box_trace (gpointer node, GcVisitor *visitor);

static const GcNodeKind box_kind = {
  .count = box_count,
  .trace = box_trace,
  .pin = box_ref,
  .unpin = box_unpin,
  .describe = box_describe,
  .condemn = box_condemn,
  .finalize = box_finalize,
  .clear = box_clear,
};

static void
box_trace (gpointer node, GcVisitor *visitor)
{
  gc_visitor_visit_edge (visitor, &(GcEdgeInfo){ locked (node)->next, &box_kind, "next" });
  gc_visitor_visit (visitor, "object", locked (node)->object);
}

static void
cut_box (gpointer owner, gpointer key)
{
  g_assert_cmpuint (lock_depth, ==, 0);
  g_object_set_data (owner, key, NULL);
}

static void
trace_object (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GcEdgeInfo cuttable = { g_object_get_data (object, "cuttable"), &box_kind, "cuttable",
                          .cut = cut_box, .cut_data = "cuttable" };

  gc_visitor_visit_edge (visitor, &cuttable);
  gc_visitor_visit_edge (visitor, &(GcEdgeInfo){ g_object_get_data (object, "fixed"), &box_kind });
}

static void
lock (void)
{
  lock_depth++;
}

static void
unlock (void)
{
  lock_depth--;
}

static void
visit_seed (gpointer address, GcVisitor *visitor)
{
  if (!((Box *) address)->is_freed)
    gc_visitor_visit_edge (visitor, &(GcEdgeInfo){ address, &box_kind });
}

static void
collect_from (Box *seed)
{
  gc_seed_set_add (seeds, seed, G_TYPE_OBJECT);
  collect_full ();
  gc_seed_set_remove (seeds, seed);
}

static gboolean
needs_dispose (GObject *object)
{
  return g_object_get_data (object, "needs-dispose") != NULL;
}

/* A parent owns a child, which owns @box under @key, which owns the parent. Returns the child. */
static gpointer
build_cycle (Box *box, const char *key, GType type, TestFate fates[2])
{
  gpointer parent = node_new (type, &fates[0]);
  gpointer child = node_take_next (parent, node_new (TEST_TYPE_FOREIGN, &fates[1]));

  gc_watch (child);
  box->n_refs = 1;
  box->object = parent;
  g_object_set_data_full (child, key, box, box_unref);
  return child;
}

static void
test_cut (GType type)
{
  TestFate fates[2] = { 0 };
  Box box = { .has_finalizer = TRUE };

  build_cycle (&box, "cuttable", type, fates);
  box_ref (&box);
  collect_full ();
  assert_all_alive (fates, 2);
  g_assert_false (box.is_condemned);

  box_unref (&box);
  collect_full ();
  assert_all_dead (fates, 2);
  g_assert_true (box.is_condemned && !box.has_finalizer && !box.is_cleared && box.is_freed);
}

static void
test_clear_forces_nothing (void)
{
  TestFate fates[2] = { 0 };
  Box box = { 0 };

  build_cycle (&box, "fixed", TEST_TYPE_FOREIGN, fates);
  collect_full ();
  assert_all_dead (fates, 2);
  g_assert_true (box.is_cleared && box.is_freed);
}

static void
note_cleared (gpointer object, gpointer user_data)
{
  TestFate *fate = ((TestForeign *) object)->fate;

  if (fate->n_disposed == 1)
    g_assert_false (((Box *) user_data)->is_cleared);
}

static void
assert_is_released (gpointer object, gpointer user_data)
{
  g_assert_true (node_get_next (object) == NULL || gc_is_being_released (object));
}

static void
test_needs_dispose (void)
{
  Box box = { 0 };
  TestFate fates[2] = { { .on_dispose = assert_is_released },
                        { .on_dispose = note_cleared, .user_data = &box } };

  g_object_set_data (build_cycle (&box, "fixed", TEST_TYPE_FOREIGN, fates), "needs-dispose", &box);
  collect_full ();
  g_assert_cmpuint (fates[0].disposed_at, <, fates[1].disposed_at);
  g_assert_cmpint (fates[0].n_finalized + fates[1].n_finalized, ==, 2);
  g_assert_true (box.is_freed);
}

static void
assert_not_cleared (gpointer object, gpointer box)
{
  g_assert_false (((Box *) box)->is_cleared);
}

/* The first object and its box own each other, and the box owns the second object. */
static void
test_cleared_after_the_batch (GType type)
{
  Box boxes[2] = { { 1, &boxes[1] }, { 1 } };
  TestFate fates[2] = { [1] = { .on_dispose = assert_not_cleared, .user_data = &boxes[0] } };

  for (int i = 0; i < 2; i++)
    boxes[i].object = node_new (type, &fates[i]);
  gc_watch (boxes[0].object);
  g_object_set_data_full (boxes[0].object, "fixed", &boxes[0], box_unref);
  collect_full ();
  assert_all_dead (fates, 2);
}

/* An object owns a cycle of boxes, which owns an object that points back through a managed field.
 * The boxes outlast the first dispose, and that is no revival of the second object. */
static void
test_cycle_below_an_object (GType type)
{
  for (int owner = 0; owner < 2; owner++)
    {
      TestFate fates[2] = { 0 };
      gpointer objects[2] = { node_new (type, &fates[0]), node_new (type, &fates[1]) };
      Box box = { 2, &box, objects[!owner] };

      node_set_next (objects[0], objects[1]);
      node_set_next (objects[1], objects[0]);
      gc_watch (objects[owner]);
      g_object_set_data_full (objects[owner], "fixed", &box, box_unref);
      g_object_unref (objects[owner]);

      collect_from (&box);
      g_assert_true (box.is_freed);
      g_assert_cmpint (fates[0].n_finalized + fates[1].n_finalized, ==, 2);
    }
}

static void
test_finalizer_revives (GType type)
{
  TestFate fates[2] = { 0 }, unrelated = { 0 };
  Box box = { .has_finalizer = TRUE, .revives = TRUE };
  gpointer node = node_new (TEST_TYPE_FOREIGN, &unrelated);
  gpointer child;

  connect_poked (node, node);
  child = build_cycle (&box, "cuttable", type, fates);
  g_object_unref (node);
  collect_full ();
  assert_all_alive (fates, 2);
  g_assert_true (g_object_get_data (child, "cuttable") == &box);
  g_assert_false (gc_is_being_released (child));
  assert_dead (&unrelated);

  box_unref (&box);
  collect_full ();
  assert_all_dead (fates, 2);
}

static void
test_seeds (void)
{
  Box boxes[2] = { { 1, &boxes[1] }, { 1, &boxes[0] } };

  collect_full ();
  g_assert_false (boxes[0].is_freed);

  collect_from (&boxes[1]);
  g_assert_true (boxes[0].is_freed && boxes[1].is_freed);
}

static gboolean
dispose_unless_child (GObject *object)
{
  if (g_object_get_data (object, "is-child") != NULL)
    return FALSE;

  g_object_run_dispose (object);
  return TRUE;
}

static void
test_teardown_declines (void)
{
  gc_register_teardown (TEST_TYPE_FOREIGN, dispose_unless_child);

  for (int top = 0; top < 3; top++)
    {
      TestFate fates[3] = { 0 };
      gpointer node = node_new_ring (TEST_TYPE_FOREIGN, 3, fates);

      gc_watch (node);
      for (int i = 0; i < 3; i++, node = node_get_next (node))
        g_object_set_data (node, "is-child", GINT_TO_POINTER (i != top));
      g_object_unref (node);
      collect_full ();
      for (int i = 0; i < 3; i++)
        assert_fate (&fates[i], i == top ? 2 : 1, 1);
    }
}

static gboolean
is_in_use (GObject *object)
{
  return g_object_get_data (object, "in-use") != NULL;
}

static void
test_keepers (void)
{
  TestFate fate = { 0 };
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_OBJECT);
  GObject *kept = follow (g_list_store_new (G_TYPE_OBJECT), &fate);
  g_autoptr (GObject) other = g_object_new (G_TYPE_OBJECT, NULL);

  /* A keeper may come after its types have been looked up. */
  g_object_set_data (G_OBJECT (store), "in-use", store);
  g_assert_cmpuint (gc_node_count (store, NULL), ==, 1);
  gc_register_keeper (G_TYPE_LIST_MODEL, is_in_use);
  g_assert_cmpuint (gc_node_count (store, NULL), ==, 2);
  g_object_set_data (other, "in-use", other);
  g_assert_cmpuint (gc_node_count (other, NULL), ==, 1);

  g_object_set_data (kept, "in-use", kept);
  g_list_store_append (G_LIST_STORE (kept), kept);
  gc_watch (kept);
  g_object_unref (kept);
  collect_full ();
  assert_fate (&fate, 0, 0);

  g_object_set_data (kept, "in-use", NULL);
  collect_full ();
  assert_dead (&fate);
}

static void
describe_edge (const GcEdgeInfo *edge, gpointer text)
{
  g_autofree char *type = gc_node_describe (edge->target, edge->kind);

  g_string_append_printf (text, "%s%s:%s(%zu) ", edge->role == GC_EDGE_SIGNAL ? "::" : "",
                          edge->name, type, gc_node_count (edge->target, edge->kind));
}

static void
test_reading (void)
{
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (GObject) node = node_new (TEST_TYPE_RESIDENT, NULL);
  gpointer foreign = node_take_next (node, node_new (TEST_TYPE_FOREIGN, NULL));
  Box box = { 1 };
  GPtrArray *watched;

  node_set_other (node, node);
  connect_poked (node, foreign);
  g_object_set_data (node, "cuttable", &box);

  gc_bridges_stop_world ();
  gc_node_trace (node, NULL, describe_edge, text);
  g_assert_cmpuint (gc_node_count (node, NULL), ==, 1);
  watched = gc_ref_watched ();
  gc_world_resume ();
  gc_bridges_unlock ();

  g_assert_cmpstr (text->str, ==, "next:TestForeign(2) cuttable:Box(1) ::poked:TestForeign(2) ");
  g_assert_true (g_ptr_array_find (watched, node, NULL));
  g_ptr_array_unref (watched);
  g_object_set_data (node, "cuttable", NULL);
}

int
main (int argc, char **argv)
{
  static GcBridge bridge = {
    .lock = lock,
    .unlock = unlock,
    .visit_seed = visit_seed,
    .needs_dispose = needs_dispose,
  };

  groups_test_init (&argc, &argv);
  bridge.seeds = seeds = gc_seed_set_new ();
  gc_register_bridge (&bridge);
  gc_register_tracer (G_TYPE_OBJECT, trace_object, NULL, NULL);

  add_gobject_test ("/bridge/cut", test_cut);
  g_test_add_func ("/bridge/clear-forces-nothing", test_clear_forces_nothing);
  g_test_add_func ("/bridge/needs-dispose", test_needs_dispose);
  add_managed_test ("/bridge/cleared-after-the-batch", test_cleared_after_the_batch);
  add_managed_test ("/bridge/cycle-below-an-object", test_cycle_below_an_object);
  add_gobject_test ("/bridge/finalizer-revives", test_finalizer_revives);
  g_test_add_func ("/bridge/seeds", test_seeds);
  g_test_add_func ("/bridge/keepers", test_keepers);
  g_test_add_func ("/bridge/reading", test_reading);
  g_test_add_func ("/bridge/teardown-declines", test_teardown_declines);
  return g_test_run ();
}
