/* What containers hold beside the one reference to each child. */
#include "tracers/gtk3/gtk3.h"

#include "tracers/gtk3/children.h"

#define GADGET "GtkBoxGadget"

static gpointer
build_focus_child (GcProbe *probe)
{
  GtkContainer *box = gc_sample_new (GTK_TYPE_BOX);
  GtkWidget *child = gc_probe_sample (probe, GTK_TYPE_WIDGET);

  gtk_container_add (box, child);
  gtk_container_set_focus_child (box, child);
  return box;
}

GC_DEFINE_ADJUSTMENT_SCENE (build_focus_hadjustment, gtk_container_set_focus_hadjustment)
GC_DEFINE_ADJUSTMENT_SCENE (build_focus_vadjustment, gtk_container_set_focus_vadjustment)

static gpointer
build_check_button (GcProbe *probe)
{
  GtkWidget *button = gtk_check_button_new ();

  gtk_container_add (GTK_CONTAINER (button), gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return button;
}

/* The path leads to a GArray, and through one of its elements to the object that each begins with.
 */
static void
trace_gadget (const GcPath *path, gpointer gadget, GcPointerFunc func, gpointer user_data)
{
  GArray *array = G_STRUCT_MEMBER (GArray *, gadget, path->offsets[0]);
  gsize size = g_array_get_element_size (array);

  if (path->offsets[1] != G_STRUCT_OFFSET (GArray, data) || path->offsets[2] % size != 0)
    return;
  for (guint i = 0; i < array->len; i++)
    func (G_STRUCT_MEMBER (gpointer, array->data, i * size), user_data);
}

static gpointer
build_menu_label (GcProbe *probe)
{
  GtkNotebook *notebook = gc_sample_new (GTK_TYPE_NOTEBOOK);

  gtk_notebook_append_page_menu (notebook, g_object_new (GTK_TYPE_BOX, NULL), NULL,
                                 gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return notebook;
}

/* The field goes on pointing to a label that has been unset, and only the getter knows. */
static void
trace_menu_labels (const GcPath *path, gpointer notebook, GcPointerFunc func, gpointer user_data)
{
  for (int i = gtk_notebook_get_n_pages (notebook); i-- > 0;)
    {
      GtkWidget *label =
          gtk_notebook_get_menu_label (notebook, gtk_notebook_get_nth_page (notebook, i));

      if (label != NULL)
        func (label, user_data);
    }
}

static gpointer
build_proxy_item (GcProbe *probe)
{
  GtkToolItem *item = gtk_tool_item_new ();

  gtk_tool_item_set_proxy_menu_item (item, "probe", gc_probe_sample (probe, GTK_TYPE_MENU_ITEM));
  return item;
}

/* GTK never unparents it. */
static gpointer
build_group_header (GcProbe *probe)
{
  GtkWidget *group = gtk_tool_item_group_new ("");

  gc_children_release_strays (group);
  return group;
}

static gpointer
build_grouped_item (GcProbe *probe)
{
  return g_object_new (GTK_TYPE_TOOL_ITEM_GROUP, "child",
                       gc_probe_sample (probe, GTK_TYPE_TOOL_BUTTON), NULL);
}

static gpointer
build_palette_group (GcProbe *probe)
{
  return g_object_new (GTK_TYPE_TOOL_PALETTE, "child",
                       gc_probe_sample (probe, GTK_TYPE_TOOL_ITEM_GROUP), NULL);
}

const GcRole gc_container_roles[] = {
  { "GtkContainer", "focus-child", .build = build_focus_child },
  { "GtkContainer", "focus-hadjustment", GC_STEPS (QDATA), .qdata = "gtk-hadjustment",
    .build = build_focus_hadjustment },
  { "GtkContainer", "focus-vadjustment", GC_STEPS (QDATA), .qdata = "gtk-vadjustment",
    .build = build_focus_vadjustment },

  { "GtkCheckButton", "gadget", .part = GADGET, .is_minor = TRUE },
  { GADGET, "part", GC_STEPS (FIELD, FIELD, FIELD), .build = build_check_button,
    .trace = trace_gadget },
  { "GtkExpander", "gadget", .part = GADGET, .is_repeated = TRUE },
  { "GtkNotebook", "gadget", .part = GADGET, .is_repeated = TRUE },
  { "GtkNotebook", "menu-label", .build = build_menu_label, .trace = trace_menu_labels },

  { "GtkLayout", "hadjustment" },
  { "GtkLayout", "vadjustment" },
  { "GtkStackSidebar", "stack" },
  { "GtkStackSwitcher", "stack" },

  { "GtkToolItem", "proxy-menu-item", .build = build_proxy_item },
  { "GtkToolButton", "icon-widget" },
  { "GtkToolButton", "label-widget" },
  { "GtkToolItemGroup", "header", .build = build_group_header, .part = "GtkButton" },
  { "GtkToolItemGroup", "item", GC_STEPS (FIELD, LIST, FIELD), .build = build_grouped_item },
  { "GtkToolPalette", "group", GC_STEPS (FIELD, POINTERS, FIELD), .build = build_palette_group },
  { "GtkToolPalette", "hadjustment" },
  { "GtkToolPalette", "vadjustment" },
  { NULL },
};
