/* No signal is needed for a widget that leaves its window: each survey asks the widgets among its
 * seeds where they are. That also finds a page that was never shown. */
#include "toolkits/closed-widgets.h"

#include <gtk/gtk.h>

#include "groups/bridge.h"
#include "probe/library.h"

#if GTK_MAJOR_VERSION == 4
#include "tracers/adwaita/adwaita.h"
#endif

static gpointer
get_top (GtkWidget *widget)
{
#if GTK_MAJOR_VERSION == 3
  return gtk_widget_get_toplevel (widget);
#else
  return gtk_widget_get_root (widget);
#endif
}

/* GTK keeps a window until it is destroyed, and hides it before that. */
static gboolean
is_open (GObject *widget)
{
  gpointer top = gc_library_get_toolkit () != NULL ? get_top ((GtkWidget *) widget) : NULL;

  return top != NULL && GTK_IS_WINDOW (top) && gtk_widget_get_visible (top);
}

/* GTK does not keep such a dialog, although the user is looking at it. */
static gboolean
is_open_dialog (GObject *dialog)
{
  return gtk_native_dialog_get_visible (GTK_NATIVE_DIALOG (dialog));
}

#if GTK_MAJOR_VERSION == 4

/* A subclass with a dispose of its own may have made children for itself. */
static gboolean
is_plain (GObject *object, GType type)
{
  return G_TYPE_CHECK_INSTANCE_TYPE (object, type) &&
         G_OBJECT_GET_CLASS (object)->dispose == G_OBJECT_CLASS (g_type_class_peek (type))->dispose;
}

static gboolean
holds_what_it_is_given (GObject *owner, GtkWidget *child)
{
  if (GTK_IS_SCROLLED_WINDOW (owner))
    return gtk_scrolled_window_get_child (GTK_SCROLLED_WINDOW (owner)) == child;
  if (is_plain (owner, GTK_TYPE_WINDOW))
    return gtk_window_get_child (GTK_WINDOW (owner)) == child;
  return is_plain (owner, GTK_TYPE_BOX) || is_plain (owner, GTK_TYPE_GRID) ||
         is_plain (owner, GTK_TYPE_FIXED) || GTK_IS_LIST_BOX (owner) || GTK_IS_FLOW_BOX (owner) ||
         GTK_IS_VIEWPORT (owner) || GTK_IS_STACK (owner);
}

static gboolean
is_content (GObject *widget, GObject *owner, gboolean owner_is_known)
{
  return (GObject *) gtk_widget_get_parent (GTK_WIDGET (widget)) == owner &&
         ((owner_is_known && holds_what_it_is_given (owner, GTK_WIDGET (widget))) ||
          gc_adwaita_is_part_of_preferences (widget));
}

#else

/* A container destroys its children, whoever else holds them. */
#define is_content NULL

#endif

void
gc_closed_widgets_init (void)
{
  static const GcClosable widgets = { is_open, is_content };

  gc_register_closable (GTK_TYPE_WIDGET, &widgets);
  gc_register_keeper (GTK_TYPE_NATIVE_DIALOG, is_open_dialog);
}
