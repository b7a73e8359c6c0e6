/* Which widgets a GTK 3 widget is the parent of.
 *
 * gtk_container_forall() will not do for a tracer. A container may implement it in Python, or list
 * widgets that are not its children, or read freed members once it has been destroyed. So the
 * library keeps lists of its own, from GtkWidget::parent-set.
 */
#pragma once

#include <gtk/gtk.h>

#include "probe/path.h"

/* The calling thread is taken for GTK's. */
void gc_children_init (void);

/* Whether no other thread has been seen to use GTK, as a program may under gdk_threads_enter(). */
gboolean gc_children_are_on_one_thread (void);

/* Calls @func for each child that @widget owns a reference to. It must not change any parent. */
void gc_children_foreach (GtkWidget *widget, GcPointerFunc func, gpointer user_data);

/* Has @widget unparent, at the end of its dispose, the children that it has not let go of. They
 * would be left with a pointer to freed memory. */
void gc_children_release_strays (GtkWidget *widget);
