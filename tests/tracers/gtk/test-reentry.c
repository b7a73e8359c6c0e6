/* Collections that start in code which GTK has called. */
#include "scene.h"

#include "heap/collector.h"

/* GtkListStore and GtkTreeStore are deprecated, and still traced. */
G_GNUC_BEGIN_IGNORE_DEPRECATIONS

#define N_ITEMS 3

typedef struct
{
  const char *name;
  /* Returns a container that alone owns the @items. */
  gpointer (*build) (GObject **items);
  /* Releases them in their order. */
  void (*empty) (gpointer container);
} Container;

static GObject *released;

static guint64
count_full_collections (void)
{
  GcStatus status;

  gc_collector_get_status (&status);
  return status.n_full_collections;
}

/* Until one full collection has run from start to end. */
static void
allocate_a_lot (void)
{
  guint64 end = count_full_collections () + 2;
  g_autoptr (GPtrArray) kept = g_ptr_array_new_with_free_func (g_object_unref);

  while (count_full_collections () < end)
    {
      g_ptr_array_add (kept, gc_object_new (TEST_TYPE_NODE));
      gc_object_set_external_size (kept->pdata[kept->len - 1], (gsize) 64 * 1024);
    }
}

#if GTK_MAJOR_VERSION == 4
static gpointer
build_string_list (GObject **items)
{
  GtkStringList *list = gtk_string_list_new ((const char *[]){ "a", "b", "c", NULL });

  for (guint i = 0; i < N_ITEMS; i++)
    {
      items[i] = g_list_model_get_item (G_LIST_MODEL (list), i);
      g_object_unref (items[i]);
    }
  return list;
}

static void
empty_string_list (gpointer list)
{
  gtk_string_list_splice (list, 0, N_ITEMS, NULL);
}
#endif

static gpointer
build_list_store (GObject **items)
{
  GtkListStore *store = gtk_list_store_new (N_ITEMS, G_TYPE_OBJECT, G_TYPE_OBJECT, G_TYPE_OBJECT);
  GtkTreeIter row;

  gtk_list_store_append (store, &row);
  for (int i = 0; i < N_ITEMS; i++)
    {
      items[i] = g_object_new (G_TYPE_OBJECT, NULL);
      gtk_list_store_set (store, &row, i, items[i], -1);
      g_object_unref (items[i]);
    }
  return store;
}

static gpointer
build_tree_store (GObject **items)
{
  GtkTreeStore *store = gtk_tree_store_new (N_ITEMS, G_TYPE_OBJECT, G_TYPE_OBJECT, G_TYPE_OBJECT);
  GtkTreeIter row;

  gtk_tree_store_append (store, &row, NULL);
  for (int i = 0; i < N_ITEMS; i++)
    {
      items[i] = g_object_new (G_TYPE_OBJECT, NULL);
      gtk_tree_store_set (store, &row, i, items[i], -1);
      g_object_unref (items[i]);
    }
  return store;
}

static gpointer
build_menu (GObject **items)
{
  GMenu *menu = g_menu_new ();

  for (int i = 0; i < N_ITEMS; i++)
    {
      items[i] = G_OBJECT (g_menu_new ());
      g_menu_append_submenu (menu, NULL, G_MENU_MODEL (items[i]));
      g_object_unref (items[i]);
    }
  return menu;
}

static const Container containers[] = {
#if GTK_MAJOR_VERSION == 4
  { "string-list", build_string_list, empty_string_list },
#endif
  { "list-store", build_list_store, (void (*) (gpointer)) gtk_list_store_clear },
  { "tree-store", build_tree_store, (void (*) (gpointer)) gtk_tree_store_clear },
  { "menu", build_menu, (void (*) (gpointer)) g_menu_remove_all },
};

static void
refuse_released (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  g_assert_true (object != released);
}

static void
finalize_by_allocating (gpointer first)
{
  released = first;
  allocate_a_lot ();
  released = NULL;
}

static void
finalize_by_collecting (gpointer first)
{
  released = first;
  collect_full ();
  released = NULL;
}

/* When the last item is finalized, the first has been released and the second freed. The first
 * shows a stale read in any build, and the second to a memory checker. */
static void
empty_with (const Container *kind, GDestroyNotify finalize)
{
  GObject *items[N_ITEMS];
  g_autoptr (GObject) container = kind->build (items);
  g_autoptr (GObject) first = g_object_ref (items[0]);

  g_object_set_data (first, "worth-tracing", first);
  g_object_set_data_full (items[N_ITEMS - 1], "finalizer", first, finalize);
  gc_watch (container);
  collect_full ();
  kind->empty (container);
}

static void
test_finalizer_allocates (gconstpointer kind)
{
  empty_with (kind, finalize_by_allocating);
}

static void
test_finalizer_collects (gconstpointer kind)
{
  empty_with (kind, finalize_by_collecting);
}

static void
drop_cycle (const Container *kind, TestFate *fate)
{
  GObject *items[N_ITEMS];
  g_autoptr (GObject) container = kind->build (items);

  watch_fate (container, fate);
  capture (items[0], container);
}

static void
test_no_main_loop (gconstpointer kind)
{
  TestFate fate = { 0 };

  drop_cycle (kind, &fate);
  allocate_a_lot ();
  g_assert_cmpint (fate.n_finalized, ==, 1);
}

static void
on_changed (TestFate *list_fate)
{
  GtkWidget *page = page_new (), *child = gtk_label_new (NULL);
  TestFate page_fate = { 0 };

  gtk_box_append (GTK_BOX (page), child);
  capture (child, page);
  watch_fate (page, &page_fate);
  g_object_unref (page);
  drop_cycle (&containers[0], list_fate);

  allocate_a_lot ();
  g_assert_cmpint (page_fate.n_finalized, ==, 1);
  collect_full ();
  g_assert_cmpint (list_fate->n_finalized, ==, 0);
}

/* What runs through the list's private fields waits until GTK is through. */
static void
test_in_handler (void)
{
  g_autoptr (GtkListStore) store = gtk_list_store_new (1, G_TYPE_INT);
  TestFate list_fate = { 0 };

  g_signal_connect_swapped (store, "row-inserted", G_CALLBACK (on_changed), &list_fate);
  gtk_list_store_insert_with_values (store, NULL, 0, -1);
  collect_full ();
  g_assert_cmpint (list_fate.n_finalized, ==, 1);
}

static void
add_for_each (const char *prefix, GTestDataFunc func)
{
  for (gsize i = 0; i < G_N_ELEMENTS (containers); i++)
    {
      g_autofree char *path = g_strconcat (prefix, containers[i].name, NULL);

      g_test_add_data_func (path, &containers[i], func);
    }
}

#if GTK_MAJOR_VERSION == 4
static int
compare_nothing (gconstpointer a, gconstpointer b, gpointer unused)
{
  return 0;
}

static void
iterate_and_collect (void)
{
  g_main_context_iteration (NULL, FALSE);
  collect_full ();
}

/* The model reports the end of its sort when it has the new sorter, and still the old keys. */
static void
test_sort_pending (void)
{
  GtkStringList *names = gtk_string_list_new (NULL);
  g_autoptr (GtkSorter) custom = GTK_SORTER (gtk_custom_sorter_new (compare_nothing, NULL, NULL));
  g_autoptr (GtkSorter) by_name = GTK_SORTER (
      gtk_string_sorter_new (gtk_property_expression_new (GTK_TYPE_STRING_OBJECT, NULL, "string")));
  g_autoptr (GtkSortListModel) model = gtk_sort_list_model_new (G_LIST_MODEL (names), NULL);

  for (guint i = 0; i < 20000; i++)
    gtk_string_list_take (names, g_strdup_printf ("%u", i * 7919 % 100003));
  gtk_sort_list_model_set_incremental (model, TRUE);
  gc_watch (model);
  collect_full ();

  gtk_sort_list_model_set_sorter (model, by_name);
  g_main_context_iteration (NULL, FALSE);
  g_assert_cmpuint (gtk_sort_list_model_get_pending (model), >, 0);
  g_signal_connect (model, "notify::pending", iterate_and_collect, NULL);
  gtk_sort_list_model_set_sorter (model, custom);
  g_signal_handlers_disconnect_by_func (model, iterate_and_collect, NULL);
}
#endif

static gboolean
collect_from_timeout (gpointer application)
{
  for (gsize i = 0; i < G_N_ELEMENTS (containers); i++)
    {
      TestFate fate = { 0 };

      drop_cycle (&containers[i], &fate);
      collect_full ();
      g_assert_cmpint (fate.n_finalized, ==, 1);
    }
  g_application_release (application);
  return G_SOURCE_REMOVE;
}

static void
on_activate (GApplication *application)
{
  g_application_hold (application);
  g_timeout_add (0, collect_from_timeout, application);
}

/* GIO is on the stack, but only to run the loop. */
static void
test_in_application (void)
{
  g_autoptr (GApplication) application = g_application_new (NULL, G_APPLICATION_NON_UNIQUE);

  g_signal_connect (application, "activate", G_CALLBACK (on_activate), NULL);
  g_application_run (application, 0, NULL);
}

#if GTK_MAJOR_VERSION == 4
static void (*constructed) (GObject *object);
static gboolean is_armed;

static void
collect_when_constructed (GObject *object)
{
  constructed (object);
  if (is_armed && GTK_IS_SHORTCUT (object))
    {
      is_armed = FALSE;
      gc_watch (object);
      collect_full ();
    }
}

/* GtkText makes shortcuts in its class initializer, and the probe of an entry makes a GtkText. */
static void
test_in_class_init (void)
{
  GObjectClass *klass = g_type_class_ref (GTK_TYPE_SHORTCUT);

  g_type_class_ref (GTK_TYPE_ENTRY);
  g_assert_null (g_type_class_peek (GTK_TYPE_TEXT));
  constructed = klass->constructed;
  klass->constructed = collect_when_constructed;
  is_armed = TRUE;
  g_type_class_ref (GTK_TYPE_TEXT);
  g_assert_false (is_armed);
}
#endif

int
main (int argc, char **argv)
{
  scene_init (&argc, &argv);
  gc_register_tracer (G_TYPE_OBJECT, refuse_released, NULL, NULL);

  add_for_each ("/gtk/reentry/finalizer-allocates/", test_finalizer_allocates);
  add_for_each ("/gtk/reentry/finalizer-collects/", test_finalizer_collects);
  add_for_each ("/gtk/reentry/no-main-loop/", test_no_main_loop);
  g_test_add_func ("/gtk/reentry/in-handler", test_in_handler);
  g_test_add_func ("/gtk/reentry/in-application", test_in_application);
#if GTK_MAJOR_VERSION == 4
  g_test_add_func ("/gtk/reentry/sort-pending", test_sort_pending);
  g_test_add_func ("/gtk/reentry/in-class-init", test_in_class_init);
#endif
  return g_test_run ();
}
