/* The containers that show one child at a time, and the widgets that switch between those. */
#include "tracers/adwaita/adwaita.h"

const GcAdwaitaStack gc_adwaita_stacks[] = {
  { "AdwLeaflet", "adw_leaflet_get_page" },
  { "AdwSqueezer", "adw_squeezer_get_page" },
  { "AdwViewStack", "adw_view_stack_get_page" },
  { NULL },
};

static gpointer
new_paged (GcProbe *probe, const char *type, const char *add)
{
  gpointer (*add_child) (gpointer, gpointer) = gc_library_find (&gc_adwaita_library, add);
  gpointer container = gc_sample_new_named (type);

  gc_probe_point_at (probe, add_child (container, g_object_new (GTK_TYPE_BOX, NULL)));
  return container;
}

static gpointer
build_stack (GcProbe *probe)
{
  return new_paged (probe, "AdwViewStack", "adw_view_stack_add");
}

static gpointer
build_squeezer (GcProbe *probe)
{
  return new_paged (probe, "AdwSqueezer", "adw_squeezer_add");
}

static gpointer
build_leaflet (GcProbe *probe)
{
  return new_paged (probe, "AdwLeaflet", "adw_leaflet_append");
}

static gpointer
build_switcher (GcProbe *probe)
{
  return g_object_new (gc_probe_get_owner_type (probe), "stack",
                       gc_probe_keep (probe, build_stack (probe)), NULL);
}

/* An indicator releases a binding that it does not own, and that goes when the carousel is
 * disposed. So where the two are on a cycle, the indicator lets go. */
static gboolean
forget_carousel (GObject *indicator)
{
  g_object_set (indicator, "carousel", NULL, NULL);
  return TRUE;
}

#define SWITCHER_PAGES "pages", .build = build_switcher, .part = "AdwViewStackPages"
#define SWITCHER_PAGE "page", GC_STEPS (FIELD, KEYS), .build = build_switcher

const GcRole gc_adwaita_stack_roles[] = {
  { "AdwViewStack", "page", GC_STEPS (FIELD, LIST), .build = build_stack, .is_optional = TRUE },
  { "AdwViewStack", "page", GC_STEPS (FIELD, POINTERS), .build = build_stack,
    .is_alternative = TRUE },
  { "AdwViewStackPage", "child" },
  { "AdwViewSwitcher", "stack" },
  { "AdwViewSwitcher", SWITCHER_PAGES },
  { "AdwViewSwitcher", SWITCHER_PAGE },
  { "AdwViewSwitcherBar", SWITCHER_PAGES },
  { "AdwViewSwitcherBar", .teardown = gc_role_leave_to_owner },
  { "AdwViewSwitcherTitle", SWITCHER_PAGES, .may_be_lost = TRUE },
  { "AdwViewSwitcherTitle", .teardown = gc_role_leave_to_owner },

  /* These two take a second reference to the model, and never release it. */
  { "AdwInlineViewSwitcher", "stack" },
  { "AdwInlineViewSwitcher", SWITCHER_PAGES },
  { "AdwInlineViewSwitcher", SWITCHER_PAGES, .is_second = TRUE, .may_be_lost = TRUE,
    .is_optional = TRUE },
  { "AdwInlineViewSwitcher", SWITCHER_PAGE },
  { "AdwViewSwitcherSidebar", "stack" },
  { "AdwViewSwitcherSidebar", SWITCHER_PAGES },
  { "AdwViewSwitcherSidebar", SWITCHER_PAGES, .is_second = TRUE, .may_be_lost = TRUE,
    .is_optional = TRUE },
  { "AdwViewSwitcherSidebar", SWITCHER_PAGE },

  { "AdwNavigationView", "navigation-stack", .part = "GListStore" },
  { "AdwNavigationView", .teardown = gc_role_leave_to_owner },
  { "AdwLeaflet", "page", GC_STEPS (FIELD, LIST), .build = build_leaflet, .has_alias = TRUE },
  { "AdwLeafletPage", "child" },
  { "AdwSqueezer", "page", GC_STEPS (FIELD, LIST), .build = build_squeezer },
  { "AdwSqueezerPage", "child" },

  { "AdwCarousel", .teardown = gc_role_leave_to_owner },
  { "AdwCarouselIndicatorDots", "carousel", .teardown = forget_carousel },
  { "AdwCarouselIndicatorLines", "carousel", .teardown = forget_carousel },
  { NULL },
};
