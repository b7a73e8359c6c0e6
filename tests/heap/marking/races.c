/* The mutator against an incremental collection. Each scene is played once for every boundary
 * between two steps of the cycle, with the mutator's move at that boundary: on the heap's
 * thread, with and without pieces, and on a worker. */
#include "by-hand.h"
#include "heap/collector-private.h"
#include "heap/marking/pieces.h"
#include "subtype.h"

#define N_FATES 4

typedef struct _Scene Scene;
typedef void (*SceneFunc) (Scene *scene);

struct _Scene
{
  GType type;
  GType far_type; /* one with other pages, which the marker scans sooner or later than type's */
  SceneFunc move;
  gboolean is_on_worker;
  TestFate fates[N_FATES];
  GObject *root;
  GObject *other_root;
  gpointer borrowed;
  GWeakRef weak_ref;
  gboolean was_missed; /* marking converged without the object that the move was to hide */
};

typedef struct
{
  const char *path;
  SceneFunc set_up;
  SceneFunc move;
  SceneFunc check;
  gboolean must_be_missed; /* at some boundary, or else the scene proves nothing */
  gboolean move_collects;
} Script;

DEFINE_SUBTYPE (GC_DEFINE_TYPE, Far, far, TestNode, TEST_TYPE_NODE) {}

static gpointer
new_node (Scene *scene, int index)
{
  return node_new (scene->type, scene->type != TEST_TYPE_NODE ? &scene->fates[index] : NULL);
}

/* A consumer takes the next item of a queue and drops the one before. No barrier sees that. */
static void
set_up_queue (Scene *scene)
{
  scene->root = gc_object_new (scene->far_type);
  node_set_other (scene->root, scene->root);
  scene->borrowed = node_take_next (scene->root, new_node (scene, 0));
  node_set_name (node_take_next (scene->borrowed, new_node (scene, 1)), "tail");
}

static void
hop (Scene *scene)
{
  GObject *next = g_object_ref (node_get_next (scene->root));

  g_object_unref (scene->root);
  scene->root = next;
}

static void
check_tail (Scene *scene)
{
  assert_all_alive (scene->fates, 2);
  g_assert_true (is_allocated (scene->borrowed));
  g_assert_true (is_allocated (node_get_next (scene->borrowed)));
  g_assert_cmpstr (node_get_name (node_get_next (scene->borrowed)), ==, "tail");
}

static void
reference_and_unlink (Scene *scene)
{
  scene->other_root = g_object_ref (scene->borrowed);
  node_set_next (scene->root, NULL);
}

/* The classic: from an object that has not been scanned to one that has. */
static void
set_up_two_owners (Scene *scene)
{
  scene->other_root = gc_object_new (TEST_TYPE_NODE);
  set_up_queue (scene);
}

static void
move_to_other_owner (Scene *scene)
{
  node_set_next (scene->other_root, scene->borrowed);
  node_set_next (scene->root, NULL);
}

static void
move_to_young_owner (Scene *scene)
{
  node_set_next (node_take_next (scene->other_root, gc_object_new (TEST_TYPE_NODE)),
                 scene->borrowed);
  node_set_next (scene->root, NULL);
}

static void
move_and_promote (Scene *scene)
{
  move_to_young_owner (scene);
  for (int i = 0; i < 3; i++)
    g_assert_true (gc_collector_scavenge ());
}

static void
move_and_tenure (Scene *scene)
{
  move_to_young_owner (scene);
  g_assert_true (gc_collector_tenure ());
}

/* A root with a hold and no field: the cycle is about to give the hold up. */
static void
set_up_spare_hold (Scene *scene)
{
  set_up_queue (scene);
  reference_and_unlink (scene);
}

static void
store_the_root (Scene *scene)
{
  node_set_next (scene->root, scene->other_root);
  g_clear_object (&scene->other_root);
}

static void
take_the_root (Scene *scene)
{
  node_take_next (scene->root, g_steal_pointer (&scene->other_root));
}

static void
check_one_hold (Scene *scene)
{
  check_tail (scene);
  g_assert_cmpuint (G_OBJECT (scene->borrowed)->ref_count, ==, 1);
}

static void
drop_the_root (Scene *scene)
{
  g_clear_object (&scene->other_root);
}

/* Garbage, and a GWeakRef to it that the mutator may still turn into a reference. */
static void
set_up_weak (Scene *scene)
{
  set_up_queue (scene);
  g_weak_ref_init (&scene->weak_ref, scene->borrowed);
  make_old ();
  node_set_next (scene->root, NULL);
}

static void
get_weak (Scene *scene)
{
  scene->other_root = g_weak_ref_get (&scene->weak_ref);
}

static void
store_weak (Scene *scene)
{
  g_autoptr (GObject) object = g_weak_ref_get (&scene->weak_ref);

  node_set_next (scene->root, object);
}

static void
check_whole_if_got (Scene *scene)
{
  if (scene->other_root != NULL || node_get_next (scene->root) != NULL)
    check_tail (scene);
  else
    g_assert_null (g_weak_ref_get (&scene->weak_ref));
}

/* Its last unref must dispose an object without a hold at once, whatever the collector is at. */
static void
set_up_unheld (Scene *scene)
{
  set_up_queue (scene);
  scene->other_root = new_node (scene, 2);
  node_set_next (scene->other_root, scene->borrowed);
  node_take_next (scene->other_root, new_node (scene, 3));
}

static void
drop_unheld (Scene *scene)
{
  gpointer pointer = scene->other_root;

  g_object_add_weak_pointer (pointer, &pointer);
  g_clear_object (&scene->other_root);
  g_assert_null (pointer);
}

/* Young garbage is condemned in the middle of the cycle, and revives an old object. */
static void
revive_old (gpointer object, gpointer data)
{
  Scene *scene = data;

  scene->other_root = g_object_ref (node_get_next (object));
}

static void
hide_behind_young_garbage (Scene *scene)
{
  GObject *young = node_new (TEST_TYPE_RESIDENT, &scene->fates[2]);

  scene->fates[2] = (TestFate){ .on_dispose = revive_old, .user_data = scene };
  node_set_next (young, scene->borrowed);
  node_set_next (scene->root, NULL);
  gc_take_field (young, &((TestNode *) young)->other, young);
  g_assert_true (gc_collector_scavenge ());
}

static const Script scripts[] = {
  { "hop-along-a-queue", set_up_queue, hop, check_tail, TRUE },
  { "reference-and-unlink", set_up_queue, reference_and_unlink, check_tail, TRUE },
  { "move-to-other-owner", set_up_two_owners, move_to_other_owner, check_tail },
  { "move-to-young-owner", set_up_two_owners, move_to_young_owner, check_tail },
  { "move-and-promote", set_up_two_owners, move_and_promote, check_tail, .move_collects = TRUE },
  { "move-and-tenure", set_up_two_owners, move_and_tenure, check_tail, .move_collects = TRUE },
  { "store-a-marked-root", set_up_spare_hold, store_the_root, check_one_hold },
  { "take-a-marked-root", set_up_spare_hold, take_the_root, check_one_hold },
  { "drop-a-marked-root", set_up_spare_hold, drop_the_root, NULL },
  { "get-a-weak-ref", set_up_weak, get_weak, check_whole_if_got, TRUE },
  { "store-a-weak-ref", set_up_weak, store_weak, check_whole_if_got },
  { "last-unref", set_up_unheld, drop_unheld, check_tail },
  { "hide-behind-young-garbage", set_up_queue, hide_behind_young_garbage, check_tail,
    .move_collects = TRUE },
};

static gpointer
move_here (gpointer scene)
{
  ((Scene *) scene)->move (scene);
  return NULL;
}

/* Returns FALSE if the cycle was over before @boundary. */
static gboolean
play (const Script *script, Scene *scene, guint boundary)
{
  gboolean is_running = TRUE;

  script->set_up (scene);
  g_assert_true (gc_collector_start ());
  for (guint i = 0; i < boundary && is_running; i++)
    is_running = advance_cycle ();

  if (scene->is_on_worker)
    run_on_thread (move_here, scene);
  else
    move_here (scene);
  do
    if (heap_status ().phase == GC_PHASE_MARK && heap_status ().marking_converged)
      scene->was_missed = script->must_be_missed && !is_marked (scene->borrowed);
  while (advance_cycle ());

  for (int round = 0; round < 2 && script->check != NULL; round++)
    {
      script->check (scene);
      collect_full ();
    }

  g_clear_object (&scene->root);
  g_clear_object (&scene->other_root);
  g_weak_ref_clear (&scene->weak_ref);
  collect_full ();
  if (scene->type != TEST_TYPE_NODE)
    assert_all_dead (scene->fates, 2);
  return is_running;
}

static void
play_everywhere (const Script *script, gboolean is_on_worker, gboolean in_pieces)
{
  GType types[] = { TEST_TYPE_NODE, TEST_TYPE_RESIDENT, TEST_TYPE_GUEST };

  gc_pieces_set_sizes (in_pieces, in_pieces);
  for (gsize i = 0; i < G_N_ELEMENTS (types); i++)
    {
      gboolean was_missed = FALSE;

      /* The pages are scanned in the order in which they came, so try both. */
      for (int far_first = 0; far_first < 2; far_first++)
        {
          GType first = far_first ? far_get_type () : types[i];
          GObject *first_page = gc_object_new (first);
          gboolean is_running = TRUE;

          for (guint boundary = 0; is_running; boundary++)
            {
              Scene scene = { types[i], far_get_type (), script->move, is_on_worker };

              is_running = play (script, &scene, boundary);
              was_missed |= scene.was_missed;
              g_assert_cmpuint (count_instances (TEST_TYPE_NODE), ==, 1);
            }
          g_object_unref (first_page);
          gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
        }

      /* With residence off all the cells share a page, and nothing can hop ahead of its scan. */
      if (script->must_be_missed && !in_pieces && (script->move != hop || residence_is_on ()))
        g_assert_true (was_missed);
    }
}

static void
test_script (gconstpointer script)
{
  play_everywhere (script, FALSE, FALSE);
  play_everywhere (script, FALSE, TRUE);
  if (!((const Script *) script)->move_collects)
    play_everywhere (script, TRUE, FALSE);
}

int
main (int argc, char **argv)
{
  by_hand_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (scripts); i++)
    {
      g_autofree char *path = g_strconcat ("/races/", scripts[i].path, NULL);

      g_test_add_data_func (path, &scripts[i], test_script);
    }
  return g_test_run ();
}
