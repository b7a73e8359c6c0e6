/* The search for a private field, on a heap that is laid out against it. */
#include <gio/gio.h>

#include "probe/path.h"

/* A new GHashTable has padding, which keeps what was in its block before. */
static void
leave_in_free_blocks (gpointer word)
{
  for (gsize n_words = 8; n_words <= 16; n_words++)
    {
      gpointer *blocks[16];

      for (gsize i = 0; i < G_N_ELEMENTS (blocks); i++)
        {
          blocks[i] = g_slice_alloc (n_words * sizeof (gpointer));
          for (gsize j = 0; j < n_words; j++)
            blocks[i][j] = word;
        }
      for (gsize i = 0; i < G_N_ELEMENTS (blocks); i++)
        g_slice_free1 (n_words * sizeof (gpointer), blocks[i]);
    }
}

static void
test_stale_hash_function (void)
{
  g_autoptr (GSimpleActionGroup) group = g_simple_action_group_new ();
  g_autoptr (GSimpleAction) action = g_simple_action_new ("action", NULL);
  g_autoptr (GArray) paths = NULL;

  g_action_map_add_action (G_ACTION_MAP (group), G_ACTION (action));
  leave_in_free_blocks (g_str_hash);
  paths = gc_path_search (&(GcPath){ { GC_STEP_FIELD, GC_STEP_VALUES } }, G_OBJECT (group),
                          G_TYPE_SIMPLE_ACTION_GROUP, NULL, G_OBJECT (action));
  g_assert_cmpuint (paths->len, ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/probe/path-search/stale-hash-function", test_stale_hash_function);
  return g_test_run ();
}
