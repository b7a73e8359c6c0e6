#include "shadow-model.h"

static GRecMutex lock;
static GRand *dice;
static GPtrArray *shadows;
static GPtrArray *roots;   /* a shadow for each reference */
static GPtrArray *revived; /* likewise */
static GPtrArray *keepers; /* NULL, or the object in whose field the revived one was stored */
static gboolean may_revive = TRUE;
static guint current_mark;
static guint n_made, n_revived;

void
model_init (guint32 seed)
{
  dice = g_rand_new_with_seed (seed);
  shadows = g_ptr_array_new ();
  roots = g_ptr_array_new ();
  revived = g_ptr_array_new ();
  keepers = g_ptr_array_new ();
  n_made = n_revived = 0;
}

void
model_lock (void)
{
  g_rec_mutex_lock (&lock);
}

void
model_unlock (void)
{
  g_rec_mutex_unlock (&lock);
}

guint
model_random (guint n_choices)
{
  return (guint) g_rand_int_range (dice, 0, (gint32) n_choices);
}

guint
model_count_roots (void)
{
  return roots->len;
}

static gboolean
is_foreign (const Shadow *shadow)
{
  return shadow->type == TEST_TYPE_FOREIGN;
}

static gboolean
is_observed (const Shadow *shadow)
{
  return shadow->type != TEST_TYPE_NODE;
}

static gpointer
real_edge (const Shadow *shadow, guint edge)
{
  return edge == 0 ? node_get_next (shadow->object) : node_get_other (shadow->object);
}

static void
visit (GPtrArray *found, Shadow *shadow)
{
  if (shadow != NULL && shadow->mark != current_mark)
    {
      shadow->mark = current_mark;
      g_ptr_array_add (found, shadow);
    }
}

/* Marks and returns @starts and all that they reach. */
static GPtrArray *
reach (GPtrArray *starts)
{
  GPtrArray *found = g_ptr_array_new ();

  current_mark++;
  for (guint i = 0; i < starts->len; i++)
    visit (found, starts->pdata[i]);
  for (guint i = 0; i < found->len; i++)
    for (guint edge = 0; edge < N_EDGES; edge++)
      visit (found, ((Shadow *) found->pdata[i])->edges[edge]);
  return found;
}

static void
assert_unreachable (Shadow *shadow)
{
  g_ptr_array_unref (reach (roots));
  g_assert_cmpuint (shadow->mark, !=, current_mark);
  g_assert_cmpuint (shadow->n_revivals, ==, 0);
}

/* Consumes a reference. It stays one, or becomes a store into a new object. */
static void
note_revival (Shadow *shadow, GObject *keeper)
{
  shadow->n_revivals++;
  n_revived++;
  g_ptr_array_add (revived, shadow);
  g_ptr_array_add (keepers, keeper);
  if (keeper != NULL)
    node_take_next (keeper, shadow->object);
}

static void
on_dispose (gpointer object, gpointer data)
{
  Shadow *shadow = data;
  GObject *keeper = NULL;
  Shadow *target;

  model_lock ();
  if (!shadow->is_disposing)
    assert_unreachable (shadow);
  if (may_revive && model_random (40) == 0)
    {
      if (model_random (2))
        keeper = gc_object_new (TEST_TYPE_NODE);
      target = shadow->edges[model_random (N_EDGES)];
      if (target == NULL || model_random (3) == 0)
        target = shadow;
      g_object_ref (target->object);
      note_revival (target, keeper);
    }

  for (guint edge = 0; edge < N_EDGES; edge++)
    {
      target = g_steal_pointer (&shadow->edges[edge]);
      g_assert_true (real_edge (shadow, edge) == (target != NULL ? target->object : NULL));
    }
  model_unlock ();
}

static void
on_finalize (gpointer object, gpointer data)
{
  Shadow *shadow = data;

  model_lock ();
  assert_unreachable (shadow);
  g_assert_cmpint (shadow->fate.n_disposed, >, 0);
  g_assert_cmpstr (node_get_name (object), ==, shadow->name);
  model_unlock ();
}

static Shadow *
add_root (Shadow *shadow)
{
  g_ptr_array_add (roots, shadow);
  return shadow;
}

static void
remove_root (Shadow *shadow)
{
  g_assert_true (g_ptr_array_remove_fast (roots, shadow));
}

Shadow *
model_new (GType type)
{
  Shadow *shadow = g_new0 (Shadow, 1);

  shadow->type = type;
  shadow->fate =
      (TestFate){ .on_dispose = on_dispose, .on_finalize = on_finalize, .user_data = shadow };
  shadow->object = node_new (type, is_observed (shadow) ? &shadow->fate : NULL);
  if (model_random (8) == 0)
    g_weak_ref_set (&shadow->weak_ref, shadow->object);
  g_ptr_array_add (shadows, shadow);
  n_made++;
  return add_root (shadow);
}

Shadow *
model_hold (Shadow *reachable)
{
  g_object_ref (reachable->object);
  return add_root (reachable);
}

Shadow *
model_pick (void)
{
  Shadow *shadow;

  if (roots->len == 0)
    return model_new (TEST_TYPE_RESIDENT);

  shadow = roots->pdata[model_random (roots->len)];
  gc_heap_enter (gc_heap_get_default ());
  for (guint n_steps = model_random (12); n_steps > 0; n_steps--)
    {
      guint edge = model_random (N_EDGES);
      Shadow *next = shadow->edges[edge];

      g_assert_true (real_edge (shadow, edge) == (next != NULL ? next->object : NULL));
      shadow = next != NULL ? next : shadow;
    }
  g_assert_cmpstr (node_get_name (shadow->object), ==, shadow->name);
  model_hold (shadow);
  gc_heap_leave (gc_heap_get_default ());
  return shadow;
}

void
model_drop (Shadow *shadow)
{
  remove_root (shadow);
  g_object_unref (shadow->object);
}

void
model_drop_any (void)
{
  if (roots->len > 0)
    model_drop (roots->pdata[model_random (roots->len)]);
}

void
model_link (Shadow *from, guint edge, Shadow *to)
{
  GObject *value = to != NULL ? to->object : NULL;
  TestNode *node = (TestNode *) from->object;
  guint way = model_random (3);

  from->edges[edge] = to;
  if (way == 0 && to != NULL && !is_foreign (from))
    {
      remove_root (to);
      gc_take_field (node, edge == 0 ? &node->next : &node->other, value);
      return;
    }

  if (way == 1)
    g_object_set (node, edge == 0 ? "next" : "other", value, NULL);
  else
    (edge == 0 ? node_set_next : node_set_other) (node, value);
  if (to != NULL)
    model_drop (to);
}

void
model_rename (Shadow *shadow)
{
  gsize length = model_random (200) == 0 ? model_random (300000) : model_random (100);

  g_free (shadow->name);
  shadow->name = g_strnfill (length, (char) ('a' + model_random (26)));
  node_set_name (shadow->object, shadow->name);
}

void
model_run_dispose (Shadow *shadow)
{
  if (!is_observed (shadow))
    memset (shadow->edges, 0, sizeof shadow->edges);
  shadow->is_disposing = TRUE;
  g_object_run_dispose (shadow->object);
  shadow->is_disposing = FALSE;
}

void
model_revive_any (void)
{
  Shadow *shadow = shadows->len > 0 ? shadows->pdata[model_random (shadows->len)] : NULL;

  if (shadow != NULL && g_weak_ref_get (&shadow->weak_ref) != NULL)
    note_revival (shadow, NULL);
}

/* An object of the plain type tells nobody when it is disposed. That may have happened before the
 * revival only if the mutators could not reach it. */
static void
forget_cleared_edges (void)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new ();

  g_ptr_array_unref (reach (roots));
  for (guint i = 0; i < revived->len; i++)
    visit (found, revived->pdata[i]);
  for (guint i = 0; i < found->len; i++)
    {
      Shadow *shadow = found->pdata[i];

      g_assert_cmpint (shadow->fate.n_finalized, ==, 0);
      for (guint edge = 0; edge < N_EDGES; edge++)
        {
          if (!is_observed (shadow) && real_edge (shadow, edge) == NULL)
            shadow->edges[edge] = NULL;
          visit (found, shadow->edges[edge]);
        }
    }
}

void
model_adopt_revived (void)
{
  gboolean saved = may_revive;

  may_revive = FALSE;
  forget_cleared_edges ();
  while (revived->len > 0)
    {
      Shadow *shadow = add_root (g_ptr_array_steal_index (revived, revived->len - 1));
      g_autoptr (GObject) keeper = g_ptr_array_steal_index (keepers, keepers->len - 1);

      shadow->n_revivals--;
      if (keeper != NULL)
        g_object_ref (shadow->object);
    }
  may_revive = saved;
}

/* A foreign object's references are roots, and it lives while anything that is left points to it.
 * So start from everything, and take away until that holds. */
static GPtrArray *
find_survivors (void)
{
  GPtrArray *left = g_ptr_array_copy (shadows, NULL, NULL);

  for (;;)
    {
      g_autoptr (GPtrArray) before = left;
      g_autoptr (GPtrArray) starts = g_ptr_array_copy (roots, NULL, NULL);

      for (guint i = 0; i < before->len; i++)
        for (guint edge = 0; edge < N_EDGES; edge++)
          {
            Shadow *shadow = before->pdata[i];

            if (is_foreign (shadow))
              g_ptr_array_add (starts, shadow->edges[edge]);
          }
      left = reach (starts);
      if (left->len == before->len)
        return left;
    }
}

void
model_check (gsize n_others)
{
  g_autoptr (GPtrArray) survivors = NULL;
  gsize n_managed = 0;

  collect_full ();
  may_revive = FALSE;
  model_adopt_revived ();
  collect_full ();
  may_revive = TRUE;

  survivors = find_survivors ();
  for (guint i = 0; i < shadows->len; i++)
    {
      Shadow *shadow = shadows->pdata[i];

      if (shadow->mark == current_mark)
        {
          g_assert_cmpint (shadow->fate.n_finalized, ==, 0);
          g_assert_true (G_OBJECT_TYPE (shadow->object) == shadow->type);
          g_assert_cmpstr (node_get_name (shadow->object), ==, shadow->name);
          n_managed += !is_foreign (shadow);
          continue;
        }
      g_assert_cmpint (shadow->fate.n_finalized, ==, is_observed (shadow));
      g_assert_null (g_weak_ref_get (&shadow->weak_ref));
      g_weak_ref_clear (&shadow->weak_ref);
      g_free (shadow->name);
      g_free (shadow);
    }
  g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, n_managed + n_others);

  g_ptr_array_unref (shadows);
  shadows = g_steal_pointer (&survivors);
}

void
model_finish (void)
{
  model_check (0);
  while (shadows->len > 0)
    {
      /* No collector may break a cycle through an object that it cannot see into. */
      for (guint i = 0; i < shadows->len; i++)
        model_hold (shadows->pdata[i]);
      for (guint i = 0; i < shadows->len; i++)
        if (is_foreign (shadows->pdata[i]))
          model_run_dispose (shadows->pdata[i]);
      while (roots->len > 0)
        model_drop_any ();
      model_check (0);
    }
  g_test_message ("%u objects, %u revivals", n_made, n_revived);

  g_rand_free (dice);
  g_ptr_array_unref (shadows);
  g_ptr_array_unref (roots);
  g_ptr_array_unref (revived);
  g_ptr_array_unref (keepers);
}
