/* The library for the version of GTK that a test is compiled against. With GTK 3 it adds the few
 * calls of GTK 4 that the tests for both are written in. */
#pragma once

#include <gtk/gtk.h>

#if GTK_MAJOR_VERSION == 4
#include <gcobj-gtk.h>
#else
#include <gcobj-gtk3.h>

#define gc_gtk_init gc_gtk3_init
#define gtk_init() gtk_init (NULL, NULL)
#define gtk_window_new() gtk_window_new (GTK_WINDOW_TOPLEVEL)
#define gtk_window_destroy(window) gtk_widget_destroy (GTK_WIDGET (window))
#define gtk_box_append(box, child) gtk_container_add (GTK_CONTAINER (box), (child))

static inline void
gtk_window_set_child (GtkWindow *window, GtkWidget *child)
{
  if (gtk_bin_get_child (GTK_BIN (window)) != NULL)
    gtk_container_remove (GTK_CONTAINER (window), gtk_bin_get_child (GTK_BIN (window)));
  if (child != NULL)
    {
      gtk_container_add (GTK_CONTAINER (window), child);
      gtk_widget_show_all (child);
    }
}
#endif
