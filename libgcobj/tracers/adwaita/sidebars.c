/* Sidebars and shortcuts dialogs, whose sections and items are objects apart from their rows. */
#include "tracers/adwaita/adwaita.h"

#define ITEM_KEY "-adw-sidebar-item"

static gpointer
build_section (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_sidebar_append", "AdwSidebarSection");
}

static gpointer
build_item (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_sidebar_section_append", "AdwSidebarItem");
}

static gpointer
build_row (GcProbe *probe)
{
  gpointer sidebar = gc_sample_new_named ("AdwSidebar"),
           section = gc_sample_new_named ("AdwSidebarSection");

  GC_ADWAITA_CALL (adw_sidebar_section_append, void, (gpointer, gpointer))
  (section, g_object_ref (gc_probe_plant (probe, gc_sample_new_named ("AdwSidebarItem"))));
  GC_ADWAITA_CALL (adw_sidebar_append, void, (gpointer, gpointer))
  (sidebar, g_object_ref (gc_probe_keep (probe, section)));
  return sidebar;
}

static gpointer
create_item (gpointer model_item, gpointer unused)
{
  return gc_sample_new_named ("AdwSidebarItem");
}

static gpointer
build_bound_model (GcProbe *probe)
{
  gpointer section = gc_sample_new_named ("AdwSidebarSection");

  GC_ADWAITA_CALL (adw_sidebar_section_bind_model, void,
                   (gpointer, gpointer, gpointer, gpointer, gpointer))
  (section, gc_probe_sample (probe, G_TYPE_LIST_MODEL), create_item, NULL, NULL);
  return section;
}

static gpointer
build_shortcut (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_shortcuts_section_add", "AdwShortcutsItem");
}

const GcRole gc_adwaita_sidebar_roles[] = {
  { "AdwSidebar", "section", GC_STEPS (FIELD, POINTERS), .build = build_section },
  { "AdwSidebar", "sections", .part = "AdwSidebarSections" },
  { "AdwSidebar", "filtered-items", .part = "GtkFilterListModel" },
  { "AdwSidebar", "prefix", .since = 10 },
  { "AdwSidebar", "suffix", .since = 10 },
  { "AdwSidebar", "menu-model", .teardown = gc_role_leave_to_owner },
  { "AdwSidebarItems", "sections", .host = "AdwSidebar", .part = "GtkFlattenListModel" },
  { "AdwSidebarSection", "item", GC_STEPS (FIELD, POINTERS), .build = build_item },
  { "AdwSidebarSection", "model", .build = build_bound_model },
  { "AdwSidebarSection", GC_PROPERTIES, .teardown = gc_role_leave_to_owner },
  { "AdwSidebarItem", GC_PROPERTIES },
  { "GtkListBoxRow", "sidebar-item", GC_STEPS (QDATA), .qdata = ITEM_KEY, .build = build_row,
    .used_with = "AdwSidebar" },

  { "AdwShortcutsDialog", "sections", .part = "GListStore" },
  { "AdwShortcutsDialog", "filtered", .part = "GtkFilterListModel", .is_repeated = TRUE },
  { "AdwShortcutsSection", "item", GC_STEPS (FIELD, POINTERS), .build = build_shortcut },
  { "AdwShortcutRow", "item" },
  { NULL },
};
