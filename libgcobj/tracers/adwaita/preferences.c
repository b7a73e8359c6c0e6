/* The references that a preferences window loses in the first releases of 1.2.
 *
 * Its search model maps each page to the rows of its groups, and never releases the page or group
 * that it is handed. So each one that is in the model now has a reference that nobody owns. Putting
 * it down to the window lets the window go, and leaves the groups behind as plain GTK does.
 */
#include "tracers/adwaita/adwaita.h"

static GcPath search_model_path;

static void
trace_search_model (const GcPath *path, gpointer window, GcPointerFunc func, gpointer user_data)
{
  search_model_path = *path;
  gc_path_follow (path, window, func, user_data);
}

/* Nothing is made or run: whoever flattens a mapped model holds all of its items. */
static void
foreach_item (gpointer model, GcPointerFunc func, gpointer user_data)
{
  for (guint i = 0, n_items = g_list_model_get_n_items (model); i < n_items; i++)
    {
      gpointer item = g_list_model_get_item (model, i);

      g_object_unref (item);
      func (item, user_data);
    }
}

/* The mapped model that @rows flattens, or NULL if it is not built like that. */
static gpointer
get_map (gpointer rows)
{
  gpointer map = GTK_IS_FLATTEN_LIST_MODEL (rows) ? gtk_flatten_list_model_get_model (rows) : NULL;

  return GTK_IS_MAP_LIST_MODEL (map) ? map : NULL;
}

static void
store (gpointer pointer, gpointer location)
{
  *(gpointer *) location = pointer;
}

static gpointer
get_rows (gpointer window)
{
  gpointer search_model = NULL;

  if (search_model_path.steps[0] != GC_STEP_END)
    gc_path_follow (&search_model_path, window, store, &search_model);
  return search_model != NULL ? gtk_filter_list_model_get_model (search_model) : NULL;
}

typedef struct
{
  GcPointerFunc func;
  gpointer user_data;
} Callback;

static void
report_mapped (gpointer rows, gpointer user_data)
{
  const Callback *callback = user_data;
  gpointer map = get_map (rows);

  if (map != NULL)
    foreach_item (gtk_map_list_model_get_model (map), callback->func, callback->user_data);
}

static void
trace_pages (const GcPath *path, gpointer window, GcPointerFunc func, gpointer user_data)
{
  report_mapped (get_rows (window), &(Callback){ func, user_data });
}

static void
trace_groups (const GcPath *path, gpointer window, GcPointerFunc func, gpointer user_data)
{
  gpointer map = get_map (get_rows (window));

  if (map != NULL)
    foreach_item (map, report_mapped, &(Callback){ func, user_data });
}

static gpointer
new_window (GcProbe *probe, gboolean has_group)
{
  gpointer window = gc_sample_new_named ("AdwPreferencesWindow"), target = NULL;
  g_autoptr (GObject) page = gc_sample_new_named ("AdwPreferencesPage");
  g_autoptr (GObject) group = has_group ? gc_sample_new_named ("AdwPreferencesGroup") : NULL;

  if (has_group)
    GC_ADWAITA_CALL (adw_preferences_page_add, void, (gpointer, gpointer)) (page, group);
  GC_ADWAITA_CALL (adw_preferences_window_add, void, (gpointer, gpointer)) (window, page);
  (has_group ? trace_groups : trace_pages) (NULL, window, store, &target);
  gc_probe_point_at (probe, target);
  return window;
}

static gpointer
build_page (GcProbe *probe)
{
  return new_window (probe, FALSE);
}

static gpointer
build_group (GcProbe *probe)
{
  return new_window (probe, TRUE);
}

const GcRole gc_adwaita_preferences_roles[] = {
  { "AdwPreferencesWindow", "search-model", GC_STEPS (FIELD), .part = "GtkFilterListModel",
    .trace = trace_search_model, .until = 3 },
  { "AdwPreferencesWindow", "lost-page", .build = build_page, .trace = trace_pages, .until = 3,
    .may_be_lost = TRUE, .is_optional = TRUE },
  { "AdwPreferencesWindow", "lost-group", .build = build_group, .trace = trace_groups, .until = 3,
    .may_be_lost = TRUE, .is_optional = TRUE },

  /* The second time that these are disposed, they unparent a child that has been freed. */
  { "AdwPreferencesGroup", .teardown = gc_role_leave_to_owner, .until = 3 },
  { "AdwPreferencesPage", .teardown = gc_role_leave_to_owner, .until = 3 },
  { NULL },
};
