/* Action groups, and the menus that observe them.
 *
 * A widget's muxer holds its groups and the muxer of an ancestor, even after that widget has gone.
 * A menu holds a muxer through a tracker, and through an object for each item. So the groups of a
 * page with a menu are explained only if all of these are.
 */
#include "tracers/gtk4/gtk4.h"

#define MUXER "GtkActionMuxer"
#define ITEM_KEY "GtkMenuTrackerItem"

static gpointer
find_muxer (GtkWidget *widget)
{
  g_autoptr (GPtrArray) parts = gc_path_find_parts (
      &(GcPath){ { GC_STEP_FIELD } }, G_OBJECT (widget), GTK_TYPE_WIDGET, g_type_from_name (MUXER));

  return parts->len == 1 ? parts->pdata[0] : NULL;
}

/* The outer widget goes at once, and leaves its muxer to the inner one. */
static gpointer
build_inner_muxer (GcProbe *probe)
{
  g_autoptr (GtkWidget) outer = gc_sample_new (GTK_TYPE_BOX);
  GtkWidget *between = gc_sample_new (GTK_TYPE_BOX), *inner = g_object_new (GTK_TYPE_BOX, NULL);
  GActionMap *group = gc_probe_keep (probe, g_simple_action_group_new ());
  gpointer muxer = find_muxer (gc_sample_insert_action (outer, group));

  gtk_box_append (GTK_BOX (between), inner);
  gtk_box_append (GTK_BOX (outer), between);
  gc_sample_insert_action (inner, group);
  if (muxer != NULL)
    gc_probe_plant (probe, g_object_ref (muxer));
  return between;
}

/* With @attribute set on its only item, or with @link to the planted menu. */
static GMenu *
new_menu (GcProbe *probe, const char *attribute, const char *value, const char *link)
{
  GMenu *menu = gc_probe_keep (probe, g_menu_new ());
  g_autoptr (GMenuItem) item = g_menu_item_new ("Item", link == NULL ? "probe.action" : NULL);

  if (attribute != NULL)
    g_menu_item_set_attribute (item, attribute, "s", value);
  if (link != NULL)
    g_menu_item_set_link (item, link, gc_probe_plant (probe, g_menu_new ()));
  g_menu_append_item (menu, item);
  return menu;
}

static GtkWidget *
new_showing (GcProbe *probe, GType type, GMenu *menu)
{
  GtkWidget *widget = gc_sample_insert_action (gc_sample_new (type),
                                               gc_probe_keep (probe, g_simple_action_group_new ()));

  g_object_set (widget, "menu-model", menu, NULL);
  return widget;
}

/* In the shallow tree of a probe. */
static GtkWidget *
find_descendant (GtkWidget *widget, const char *type_name)
{
  GtkWidget *found = g_str_equal (G_OBJECT_TYPE_NAME (widget), type_name) ? widget : NULL;

  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find_descendant (child, type_name);
  return found;
}

static gpointer
build_item (GcProbe *probe)
{
  return new_showing (probe, GTK_TYPE_POPOVER_MENU, new_menu (probe, NULL, NULL, NULL));
}

static gpointer
build_custom_item (GcProbe *probe)
{
  return new_showing (probe, GTK_TYPE_POPOVER_MENU, new_menu (probe, "custom", "slot", NULL));
}

static gpointer
build_section (GcProbe *probe)
{
  GtkWidget *popover =
      new_showing (probe, GTK_TYPE_POPOVER_MENU, new_menu (probe, NULL, NULL, G_MENU_LINK_SECTION));

  gc_probe_point_at (probe, NULL);
  return popover;
}

static gpointer
build_box_muxer (GcProbe *probe)
{
  GtkWidget *popover = build_item (probe), *box = find_descendant (popover, "GtkMenuSectionBox");

  if (box != NULL)
    gc_probe_point_at (probe, find_muxer (box));
  return popover;
}

/* A tracker keeps an item that can hide in a section of its own. */
static gpointer
build_hiding_item (GcProbe *probe)
{
  GtkWidget *popover = new_showing (probe, GTK_TYPE_POPOVER_MENU,
                                    new_menu (probe, "hidden-when", "action-missing", NULL));
  GtkWidget *button = find_descendant (popover, "GtkModelButton");

  if (button != NULL)
    gc_probe_point_at (probe, g_object_get_data (G_OBJECT (button), ITEM_KEY));
  return popover;
}

static gpointer
build_bar (GcProbe *probe)
{
  GtkWidget *bar = new_showing (probe, GTK_TYPE_POPOVER_MENU_BAR,
                                new_menu (probe, NULL, NULL, G_MENU_LINK_SUBMENU));

  gc_probe_point_at (probe, find_muxer (bar));
  return bar;
}

static gpointer
build_bar_section (GcProbe *probe)
{
  return new_showing (probe, GTK_TYPE_POPOVER_MENU_BAR,
                      new_menu (probe, NULL, NULL, G_MENU_LINK_SECTION));
}

#define TRACKED GC_STEPS (FIELD, FIELD, NESTED_LISTS, FIELD)

const GcRole gc_menu_roles[] = {
  { MUXER, "action-group", GC_STEPS (FIELD, VALUES, FIELD), .build = gc_build_muxer,
    .is_steady = TRUE },
  { MUXER, "parent", .build = build_inner_muxer },

  { "GtkMenuButton", "menu-model" },
  { "GtkPopoverMenu", "menu-model" },
  { "GtkModelButton", "item", GC_STEPS (QDATA), .qdata = ITEM_KEY, .build = build_item,
    .used_with = "GtkMenuTrackerItem" },
  { "GtkGizmo", "item", GC_STEPS (QDATA), .qdata = ITEM_KEY, .build = build_custom_item,
    .used_with = "GtkMenuTrackerItem" },
  { "GtkMenuSectionBox", "item", GC_STEPS (QDATA), .qdata = ITEM_KEY, .build = build_section },
  { "GtkMenuSectionBox", "separator", .qdata = ITEM_KEY, .build = build_section, .part = "GtkBox" },
  { "GtkMenuSectionBox", "observed", GC_STEPS (FIELD, FIELD), .build = build_box_muxer },
  { "GtkMenuSectionBox", "tracked", TRACKED, .build = build_hiding_item },
  { "GtkPopoverMenuBar", "menu-model" },
  { "GtkPopoverMenuBar", "observed", GC_STEPS (FIELD, FIELD), .build = build_bar },
  { "GtkPopoverMenuBar", "tracked", TRACKED, .build = build_bar_section },
  { "GtkPopoverMenuBarItem", "item", .build = build_bar, .part = "GtkMenuTrackerItem" },
  { "GtkMenuTrackerItem", "observed", .build = build_item, .part = MUXER },
  { "GtkMenuTrackerItem", "menu-item", .build = build_item, .part = "GMenuItem" },
  { NULL },
};
