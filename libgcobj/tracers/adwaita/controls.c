/* Rows, toggles, images and animations. */
#include "tracers/adwaita/adwaita.h"

static gpointer
build_combo_row (GcProbe *probe)
{
  return g_object_new (gc_probe_get_owner_type (probe), "model", gc_probe_strings (probe, 0), NULL);
}

static gpointer
build_toggle (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_toggle_group_add", "AdwToggle");
}

static void
ignore_value (double value, gpointer unused)
{
}

static gpointer
build_animation (GcProbe *probe)
{
  gpointer target = GC_ADWAITA_CALL (adw_callback_animation_target_new, gpointer,
                                     (gpointer, gpointer, gpointer)) (ignore_value, NULL, NULL);

  return g_object_new (gc_library_find_type ("AdwTimedAnimation"), "widget",
                       gc_probe_keep (probe, gc_sample_new (GTK_TYPE_WIDGET)), "target",
                       gc_probe_plant (probe, target), NULL);
}

const GcRole gc_adwaita_control_roles[] = {
  { "AdwComboRow", "selection", .build = build_combo_row, .part = "GtkSelectionModel",
    .is_repeated = TRUE },
  { "AdwComboRow", "filter-model", .build = build_combo_row, .part = "GtkFilterListModel",
    .since = 4 },
  { "AdwComboRow", GC_EXPRESSION_ROLE },
  { "AdwComboRow", GC_PROPERTIES, .teardown = gc_role_leave_to_owner },

  { "AdwToggleGroup", "toggle", GC_STEPS (FIELD, POINTERS), .build = build_toggle,
    .teardown = gc_role_leave_to_owner },
  { "AdwToggle", "child", .may_be_lost = TRUE },

  { "AdwAvatar", GC_PROPERTIES },
  { "AdwStatusPage", "paintable" },
  { "AdwStatusPage", .teardown = gc_role_leave_to_owner, .until = 3 },

  /* One that is playing has a reference to itself, which nothing explains. */
  { "AdwAnimation", "target", .build = build_animation },

  { "AdwWindowTitle", .teardown = gc_role_leave_to_owner, .until = 3 },
  { NULL },
};
