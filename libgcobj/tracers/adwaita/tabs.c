/* Tab views, and the widgets that list their pages. */
#include "tracers/adwaita/adwaita.h"

static gpointer
build_tab (GcProbe *probe)
{
  gpointer view = gc_probe_keep (probe, gc_sample_new_named ("AdwTabView"));
  gpointer page = GC_ADWAITA_CALL (adw_tab_view_append, gpointer,
                                   (gpointer, gpointer)) (view, g_object_new (GTK_TYPE_BOX, NULL));

  gc_probe_point_at (probe, page);
  return g_object_new (gc_probe_get_owner_type (probe), "view", view, "page", page, NULL);
}

const GcRole gc_adwaita_tab_roles[] = {
  { "AdwTabView", "pages", .part = "GListStore" },
  { "AdwTabView", GC_PROPERTIES },
  /* A view needs a page's bin in order to remove it. */
  { "AdwTabPage", "bin", .part = "AdwBin", .since = 3, .teardown = gc_role_leave_to_owner },
  { "AdwTabPage", GC_PROPERTIES },

  { "AdwTabBar", "view" },
  { "AdwTabBar", .teardown = gc_role_leave_to_owner, .until = 3 },
  { "AdwTab", "page", .build = build_tab },
  { "AdwTabButton", "view" },
  { "AdwTabOverview", "view" },
  { "AdwTabThumbnail", "page", .build = build_tab },
  { NULL },
};
