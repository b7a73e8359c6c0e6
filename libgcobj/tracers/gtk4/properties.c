/* The types whose other references follow from their properties, and layout managers. */
#include "tracers/gtk4/gtk4.h"

static gpointer
build_layout_child (GcProbe *probe)
{
  GtkWidget *grid = gc_sample_new (GTK_TYPE_GRID), *child = g_object_new (GTK_TYPE_BOX, NULL);
  GtkLayoutManager *manager = gtk_widget_get_layout_manager (grid);

  gtk_grid_attach (GTK_GRID (grid), child, 0, 0, 1, 1);
  gc_probe_point_at (probe, gtk_layout_manager_get_layout_child (manager, child));
  return grid;
}

static gpointer
build_guide (GcProbe *probe)
{
  GtkConstraintLayout *layout = gc_sample_new (GTK_TYPE_CONSTRAINT_LAYOUT);

  gtk_constraint_layout_add_guide (
      layout, g_object_ref (gc_probe_plant (probe, gtk_constraint_guide_new ())));
  return layout;
}

static gpointer
build_constraint (GcProbe *probe)
{
  GtkConstraintLayout *layout = gc_sample_new (GTK_TYPE_CONSTRAINT_LAYOUT);
  GtkConstraint *constraint = gtk_constraint_new_constant (NULL, GTK_CONSTRAINT_ATTRIBUTE_WIDTH,
                                                           GTK_CONSTRAINT_RELATION_GE, 0, 1);

  gtk_constraint_layout_add_constraint (layout, g_object_ref (gc_probe_plant (probe, constraint)));
  return layout;
}

static gpointer
build_alternative (GcProbe *probe, gboolean is_first)
{
  GtkShortcutTrigger *planted = g_object_ref (gc_probe_sample (probe, GTK_TYPE_SHORTCUT_TRIGGER));
  GtkShortcutTrigger *other = gc_sample_new (GTK_TYPE_SHORTCUT_TRIGGER);

  return gtk_alternative_trigger_new (is_first ? planted : other, is_first ? other : planted);
}

static gpointer
build_first (GcProbe *probe)
{
  return build_alternative (probe, TRUE);
}

static gpointer
build_second (GcProbe *probe)
{
  return build_alternative (probe, FALSE);
}

static gpointer
build_file_filters (GcProbe *probe)
{
  return g_object_new (gc_probe_get_owner_type (probe), "filters",
                       gc_probe_plant (probe, g_list_store_new (GTK_TYPE_FILE_FILTER)), NULL);
}

typedef struct
{
  GMenuModel *model;
  gulong handler;
} JoinedMenu;

/* The planted menu comes after the entry's own, so the path shows how large an element is. */
static void
trace_joined (const GcPath *path, gpointer joined, GcPointerFunc func, gpointer user_data)
{
  const GArray *menus = G_STRUCT_MEMBER (GArray *, joined, path->offsets[0]);

  if (menus != NULL && path->offsets[1] == 0 && path->offsets[2] == sizeof (JoinedMenu))
    for (guint i = 0; i < menus->len; i++)
      func (g_array_index (menus, JoinedMenu, i).model, user_data);
}

static gboolean
is_its_icon (gpointer image, gpointer word)
{
  return word == gtk_image_get_gicon (image);
}

const GcRole gc_property_roles[] = {
  { "GtkWidget", "cursor", .is_minor = TRUE, .used_with = "GdkCursor" },
  { "GtkLayoutManager", "layout-child", GC_STEPS (FIELD, VALUES), .build = build_layout_child,
    .is_minor = TRUE, .used_with = "GtkLayoutChild" },
  { "GtkConstraintLayout", "guide", GC_STEPS (FIELD, KEYS), .build = build_guide },
  { "GtkConstraintLayout", "constraint", GC_STEPS (FIELD, KEYS), .build = build_constraint },
  { "GtkAlternativeTrigger", "first", .build = build_first },
  { "GtkAlternativeTrigger", "second", .build = build_second },
  { "GtkImage", "gicon", GC_STEPS (FIELD, FIELD, FIELD), .via = "GtkIconHelper",
    .owns = is_its_icon },
  { "GtkJoinedMenu", "menu", GC_STEPS (FIELD, FIELD, FIELD), .host = "GtkPasswordEntry",
    .property = "extra-menu", .trace = trace_joined },

  /* Its setter for this one looks at the other, and complains if that is not set. */
  { "GtkCellRendererPixbuf", GC_PROPERTIES, .except = "pixbuf-expander-closed" },
  { "GtkColorDialogButton", GC_PROPERTIES },
  { "GtkFileDialog", "filters", .build = build_file_filters },
  { "GtkFileDialog", GC_PROPERTIES },
  { "GtkFontDialog", GC_PROPERTIES },
  { "GtkFontDialogButton", GC_PROPERTIES },
  { "GtkLockButton", GC_PROPERTIES },
  { "GtkPasswordEntry", GC_PROPERTIES },
  { "GtkPrintOperation", GC_PROPERTIES },
  { "GtkShortcutsGroup", GC_PROPERTIES },
  { "GtkShortcutsShortcut", GC_PROPERTIES },
  { NULL },
};
