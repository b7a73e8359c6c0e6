/* Toasts, shown and queued. */
#include "tracers/adwaita/adwaita.h"

static guint (*get_timeout) (gpointer toast);
static guint n_own_listeners; /* those that libadwaita gives a toast in an overlay */

/* GLib finds only the first handler that matches. */
static guint
count_listeners (gpointer toast)
{
  gulong first = g_signal_handler_find (toast, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_UNBLOCKED,
                                        g_signal_lookup ("dismissed", G_OBJECT_TYPE (toast)), 0,
                                        NULL, NULL, NULL);
  guint n_others;

  if (first == 0)
    return 0;

  g_signal_handler_block (toast, first);
  n_others = count_listeners (toast);
  g_signal_handler_unblock (toast, first);
  return 1 + n_others;
}

/* With toasts before and after the planted one: the first is shown, and the rest are queued. */
static gpointer
new_overlay (GcProbe *probe, guint position, guint n_toasts)
{
  gpointer overlay = gc_sample_new_named ("AdwToastOverlay");

  get_timeout = gc_library_find (&gc_adwaita_library, "adw_toast_get_timeout");
  for (guint i = 0; i < n_toasts; i++)
    {
      gpointer toast = gc_sample_new_named ("AdwToast");

      if (i == position)
        g_object_ref (gc_probe_plant (probe, toast));
      GC_ADWAITA_CALL (adw_toast_overlay_add_toast, void, (gpointer, gpointer)) (overlay, toast);
      n_own_listeners = count_listeners (toast);
    }
  return overlay;
}

static gpointer
build_shown (GcProbe *probe)
{
  return new_overlay (probe, 0, 1);
}

/* In front of another, so that the tail of the queue does not lead to it. */
static gpointer
build_queued (GcProbe *probe)
{
  return new_overlay (probe, 1, 3);
}

/* A toast times out in a page that has been closed too, and its "dismissed" handler may then commit
 * what the toast offered to undo. So such a toast is a root until that has happened. */
static gboolean
is_unawaited (gpointer overlay, gpointer toast)
{
  return get_timeout (toast) == 0 || count_listeners (toast) <= n_own_listeners;
}

static gboolean
shows_toast_for_good (gpointer overlay)
{
  GtkWidget *widget = gtk_widget_get_last_child (overlay);
  g_autoptr (GObject) toast = NULL;

  if (widget != NULL && g_str_equal (G_OBJECT_TYPE_NAME (widget), "AdwToastWidget"))
    g_object_get (widget, "toast", &toast, NULL);
  return toast != NULL && get_timeout (toast) == 0;
}

static gboolean
is_unawaited_in_queue (gpointer overlay, gpointer toast)
{
  return is_unawaited (overlay, toast) || shows_toast_for_good (overlay);
}

const GcRole gc_adwaita_toast_roles[] = {
  { "AdwToast", GC_PROPERTIES },
  { "AdwToastWidget", "toast" },
  { "AdwToastOverlay", "toast", GC_STEPS (FIELD, FIELD), .build = build_shown, .owns = is_unawaited,
    .used_with = "AdwToast" },
  { "AdwToastOverlay", "queued-toast", GC_STEPS (FIELD, FIELD, LIST, FIELD), .build = build_queued,
    .owns = is_unawaited_in_queue },
  /* Its dispose frees what is in the queue, and leaves it there. */
  { "AdwToastOverlay", .teardown = gc_role_leave_to_owner },
  { NULL },
};
