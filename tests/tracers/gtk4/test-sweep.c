/* Every instantiable GTK type, with each writable object property set and a child added.
 *
 * With GCOBJ_TEST_UPDATE=1 it rewrites the table in docs/gtk-types.md, which it otherwise checks.
 */
#include "scene.h"
#include "stock.h"

#define TABLE_START "<!-- table: tests/tracers/gtk4/test-sweep.c -->\n"
#define TABLE_END "\n<!-- end of table -->"

static void
show (GObject *top)
{
  GtkWindow *window = GTK_IS_WINDOW (top) ? GTK_WINDOW (top) : get_window ();

  if (GTK_IS_WINDOW (top))
    gtk_window_present (window);
  else
    gtk_window_set_child (window, GTK_WIDGET (top));
  wait_for_frame (window);
  assert_not_over_reported (top);

  if (GTK_IS_WINDOW (top))
    gtk_widget_set_visible (GTK_WIDGET (top), FALSE);
  else
    {
      gtk_window_set_focus (window, NULL);
      gtk_window_set_child (window, NULL);
    }
}

/* A page around the widget, or else the object itself. */
static GObject *
wrap (GObject *object)
{
  GtkWidget *page;

  if (!GTK_IS_WIDGET (object) || GTK_IS_ROOT (object))
    return object;

  page = page_new ();
  gtk_box_append (GTK_BOX (page), GTK_WIDGET (object));
  g_object_unref (object);
  return G_OBJECT (page);
}

/* Every widget in it captures the page, so one reference that is not explained would keep it. */
static void
test_counts (gconstpointer data)
{
  GType type = GPOINTER_TO_SIZE (data);
  GObject *object = stock_new_filled (type), *top = wrap (object);
  g_autoptr (GPtrArray) objects = NULL;
  TestFate fate = { 0 };

  assert_not_over_reported (top);
  if (stock_can_show (type))
    show (top);
  assert_not_over_reported (top);

  watch_fate (top, &fate);
  capture (object, top);
  objects = trace_from (object, NULL);
  for (guint i = 0; i < objects->len; i++)
    if (GTK_IS_WIDGET (top) && GTK_IS_WIDGET (objects->pdata[i]) &&
        gtk_widget_is_ancestor (objects->pdata[i], GTK_WIDGET (top)))
      capture (objects->pdata[i], top);
  stock_drop (top);
  collect_until_finalized (&fate);
  if (fate.n_finalized == 0)
    report_unexplained (top);
  assert_dead (&fate);
}

/* Every object in the widget captures itself, so only the collector can free any. One that is
 * still there afterwards is alive, and must not have lost its handler. Returns how many
 * descendants there are to choose from. */
static guint
hold_descendant (GType type, guint index)
{
  GObject *top = stock_new_filled (type);
  g_autoptr (GPtrArray) objects = trace_from (top, NULL);
  g_autoptr (GPtrArray) descendants = g_ptr_array_new ();
  g_autoptr (GPtrArray) lost = g_ptr_array_new ();
  g_autoptr (GObject) held = NULL;
  TestFate fate = { 0 };

  for (guint i = 0; i < objects->len; i++)
    {
      GObject *object = objects->pdata[i];

      if (GTK_IS_WIDGET (object) && gtk_widget_is_ancestor (GTK_WIDGET (object), GTK_WIDGET (top)))
        g_ptr_array_add (descendants, object);
      capture (object, object);
      g_object_add_weak_pointer (object, &objects->pdata[i]);
    }
  if (descendants->len > 0)
    held = g_object_ref (descendants->pdata[index % descendants->len]);

  watch_fate (top, &fate);
  stock_drop (top);
  collect_until_finalized (&fate);
  assert_dead (&fate);
  g_assert_true (held == NULL || g_ptr_array_find (objects, held, NULL));

  /* A notebook loses its reference to a tab label, which nothing can reach after that. */
  for (guint i = 0; i < objects->len; i++)
    if (objects->pdata[i] != NULL && objects->pdata[i] != held &&
        g_object_get_data (objects->pdata[i], "notebook") != NULL)
      g_ptr_array_extend_and_steal (lost, trace_from (objects->pdata[i], NULL));

  for (guint i = 0; i < objects->len; i++)
    {
      GObject *object = objects->pdata[i];

      if (object == NULL)
        continue;
      if (poke (object) != object && !g_ptr_array_find (lost, object, NULL))
        g_error ("With a %s of a %s held, a live %s was taken for dead",
                 held != NULL ? G_OBJECT_TYPE_NAME (held) : "no part", g_type_name (type),
                 G_OBJECT_TYPE_NAME (object));
      g_object_remove_weak_pointer (object, &objects->pdata[i]);
      uncapture (object);
    }
  return descendants->len;
}

static void
test_held (gconstpointer type)
{
  hold_some_widgets (GPOINTER_TO_SIZE (type), hold_descendant);
}

/* Sorts the ways to give an object to the type by whether the references taken are explained. */
static void
classify (GType type, GParamSpec *pspec, GString *traced, GString *untraced)
{
  GObject *value = NULL, *object = stock_new_with (type, pspec, &value);
  g_autoptr (GHashTable) counts = g_hash_table_new (NULL, NULL);

  if (value != NULL && value->ref_count > 1)
    {
      GString *list;

      g_ptr_array_unref (trace_from (object, counts));
      list = GPOINTER_TO_UINT (g_hash_table_lookup (counts, value)) + 1 == value->ref_count
                 ? traced
                 : untraced;
      g_string_append (list, list->len > 0 ? ", " : "");
      g_string_append_printf (list, pspec != NULL ? "`%s`" : "%s",
                              pspec != NULL ? pspec->name : "children");
    }
  stock_drop (object);
  g_clear_object (&value);
}

static char *
make_table (GArray *types)
{
  GString *table = g_string_new (NULL);

  g_string_printf (table, "\n| Type (GTK %u.%u) | Traced | Not traced |\n| --- | --- | --- |\n",
                   gtk_get_major_version (), gtk_get_minor_version ());
  for (guint i = 0; i < types->len; i++)
    {
      GType type = g_array_index (types, GType, i);
      g_autoptr (GPtrArray) pspecs = stock_list_properties (type);
      g_autoptr (GString) traced = g_string_new (NULL);
      g_autoptr (GString) untraced = g_string_new (NULL);

      classify (type, NULL, traced, untraced);
      for (guint j = 0; j < pspecs->len; j++)
        {
          GParamSpec *pspec = pspecs->pdata[j];

          /* What every widget or window has is listed once. */
          if ((pspec->owner_type != GTK_TYPE_WIDGET || type == GTK_TYPE_BOX) &&
              (pspec->owner_type != GTK_TYPE_WINDOW || type == GTK_TYPE_WINDOW))
            classify (type, pspec, traced, untraced);
        }
      if (traced->len + untraced->len > 0)
        g_string_append_printf (table, "| `%s` | %s | %s |\n", g_type_name (type), traced->str,
                                untraced->str);
    }
  return g_string_free (table, FALSE);
}

static void
test_table (gconstpointer types)
{
  const char *path = g_test_get_filename (G_TEST_DIST, "..", "docs", "gtk-types.md", NULL);
  g_autofree char *table = make_table ((GArray *) types);
  g_autofree char *page = NULL;
  char *start, *end;

  g_assert_true (g_file_get_contents (path, &page, NULL, NULL));
  start = strstr (page, TABLE_START) + strlen (TABLE_START);
  end = strstr (start, TABLE_END);
  *end = '\0';

  if (g_getenv ("GCOBJ_TEST_UPDATE") != NULL)
    {
      g_autofree char *updated =
          g_strdup_printf ("%.*s%s\n%s", (int) (start - page), page, table, end + 1);

      g_assert_true (g_file_set_contents (path, updated, -1, NULL));
    }
  else if (strncmp (start, table, strcspn (table, ")")) == 0)
    g_assert_cmpstr (start, ==, table);
  else
    g_test_message ("The manual describes another version of GTK. This one has:%s", table);
}

int
main (int argc, char **argv)
{
  g_autoptr (GArray) types = NULL;

  scene_init (&argc, &argv);
  types = stock_list_types ();
  g_assert_cmpuint (types->len, >, 200);

  for (guint i = 0; i < types->len; i++)
    {
      GType type = g_array_index (types, GType, i);

      add_for_type ("/gtk/sweep/counts", type, test_counts);
      if (g_type_is_a (type, GTK_TYPE_WIDGET))
        add_for_type ("/gtk/sweep/held", type, test_held);
    }
  g_test_add_data_func ("/gtk/sweep/table", types, test_table);
  return g_test_run ();
}
