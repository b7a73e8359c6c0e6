#include "tracers/gio/gio.h"

#include "groups/bridge-list.h"
#include "groups/registry.h"
#include "heap/memory/poison.h"

/* GListStore. Its public getters crash once it is disposed, and spoil its cache while it sorts. */

typedef struct
{
  GObject parent_instance;
  GType item_type;
  GSequence *items;
} StoreLayout;

static gboolean
probe_store (void)
{
  g_autoptr (GListStore) store = g_list_store_new (G_TYPE_CANCELLABLE);
  g_autoptr (GCancellable) item = g_cancellable_new ();
  const StoreLayout *layout = (StoreLayout *) store;
  gboolean matches;

  g_list_store_append (store, item);
  matches = gc_instance_size (G_TYPE_LIST_STORE) >= sizeof *layout &&
            layout->item_type == G_TYPE_CANCELLABLE && layout->items != NULL &&
            G_OBJECT (item)->ref_count == 2 && g_sequence_get_length (layout->items) == 1 &&
            g_sequence_get (g_sequence_get_begin_iter (layout->items)) == item;
  g_object_run_dispose (G_OBJECT (store));
  return matches && layout->items == NULL;
}

static gboolean
trace_items (gpointer items, gsize *position, gsize n_wanted, GcVisitor *visitor)
{
  GSequenceIter *end = g_sequence_get_end_iter (items);
  GSequenceIter *iter = g_sequence_get_iter_at_pos (items, (int) *position);
  GcEdgeInfo info = { .role = GC_EDGE_ELEMENT };

  for (; iter != end && n_wanted-- > 0; iter = g_sequence_iter_next (iter))
    {
      info.target = g_sequence_get (iter);
      info.index = (*position)++;
      gc_visitor_visit_edge (visitor, &info);
    }
  return iter != end;
}

static void
trace_store (GObject *store, GcVisitor *visitor, gpointer user_data)
{
  GSequence *items = gc_other_threads_use (store) ? NULL : ((StoreLayout *) store)->items;

  if (items != NULL)
    gc_visitor_visit_elements (visitor, items, g_sequence_get_length (items), trace_items);
}

static gboolean
drop_item (GcRemainder *remainder)
{
  if (g_sequence_is_empty (remainder->data))
    {
      g_sequence_free (remainder->data);
      return FALSE;
    }

  g_sequence_remove (g_sequence_get_begin_iter (remainder->data));
  return TRUE;
}

/* As its dispose does, this tells no handler. */
static void
dismantle_store (gpointer store, GcRemainder *remainder)
{
  StoreLayout *layout = store;

  if (layout->items != NULL)
    {
      *remainder = (GcRemainder){ drop_item, layout->items };
      layout->items = g_sequence_new (g_object_unref);
    }
}

/* Its owner may still use it, which it could not after a dispose. */
static gboolean
empty_store (GObject *store)
{
  if (((StoreLayout *) store)->items == NULL)
    return FALSE;

  g_list_store_remove_all (G_LIST_STORE (store));
  return TRUE;
}

/* GSimpleActionGroup. A subclass may list actions that it does not own, so this asks the base. */

static gpointer
peek_base_interface (GType interface)
{
  return g_type_interface_peek (g_type_class_peek (G_TYPE_SIMPLE_ACTION_GROUP), interface);
}

static GStrv
list_actions (GObject *group)
{
  GActionGroupInterface *base = peek_base_interface (G_TYPE_ACTION_GROUP);

  return base->list_actions (G_ACTION_GROUP (group));
}

static void
trace_actions (GObject *group, GcVisitor *visitor, gpointer user_data)
{
  GActionMapInterface *base = peek_base_interface (G_TYPE_ACTION_MAP);
  g_auto (GStrv) names = gc_other_threads_use (group) ? NULL : list_actions (group);

  for (char **name = names; name != NULL && *name != NULL; name++)
    gc_visitor_visit (visitor, *name, base->lookup_action (G_ACTION_MAP (group), *name));
}

/* It keeps its actions until it is finalized. A subclass may own more, so it is disposed too. */
static gboolean
empty_actions (GObject *group)
{
  GActionMapInterface *base = peek_base_interface (G_TYPE_ACTION_MAP);
  g_auto (GStrv) names = list_actions (group);

  for (char **name = names; *name != NULL; name++)
    base->remove_action (G_ACTION_MAP (group), *name);
  if (G_OBJECT_TYPE (group) != G_TYPE_SIMPLE_ACTION_GROUP)
    g_object_run_dispose (group);
  return TRUE;
}

/* GPropertyAction. Its object has no getter, and is NULL once the action has let go of it. */

static gssize action_object_index;

static gssize
probe_action_object (void)
{
  g_autoptr (GSimpleAction) object = g_simple_action_new ("object", NULL);
  GPropertyAction *action = g_property_action_new ("probe", object, "enabled");
  gssize index = gc_instance_find_word (action, object);
  gboolean is_owned = G_OBJECT (object)->ref_count == 2;

  g_object_run_dispose (G_OBJECT (action));
  is_owned &=
      G_OBJECT (object)->ref_count == (gc_instance_find_word (action, object) == index ? 2 : 1);
  g_object_unref (action);
  return is_owned ? index : GC_NOT_FOUND;
}

static void
trace_property_action (GObject *action, GcVisitor *visitor, gpointer user_data)
{
  gc_visitor_visit (visitor, "object", ((gpointer *) action)[action_object_index]);
}

/* GMenu. An item's submenus and sections belong to a hash table, which the GMenuItem shares with
 * every menu that it was inserted into. So that table is a node, with a count of its own. */

/* GHashTable has had at least this many bytes in every version. */
#define TABLE_SIZE (6 * sizeof (int) + 7 * sizeof (gpointer))

static gssize count_index, item_links_index;

/* The table has padding, which Valgrind would report a look at. */
static int
read_word (GHashTable *table, gsize index)
{
  int word = ((const int *) table)[index];

  gc_unpoison (&word, sizeof word);
  return word;
}

static gssize
probe_table_count (void)
{
  g_autoptr (GHashTable) table = g_hash_table_new (NULL, NULL);

  for (gsize i = 1; i < TABLE_SIZE / sizeof (int); i++)
    {
      gboolean follows = read_word (table, i) == 1;

      g_hash_table_ref (table);
      follows = follows && read_word (table, i) == 2;
      g_hash_table_unref (table);
      if (follows && read_word (table, i) == 1)
        return (gssize) i;
    }
  return GC_NOT_FOUND;
}

static gsize
links_count (gpointer links)
{
  return g_atomic_int_get ((int *) links + count_index);
}

static void
links_trace (gpointer links, GcVisitor *visitor)
{
  GHashTableIter iter;
  gpointer name, model;

  g_hash_table_iter_init (&iter, links);
  while (g_hash_table_iter_next (&iter, &name, &model))
    gc_visitor_visit (visitor, name, model);
}

static void
links_pin (gpointer links)
{
  g_hash_table_ref (links);
}

static void
links_unpin (gpointer links)
{
  guint n_bridges = links_count (links) == 1 ? gc_bridges_step_aside () : 0;

  g_hash_table_unref (links);
  gc_bridges_step_back (n_bridges);
}

static void
links_clear (gpointer links)
{
  guint n_bridges = gc_bridges_step_aside ();

  g_hash_table_remove_all (links);
  gc_bridges_step_back (n_bridges);
}

static char *
links_describe (gpointer links)
{
  return g_strdup ("GMenuItem links");
}

static const GcNodeKind links_kind = {
  .count = links_count,
  .trace = links_trace,
  .pin = links_pin,
  .unpin = links_unpin,
  .describe = links_describe,
  .clear = links_clear,
  .is_shallow = TRUE,
};

static GHashTable *
dup_links (GMenuModel *menu, int position)
{
  GHashTable *links = NULL;

  G_MENU_MODEL_GET_CLASS (menu)->get_item_links (menu, position, &links);
  return links;
}

static void
visit_links (GcVisitor *visitor, GHashTable *links, GcEdgeRole role, gsize index)
{
  GcEdgeInfo info = { .target = links, .kind = &links_kind, .role = role, .index = index };

  if (links != NULL && g_hash_table_size (links) > 0 && count_index > 0)
    gc_visitor_visit_edge (visitor, &info);
}

static void
trace_menu (GObject *object, GcVisitor *visitor, gpointer user_data)
{
  GMenuModel *menu = G_MENU_MODEL (object);

  /* g_menu_remove() frees an item, submenus and all, while it is still in the menu. */
  if (gc_library_is_midway (&gc_gio_library) || gc_other_threads_use (object))
    return;

  for (int i = g_menu_model_get_n_items (menu); i-- > 0;)
    {
      g_autoptr (GHashTable) links = dup_links (menu, i);

      visit_links (visitor, links, GC_EDGE_ELEMENT, i);
    }
}

static gssize
probe_item_links (void)
{
  g_autoptr (GMenuItem) item = g_menu_item_new (NULL, NULL);
  g_autoptr (GMenu) menu = g_menu_new ();
  g_autoptr (GHashTable) links = NULL;

  g_menu_append_item (menu, item);
  links = dup_links (G_MENU_MODEL (menu), 0);
  return gc_instance_find_word (item, links);
}

static void
trace_menu_item (GObject *item, GcVisitor *visitor, gpointer user_data)
{
  if (item_links_index > 0 && !gc_other_threads_use (item))
    visit_links (visitor, ((gpointer *) item)[item_links_index], GC_EDGE_MEMBER, 0);
}

void
gc_gio_register_containers (void)
{
  count_index = probe_table_count ();
  item_links_index = probe_item_links ();

  if (probe_store ())
    {
      gc_registry_add_tracer (G_TYPE_LIST_STORE, trace_store, NULL, NULL);
      gc_registry_add_teardown (G_TYPE_LIST_STORE, empty_store);
      gc_registry_add_dismantler (G_TYPE_LIST_STORE, dismantle_store);
    }
  gc_registry_add_tracer (G_TYPE_SIMPLE_ACTION_GROUP, trace_actions, NULL, NULL);
  gc_registry_add_teardown (G_TYPE_SIMPLE_ACTION_GROUP, empty_actions);
  action_object_index = probe_action_object ();
  if (action_object_index > 0)
    gc_registry_add_tracer (G_TYPE_PROPERTY_ACTION, trace_property_action, NULL, NULL);
  gc_registry_add_tracer (G_TYPE_MENU, trace_menu, NULL, NULL);
  gc_registry_add_tracer (G_TYPE_MENU_ITEM, trace_menu_item, NULL, NULL);
}
