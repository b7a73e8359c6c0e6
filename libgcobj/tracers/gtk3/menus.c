/* Menus, and the action groups that those made from a model observe.
 *
 * A widget's muxer holds its groups and the muxer of its parent. A menu holds a muxer through a
 * tracker, and through an object for each item.
 */
#include "tracers/gtk3/gtk3.h"

#define MUXER "GtkActionMuxer"
#define ITEM "GtkMenuTrackerItem"

static gpointer
peek_muxer (gpointer widget)
{
  return g_object_get_data (widget, GC_MUXER_KEY);
}

static gpointer
build_inner_muxer (GcProbe *probe)
{
  GtkWidget *outer = gc_probe_keep (probe, gc_sample_new (GTK_TYPE_BOX));
  GtkWidget *inner = gc_sample_new (GTK_TYPE_BOX);

  gtk_container_add (GTK_CONTAINER (outer), inner);
  gtk_widget_insert_action_group (inner, "probe",
                                  gc_probe_keep (probe, g_simple_action_group_new ()));
  gc_probe_point_at (probe, peek_muxer (outer));
  return inner;
}

static gpointer
build_active_item (GcProbe *probe)
{
  GtkWidget *menu = gtk_menu_new ();

  gtk_container_add (GTK_CONTAINER (menu),
                     gc_probe_plant (probe, gtk_menu_item_new_with_label ("Item")));
  gtk_menu_set_active (GTK_MENU (menu), 0);
  return menu;
}

/* A model of one item, which is a section if @section is given. */
static GMenuModel *
new_model (GMenuModel *section)
{
  GMenu *model = g_menu_new ();

  if (section != NULL)
    g_menu_append_section (model, NULL, section);
  else
    g_menu_append (model, "Item", NULL);
  return G_MENU_MODEL (model);
}

static gpointer
build_bar (GcProbe *probe)
{
  return gtk_menu_bar_new_from_model (gc_probe_keep (probe, new_model (NULL)));
}

static gpointer
build_bar_muxer (GcProbe *probe)
{
  GtkWidget *bar = build_bar (probe);

  gc_probe_point_at (probe, peek_muxer (bar));
  return bar;
}

static gpointer
build_bar_section (GcProbe *probe)
{
  GMenuModel *section = gc_probe_plant (probe, g_menu_new ());

  return gtk_menu_bar_new_from_model (gc_probe_keep (probe, new_model (section)));
}

static gpointer
build_popover (GcProbe *probe)
{
  return gtk_popover_new_from_model (NULL, gc_probe_keep (probe, new_model (NULL)));
}

static gpointer
build_popover_section (GcProbe *probe)
{
  GMenuModel *section = gc_probe_keep (probe, g_menu_new ());

  return gtk_popover_new_from_model (NULL, gc_probe_keep (probe, new_model (section)));
}

static gpointer
build_popover_muxer (GcProbe *probe)
{
  GtkWidget *popover = build_popover (probe), *stack = gtk_bin_get_child (GTK_BIN (popover));
  GtkWidget *box =
      GTK_IS_STACK (stack) ? gtk_stack_get_child_by_name (GTK_STACK (stack), "main") : NULL;

  if (box != NULL)
    gc_probe_point_at (probe, peek_muxer (box));
  return popover;
}

static void
find_item (GtkWidget *widget, gpointer probe)
{
  if (GTK_IS_MODEL_BUTTON (widget))
    gc_probe_point_at (probe, g_object_get_data (G_OBJECT (widget), ITEM));
  else if (GTK_IS_CONTAINER (widget))
    gtk_container_foreach (GTK_CONTAINER (widget), find_item, probe);
}

/* A tracker keeps an item that can hide in a section of its own. */
static gpointer
build_hiding_item (GcProbe *probe)
{
  GMenu *model = gc_probe_keep (probe, g_menu_new ());
  g_autoptr (GMenuItem) item = g_menu_item_new ("Item", NULL);
  GtkWidget *popover;

  g_menu_item_set_attribute (item, "hidden-when", "s", "action-disabled");
  g_menu_item_set_detailed_action (item, "probe.action");
  g_menu_append_item (model, item);

  popover = gtk_popover_new (NULL);
  gc_sample_insert_action (popover, gc_probe_keep (probe, g_simple_action_group_new ()));
  gtk_popover_bind_model (GTK_POPOVER (popover), G_MENU_MODEL (model), NULL);
  find_item (popover, probe);
  return popover;
}

#define TRACKED GC_STEPS (FIELD, FIELD, NESTED_LISTS, FIELD), .large_record = 1
#define OBSERVED GC_STEPS (FIELD, FIELD)

const GcRole gc_menu_roles[] = {
  { MUXER, "action-group", GC_STEPS (FIELD, VALUES, FIELD), .build = gc_build_muxer },
  { MUXER, "parent", .build = build_inner_muxer },

  { "GtkMenu", "accel-group" },
  { "GtkMenu", "active-item", .build = build_active_item },
  { "GtkMenuButton", "menu-model" },

  { "GtkMenuItem", "item", GC_STEPS (QDATA), .qdata = ITEM, .build = build_bar, .used_with = ITEM },
  { "GtkModelButton", "item", GC_STEPS (QDATA), .qdata = ITEM, .build = build_popover,
    .used_with = ITEM },
  { ITEM, "observed", .build = build_bar, .part = MUXER },
  { ITEM, "menu-item", .build = build_bar, .part = "GMenuItem" },
  { "GtkMenuShell", "observed", OBSERVED, .build = build_bar_muxer, .used_with = ITEM },
  { "GtkMenuShell", "tracked", TRACKED, .build = build_bar_section },
  { "GtkMenuSectionBox", "item", GC_STEPS (QDATA), .qdata = ITEM, .build = build_popover_section },
  { "GtkMenuSectionBox", "separator", .qdata = ITEM, .build = build_popover_section,
    .part = "GtkWidget" },
  { "GtkMenuSectionBox", "observed", OBSERVED, .build = build_popover_muxer },
  { "GtkMenuSectionBox", "tracked", TRACKED, .build = build_hiding_item },
  { NULL },
};
