/* The measuring itself: that it finds every role, and that the application does not notice it. */
#include "scene.h"

#include <malloc.h>

static void
note_refusal (const char *domain, GLogLevelFlags level, const char *message, gpointer unused)
{
  if (strstr (message, "does not own its") != NULL)
    {
      g_test_message ("%s", message);
      g_test_fail ();
    }
}

static void
collect_without_display (void)
{
#if GTK_MAJOR_VERSION == 4
  GtkStringList *list = gtk_string_list_new ((const char *[]){ "a", NULL });
  gpointer item = g_list_model_get_item (G_LIST_MODEL (list), 0);
#else
  GListStore *list = g_list_store_new (G_TYPE_OBJECT);
  gpointer item = g_object_new (G_TYPE_OBJECT, NULL);
#endif
  TestFate fate = { 0 };

  if (G_IS_LIST_STORE (list))
    g_list_store_append (G_LIST_STORE (list), item);
  capture (item, list);
  watch_fate (list, &fate);
  g_object_unref (item);
  g_object_unref (list);
  collect_full ();
  assert_dead (&fate);
}

static guint
count_toplevels (void)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  return g_list_length (windows);
}

static void
test_before_gtk_init (void)
{
  if (in_subprocess (NULL))
    {
      G_GNUC_UNUSED g_autoptr (GTypeClass) klass = g_type_class_ref (GTK_TYPE_BOX);
      TestFate page_fate = { 0 };
      GtkWidget *page, *button;

      gc_gtk_init ();
      gc_gtk_init ();
      collect_without_display ();

      gtk_init ();
      page = page_new ();
      button = gtk_button_new ();
      gtk_box_append (GTK_BOX (page), button);
      capture (button, page);
      watch_fate (page, &page_fate);
      g_object_unref (page);
      collect_full ();
      assert_dead (&page_fate);
      return;
    }
  g_test_trap_assert_passed ();
}

static void
test_unused_types (void)
{
  if (in_subprocess (NULL))
    {
      g_autoptr (GtkWidget) page = NULL;

      gtk_init ();
      gc_gtk_init ();
      page = page_new ();
      g_ptr_array_unref (trace_from (page, NULL));
      g_assert_cmpuint (g_type_from_name ("GtkTreeView"), ==, G_TYPE_INVALID);
      g_assert_cmpuint (g_type_from_name ("GtkListView"), ==, G_TYPE_INVALID);
#if GTK_MAJOR_VERSION == 4
      g_assert_cmpuint (g_type_from_name ("GtkNotebook"), ==, G_TYPE_INVALID);
#endif
      return;
    }
  g_test_trap_assert_passed ();
}

/* A program comes to use the types in any order, and one role's probes need other roles.
 * @filling, if any, takes up the heap's small free blocks before each type is measured. */
static void
measure_every_role (GPtrArray *filling)
{
  g_autoptr (GtkWidget) page = NULL;
  g_autofree GType *types = NULL;
  const GType *all;
  guint n_types;

  gtk_init ();
  gc_gtk_init ();
  page = page_new ();
  g_log_set_handler ("GcObj", G_LOG_LEVEL_DEBUG, note_refusal, NULL);
  gtk_test_register_all_types ();
  all = gtk_test_list_all_types (&n_types);
  types = g_memdup2 (all, n_types * sizeof (GType));

  while (n_types > 0)
    {
      int i = g_test_rand_int_range (0, (int) n_types);

      if (G_TYPE_IS_OBJECT (types[i]))
        {
          g_type_class_ref (types[i]);
          for (guint n = 0; filling != NULL && n < 2048; n++)
            g_ptr_array_add (filling, g_malloc0 (16 * (1 + n % 4)));
          g_ptr_array_unref (trace_from (page, NULL));
        }
      types[i] = types[--n_types];
    }

  g_assert_cmpuint (g_type_from_name ("GcGtkProbeTemplate"), !=, G_TYPE_INVALID);
  g_assert_cmpuint (count_toplevels (), ==, 0);

  /* Whatever the probes have left in the main loop must be harmless. */
  wait_for_frame (get_window ());
}

static void
test_every_role (void)
{
  measure_every_role (NULL);
}

/* With no free blocks to reuse, every scene of a probe is laid out like the one before, and what
 * lies past the end of a block is the same in each. */
static void
test_packed_heap (void)
{
  g_autoptr (GPtrArray) filling = NULL;

  if (!in_subprocess (NULL))
    {
      g_test_trap_assert_passed ();
      return;
    }

#ifdef M_MXFAST
  /* Freed blocks merge at once, and are handed out again in order. */
  mallopt (M_MXFAST, 0);
#endif
  filling = g_ptr_array_new_full (1 << 18, g_free);
  measure_every_role (filling);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/gtk/roles/before-gtk-init", test_before_gtk_init);
  g_test_add_func ("/gtk/roles/unused-types", test_unused_types);
  g_test_add_func ("/gtk/roles/packed-heap", test_packed_heap);
  g_test_add_func ("/gtk/roles/every-role", test_every_role);
  return g_test_run ();
}
