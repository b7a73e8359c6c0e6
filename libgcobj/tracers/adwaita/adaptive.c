/* What adapts to its size: breakpoints, layouts and dialogs. */
#include "tracers/adwaita/adwaita.h"

static gpointer
build_breakpoint (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_breakpoint_bin_add_breakpoint", "AdwBreakpoint");
}

/* A setter keeps the value that it sets, and the one that it puts back. */
static gpointer
new_breakpoint (GcProbe *probe, GListModel *applied, GListModel *original)
{
  gpointer breakpoint = gc_sample_new_named ("AdwBreakpoint");
  gpointer object = gc_probe_keep (probe, g_object_new (GTK_TYPE_NO_SELECTION, NULL));
  g_auto (GValue) value = G_VALUE_INIT;

  gtk_no_selection_set_model (object, original);
  g_value_set_object (g_value_init (&value, G_TYPE_LIST_MODEL), applied);
  GC_ADWAITA_CALL (adw_breakpoint_add_setter, void, (gpointer, gpointer, const char *, GValue *) )
  (breakpoint, object, "model", &value);
  return breakpoint;
}

static gpointer
build_applied_value (GcProbe *probe)
{
  return new_breakpoint (probe, gc_probe_sample (probe, G_TYPE_LIST_MODEL), NULL);
}

static gpointer
build_original_value (GcProbe *probe)
{
  return new_breakpoint (probe, NULL, gc_probe_sample (probe, G_TYPE_LIST_MODEL));
}

/* The first layout is the current one too. */
static gpointer
build_layout (GcProbe *probe)
{
  return gc_adwaita_build_container (probe, "adw_multi_layout_view_add_layout", "AdwLayout");
}

static gpointer
build_layout_child (GcProbe *probe)
{
  gpointer view = gc_sample_new_named ("AdwMultiLayoutView");

  GC_ADWAITA_CALL (adw_multi_layout_view_set_child, void, (gpointer, const char *, gpointer))
  (view, "probe", gc_probe_sample (probe, GTK_TYPE_WIDGET));
  return view;
}

/* Until a dialog is first presented, the bin around its child has no parent, and the dialog has its
 * floating reference. A binding that wraps the bin takes that away. */
static gboolean
is_unclaimed (gpointer dialog, gpointer bin)
{
  return g_object_is_floating (bin) && gtk_widget_get_parent (bin) == NULL;
}

const GcRole gc_adwaita_adaptive_roles[] = {
  { "AdwBreakpoint", "applied-value", GC_STEPS (FIELD, VALUES, VALUE), .large_record = 2,
    .build = build_applied_value },
  { "AdwBreakpoint", "original-value", GC_STEPS (FIELD, VALUES, VALUE), .large_record = 2,
    .build = build_original_value },
  { "AdwBreakpointBin", "breakpoint", GC_STEPS (FIELD, LIST), .build = build_breakpoint,
    .is_optional = TRUE },
  { "AdwBreakpointBin", "breakpoint", GC_STEPS (FIELD, POINTERS), .build = build_breakpoint,
    .is_alternative = TRUE, .may_be_lost = TRUE },

  { "AdwLayout", "content" },
  { "AdwMultiLayoutView", "layout", GC_STEPS (FIELD, LIST), .build = build_layout,
    .is_optional = TRUE },
  { "AdwMultiLayoutView", "layout", GC_STEPS (FIELD, POINTERS), .build = build_layout,
    .is_alternative = TRUE },
  { "AdwMultiLayoutView", "current-layout", .build = build_layout },
  { "AdwMultiLayoutView", "slot-child", GC_STEPS (FIELD, VALUES), .build = build_layout_child },

  { "AdwDialog", "content", .part = "AdwBreakpointBin", .owns = is_unclaimed },
  { "AdwDialogHost", .teardown = gc_role_leave_to_owner },
  { NULL },
};
