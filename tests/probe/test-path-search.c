/* The search for a private field, on a heap that is laid out against it. */
#include <gtk/gtk.h>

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
  g_autoptr (GtkTextTagTable) table = gtk_text_tag_table_new ();
  g_autoptr (GtkTextTag) tag = gtk_text_tag_new ("tag");
  g_autoptr (GArray) paths = NULL;

  gtk_text_tag_table_add (table, tag);
  leave_in_free_blocks (g_str_hash);
  paths = gc_path_search (&(GcPath){ { GC_STEP_FIELD, GC_STEP_VALUES } }, G_OBJECT (table),
                          GTK_TYPE_TEXT_TAG_TABLE, NULL, G_OBJECT (tag));
  g_assert_cmpuint (paths->len, ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/gtk/path-search/stale-hash-function", test_stale_hash_function);
  return g_test_run ();
}
