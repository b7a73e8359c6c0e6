/* A random program over every kind of object and edge, beside a shadow graph, with collections in
 * random slices. Nothing reachable is disposed, and one full collection finalizes all the rest.
 * So do whole surveys in idle time, however many partial ones have gone before. */
#include "fixtures.h"
#include "groups/bridge.h"
#include "groups/scope.h"
#include "heap/collector.h"
#include "small-thresholds.h"
#include "stepper.h"

enum
{
  N_SLOTS = 60,
  MAX_EDGES = 4,
};

typedef enum
{
  KIND_RESIDENT,
  KIND_GUEST,
  KIND_FOREIGN,
  KIND_UNWATCHED, /* owns only GcObjects, so that its cycles pass through the heap */
  KIND_STORE,
  KIND_BAG,
  KIND_MAP,
  KIND_GROUP,
  N_KINDS
} Kind;

typedef struct _Shadow Shadow;

/* The first two edges of an object are of its own kind; then come a handler and a GcEdge. */
typedef struct
{
  Shadow *target;
  Shadow *key; /* in a weak map */
  gulong handler;
} Edge;

struct _Shadow
{
  gpointer object; /* NULL if the slot is free */
  Kind kind;
  guint n_roots;
  gboolean is_reachable;
  Edge edges[MAX_EDGES];
  TestFate fate;
  GcWeakRef *weak;
};

static Shadow shadows[N_SLOTS];
static gboolean is_graph_large;
static guint n_freed_by_partial_surveys;

#define FOREACH_SHADOW(each) for (Shadow *each = shadows; (each) < shadows + N_SLOTS; (each)++)

static gboolean
reach (Shadow *shadow)
{
  gboolean is_new = !shadow->is_reachable;

  shadow->is_reachable = TRUE;
  return is_new;
}

static gboolean
spread_from (Shadow *owner)
{
  gboolean changed = FALSE;

  for (int i = 0; i < MAX_EDGES; i++)
    {
      Edge *edge = &owner->edges[i];

      if (edge->target == NULL)
        continue;

      if (owner->is_reachable && (edge->key == NULL || edge->key->is_reachable))
        changed |= reach (edge->target);
      if (owner->kind == KIND_GROUP && i < 2 && edge->target->is_reachable)
        changed |= reach (owner);
    }
  return changed;
}

static void
update_shadows (void)
{
  gboolean changed = TRUE;

  FOREACH_SHADOW (each)
    {
      each->is_reachable = each->n_roots > 0;
    }
  while (changed)
    {
      changed = FALSE;
      FOREACH_SHADOW (each)
        {
          changed |= spread_from (each);
        }
    }
}

static void
on_disposed (gpointer object, gpointer user_data)
{
  Shadow *shadow = user_data;

  g_assert_false (shadow->is_reachable);
  FOREACH_SHADOW (each)
    for (Edge *edge = each->edges; edge < each->edges + MAX_EDGES; edge++)
      if (each == shadow || edge->target == shadow || edge->key == shadow)
        *edge = (Edge){ 0 };
}

static Shadow *
pick_any (void)
{
  return &shadows[g_test_rand_int_range (0, N_SLOTS)];
}

static Shadow *
pick_reachable (void)
{
  for (int i = 0; i < 20; i++)
    {
      Shadow *shadow = pick_any ();

      if (shadow->is_reachable)
        return shadow;
    }
  return NULL;
}

static void
add_root (Shadow *shadow)
{
  g_object_ref (shadow->object);
  shadow->n_roots++;
}

/* Until its confirmation, garbage can come back, and must then be whole. */
static void
revive (Shadow *shadow)
{
  if (shadow->weak != NULL && gc_weak_ref_get (shadow->weak) != NULL)
    {
      shadow->n_roots++;
      update_shadows ();
    }
}

static void
drop_root (Shadow *shadow)
{
  shadow->n_roots--;
  update_shadows ();
  g_object_unref (shadow->object);
}

static gpointer
new_object (Kind kind)
{
  const GType types[N_KINDS] = {
    TEST_TYPE_RESIDENT, TEST_TYPE_GUEST, TEST_TYPE_FOREIGN, TEST_TYPE_FOREIGN,
    G_TYPE_LIST_STORE,  TEST_TYPE_BAG,   GC_TYPE_WEAK_MAP,  GC_TYPE_GROUP,
  };
  gpointer object = g_object_new (types[kind], NULL);

  if (kind == KIND_FOREIGN || kind == KIND_STORE)
    gc_watch (object);
  return object;
}

static void
create (Shadow *shadow)
{
  Kind kind = g_test_rand_int_range (0, N_KINDS);

  g_clear_object (&shadow->weak);
  *shadow = (Shadow){ .kind = kind, .n_roots = 1, .is_reachable = TRUE };
  shadow->fate = (TestFate){ .on_dispose = on_disposed, .user_data = shadow };
  shadow->object = follow (new_object (kind), &shadow->fate);
  shadow->weak = gc_weak_ref_new (shadow->object);
}

static void
set_own_edge (Shadow *owner, int index, const Edge *old, const Edge *new)
{
  gpointer object = owner->object;
  gpointer from = old->target != NULL ? old->target->object : NULL;
  gpointer to = new->target != NULL ? new->target->object : NULL;
  guint position;

  switch (owner->kind)
    {
    case KIND_STORE:
      if (from != NULL && g_list_store_find (object, from, &position))
        g_list_store_remove (object, position);
      if (to != NULL)
        g_list_store_append (object, to);
      break;
    case KIND_BAG:
      g_ptr_array_remove (TEST_BAG (object)->items, from);
      if (to != NULL)
        bag_add (object, to);
      break;
    case KIND_MAP:
      if (from != NULL)
        g_assert_true (gc_weak_map_remove (object, old->key->object));
      if (to != NULL)
        gc_weak_map_insert (object, new->key->object, to);
      break;
    case KIND_GROUP:
      if (from != NULL)
        g_assert_true (gc_group_remove (object, from));
      if (to != NULL)
        gc_group_add (object, to);
      break;
    default:
      (index == 0 ? node_set_next : node_set_other) (object, to);
    }
}

static void
do_nothing (void)
{
}

static void
set_real_edge (Shadow *owner, int index, const Edge *old, Edge *new)
{
  gpointer object = owner->object;
  gpointer to = new->target != NULL ? new->target->object : NULL;

  if (index < 2)
    set_own_edge (owner, index, old, new);
  else if (index == 2)
    {
      if (old->handler != 0)
        g_signal_handler_disconnect (object, old->handler);
      if (to != NULL)
        new->handler = gc_signal_connect (object, "notify", do_nothing, to, G_CONNECT_DEFAULT);
    }
  else if (to != NULL)
    g_object_set_data_full (object, "edge", gc_edge_new (object, NULL, to, NULL), gc_edge_free);
  else
    g_object_set_data (object, "edge", NULL);
}

static gboolean
is_allowed (const Shadow *owner, int index, const Edge *edge)
{
  const Edge *sibling = &owner->edges[index ^ 1];

  if (index >= 2 || edge->target == NULL)
    return TRUE;
  if (owner->kind == KIND_UNWATCHED)
    return GC_IS_OBJECT (edge->target->object);
  if (owner->kind == KIND_GROUP)
    return edge->target != owner && edge->target != sibling->target;
  return owner->kind != KIND_MAP || (edge->key != NULL && edge->key != sibling->key);
}

static void
change_edge (Shadow *owner)
{
  int index = g_test_rand_int_range (0, MAX_EDGES);
  Edge old = owner->edges[index];
  Edge new = { g_test_rand_int_range (0, 4) > 0 ? pick_reachable () : NULL };
  Shadow *operands[5];

  /* An entry whose key is unreachable may be gone at any time. */
  if (old.key != NULL && !old.key->is_reachable)
    return;
  if (owner->kind == KIND_MAP && index < 2 && new.target != NULL)
    new.key = pick_reachable ();
  if (!is_allowed (owner, index, &new))
    return;

  /* They are roots meanwhile, so that the shadow is right at any collection. */
  memcpy (operands, (Shadow *[]){ owner, old.target, old.key, new.target, new.key },
          sizeof operands);
  for (gsize i = 0; i < G_N_ELEMENTS (operands); i++)
    if (operands[i] != NULL)
      add_root (operands[i]);

  set_real_edge (owner, index, &old, &new);
  owner->edges[index] = new;

  for (gsize i = 0; i < G_N_ELEMENTS (operands); i++)
    if (operands[i] != NULL)
      drop_root (operands[i]);
}

static void
check_reachable (Shadow *shadow)
{
  g_autoptr (GObject) target = gc_weak_ref_get (shadow->weak);
  Edge *edges = shadow->edges;

  g_assert_true (target == shadow->object);
  if (edges[2].target != NULL)
    g_assert_true (g_signal_handler_is_connected (target, edges[2].handler));
  if (edges[3].target != NULL)
    g_assert_true (gc_edge_get_target (g_object_get_data (target, "edge")) ==
                   edges[3].target->object);
  if (shadow->kind == KIND_STORE)
    g_assert_cmpuint (g_list_model_get_n_items (G_LIST_MODEL (target)), ==,
                      (edges[0].target != NULL) + (edges[1].target != NULL));
  if (shadow->kind == KIND_MAP && edges[0].key != NULL && edges[0].key->is_reachable)
    g_assert_true (gc_weak_map_contains (GC_WEAK_MAP (target), edges[0].key->object));
}

static guint
count_finalized (void)
{
  guint n_finalized = 0;

  FOREACH_SHADOW (each)
    {
      n_finalized += each->fate.n_finalized;
    }
  return n_finalized;
}

/* Returns how many objects it has finalized. */
static guint
collect_in_idle_time (GcScope scope)
{
  guint before = count_finalized ();

  gc_scope_request (scope);
  while (step_collection (0))
    ;
  return count_finalized () - before;
}

/* A collection that was under way, and one that only disposes, finalize nothing. */
static void
collect_all_in_idle_time (void)
{
  for (guint n_futile = 0; n_futile < 4;)
    n_futile = collect_in_idle_time (GC_SCOPE_WHOLE) > 0 ? 0 : n_futile + 1;
}

static void
collect_and_compare (void)
{
  if (is_graph_large && g_test_rand_bit ())
    collect_all_in_idle_time ();
  else
    collect_full ();

  FOREACH_SHADOW (each)
    {
      if (each->is_reachable)
        check_reachable (each);
      else if (each->object != NULL)
        assert_dead (&each->fate);
    }
}

static void
mutate (void)
{
  int choice = g_test_rand_int_range (0, 1000);
  Shadow *any = pick_any ();
  Shadow *reachable = pick_reachable ();

  if (choice < 150 && (any->object == NULL || any->fate.n_finalized > 0))
    create (any);
  else if (choice < 400 && any->n_roots > 0)
    drop_root (any);
  else if (choice >= 400 && choice < 430 && reachable != NULL)
    add_root (reachable);
  else if (choice >= 430 && choice < 520 && !any->is_reachable)
    revive (any);
  else if (choice >= 520 && choice < 800 && reachable != NULL)
    change_edge (reachable);
  else if (choice >= 800 && choice < 810 && is_graph_large)
    {
      /* The first ends the collection that is under way. */
      collect_in_idle_time (GC_SCOPE_PARTIAL);
      n_freed_by_partial_surveys += collect_in_idle_time (GC_SCOPE_PARTIAL);
    }
  else if (choice >= 800 && choice < 985)
    {
      if (is_graph_large)
        gc_scope_request (g_test_rand_int_range (GC_SCOPE_GROWTH, GC_SCOPE_EXHAUSTIVE));
      for (int n_steps = g_test_rand_int_range (1, 40); n_steps > 0; n_steps--)
        step_collection (g_test_rand_int_range (0, 50) > 0 ? 0 : GC_NO_DEADLINE);
    }
  else if (choice >= 985 && choice < 997)
    collect_young ();
  else if (choice >= 997)
    collect_and_compare ();
}

static void
drop_all (void)
{
  FOREACH_SHADOW (each)
    {
      while (each->n_roots > 0)
        drop_root (each);
    }
  collect_and_compare ();
  FOREACH_SHADOW (each)
    {
      g_clear_object (&each->weak);
    }
}

static void
test_shadow (void)
{
  for (gsize i = scaled (60000, 8000); i > 0; i--)
    mutate ();
  drop_all ();
}

static gboolean
is_rooted (GObject *object)
{
  FOREACH_SHADOW (each)
    {
      if (each->object == object && each->n_roots > 0)
        return TRUE;
    }
  return FALSE;
}

static void
test_partial_surveys (void)
{
  static const GcClosable closable = { is_rooted };
  g_autoptr (GRand) random = g_rand_new_with_seed (g_test_rand_int ());
  GcThresholds usual = gc_thresholds;
  gsize n_steps = scaled (40000, 8000);

  gc_register_closable (TEST_TYPE_FOREIGN, &closable);
  is_graph_large = TRUE;

  /* Some seeds take longer until a partial survey meets garbage that it can tell. */
  for (gsize i = 0; i < n_steps || (n_freed_by_partial_surveys == 0 && i < 20 * n_steps); i++)
    {
      if (i % 500 == 0)
        pick_small_thresholds (random);
      mutate ();
    }
  drop_all ();
  g_assert_cmpuint (n_freed_by_partial_surveys, >, 0);

  is_graph_large = FALSE;
  gc_thresholds = usual;
  gc_scope_request (GC_SCOPE_GROWTH);
}

int
main (int argc, char **argv)
{
  groups_test_init (&argc, &argv);

  g_test_add_func ("/random/shadow-graph", test_shadow);
  g_test_add_func ("/random/partial-surveys", test_partial_surveys);
  return g_test_run ();
}
