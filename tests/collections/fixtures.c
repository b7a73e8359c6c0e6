#include "fixtures.h"

static int *
find_value (gconstpointer item)
{
  return GC_IS_OBJECT (item) ? &((TestNode *) item)->value : &((TestForeign *) item)->value;
}

gpointer
item_new (GType type, int value, TestFate *fate)
{
  gpointer item = node_new (type, fate);

  *find_value (item) = value;
  return item;
}

int
item_get_value (gconstpointer item)
{
  return *find_value (item);
}

int
item_compare (gconstpointer a, gconstpointer b, gpointer user_data)
{
  return item_get_value (a) - item_get_value (b);
}

GcArray *
array_new_from_text (GType type, const char *text)
{
  GcArray *array = gc_array_new (type);

  for (const char *c = text; *c != '\0'; c++)
    gc_array_append_take (array, item_new (type, *c, NULL));
  return array;
}

void
assert_items (gpointer list, const char *text)
{
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; i < g_list_model_get_n_items (list); i++)
    {
      g_autoptr (GObject) item = g_list_model_get_item (list, i);

      g_string_append_c (found, (char) item_get_value (item));
    }
  g_assert_cmpstr (found->str, ==, text);
}

static void
on_items_changed (GListModel *list, guint position, guint removed, guint added, GString *log)
{
  /* Whether GListStore reports a splice that changes nothing depends on its version. */
  if (removed + added > 0)
    g_string_append_printf (log, "%u-%u+%u ", position, removed, added);
}

static void
on_n_items (GListModel *list, GParamSpec *pspec, GString *log)
{
  guint n_items;

  g_object_get (list, "n-items", &n_items, NULL);
  g_string_append_printf (log, "=%u ", n_items);
}

void
log_changes (gpointer list, GString *log)
{
  g_signal_connect (list, "items-changed", G_CALLBACK (on_items_changed), log);
  g_signal_connect (list, "notify::n-items", G_CALLBACK (on_n_items), log);
}

void
collect_every_way (void)
{
  collect_young ();
  gc_heap_collect (gc_heap_get_default (), GC_COLLECT_COMPACT);
}
