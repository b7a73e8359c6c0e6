#include "leaks/finder/closed.h"

/* Programs make a few windows ahead of time, in one call to a builder. */
#define MIN_UNSHOWN_WINDOWS 4

static GcWidgetState
classify_window (const GcWeb *web, guint32 node, GObject *window, GHashTable *toplevels)
{
  const GcGtk *gtk = &web->observed->gtk;
  gboolean is_popup = gtk->get_window_type != NULL && gtk->get_window_type (window) != 0;

  if (window == web->observed->last_window)
    return GC_STATE_OPEN;
  if (!g_hash_table_contains (toplevels, window))
    return is_popup ? GC_STATE_UNSHOWN : GC_STATE_DESTROYED;
  return is_popup || gtk->get_visible (window) ? GC_STATE_OPEN : GC_STATE_HIDDEN;
}

static gboolean
are_alike (const GcWeb *web, guint32 a, guint32 b)
{
  return gc_web_get_history (web, a)->made_at == gc_web_get_history (web, b)->made_at &&
         gc_web_get_tracked (web, a)->klass == gc_web_get_tracked (web, b)->klass;
}

/* Each GtkFileChooserButton of GTK 3 makes a dialog as it is constructed. */
static void
spare_dialogs_of_buttons (const GcWeb *web, guint8 *states, const GArray *unshown)
{
  GType button = g_type_from_name ("GtkFileChooserButton");
  g_autoptr (GHashTable) sites = g_hash_table_new (NULL, NULL);

  for (guint32 node = 0; button != G_TYPE_INVALID && node < web->n_nodes; node++)
    if (gc_web_get_object (web, node, button) != NULL)
      g_hash_table_add (sites, (gpointer) gc_web_get_history (web, node)->made_at);

  for (guint i = 0; i < unshown->len; i++)
    {
      guint32 node = g_array_index (unshown, guint32, i);

      if (gc_web_has_type (web, node, "GtkFileChooserDialog") &&
          g_hash_table_contains (sites, gc_web_get_history (web, node)->made_at))
        states[node] = GC_STATE_OPEN;
    }
}

static void
spare_prepared_windows (const GcWeb *web, guint8 *states, const GArray *unshown)
{
  for (guint i = 0; i < unshown->len; i++)
    {
      guint32 node = g_array_index (unshown, guint32, i);
      guint n_alike = 0;

      for (guint j = 0; j < unshown->len && n_alike < MIN_UNSHOWN_WINDOWS; j++)
        n_alike += are_alike (web, node, g_array_index (unshown, guint32, j));
      if (n_alike < MIN_UNSHOWN_WINDOWS)
        states[node] = GC_STATE_OPEN;
    }
}

static void
find_tops (const GcWeb *web, guint32 *tops)
{
  for (guint32 node = 0; node < web->n_nodes; node++)
    if (gc_web_get_object (web, node, web->observed->gtk.widget) == NULL)
      tops[node] = GC_NO_HEAP_NODE;
    else
      {
        guint32 top = node, parent;

        while (top >= node && (parent = gc_web_get_parent (web, top)) != GC_NO_HEAP_NODE)
          top = parent;
        tops[node] = top < node ? tops[top] : top;
      }
}

guint8 *
gc_closed_classify (const GcWeb *web, guint32 *tops)
{
  const GcGtk *gtk = &web->observed->gtk;
  g_autoptr (GList) windows = gtk->list_toplevels ();
  g_autoptr (GHashTable) toplevels = g_hash_table_new (NULL, NULL);
  g_autoptr (GArray) unshown = g_array_new (FALSE, FALSE, sizeof (guint32));
  guint8 *states = g_new0 (guint8, web->n_nodes + 1);

  for (const GList *l = windows; l != NULL; l = l->next)
    g_hash_table_add (toplevels, l->data);

  find_tops (web, tops);
  for (guint32 node = 0; node < web->n_nodes; node++)
    {
      GObject *widget = tops[node] == node ? gc_web_get_object (web, node, gtk->widget) : NULL;
      const GcHistory *history = widget != NULL ? gc_web_get_history (web, node) : NULL;

      /* A menu is neither open nor closed: it is a part of whatever holds it. */
      if (widget == NULL || !history->is_programs ||
          gc_web_get_object (web, node, gtk->menu) != NULL)
        continue;

      /* A test's widget may be in one that is older than the tracking. */
      if (gc_web_get_tracked (web, node)->serial <= web->observed->since ||
          (gtk->get_parent (widget) != NULL && g_str_equal (web->observed->occasion, "test")))
        states[node] = GC_STATE_OPEN;
      else if (G_TYPE_CHECK_INSTANCE_TYPE (widget, gtk->window))
        states[node] = classify_window (web, node, widget, toplevels);
      else
        states[node] = history->was_in_window ? GC_STATE_REMOVED : GC_STATE_UNSHOWN;
      if (states[node] == GC_STATE_HIDDEN && !history->was_shown)
        g_array_append_val (unshown, node);
    }
  spare_prepared_windows (web, states, unshown);
  spare_dialogs_of_buttons (web, states, unshown);
  return states;
}
