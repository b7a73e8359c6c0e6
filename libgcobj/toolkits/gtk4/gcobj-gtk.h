#pragma once

#include <gcobj.h>
#include <gtk/gtk.h>

#if GTK_MAJOR_VERSION != 4
#error "<gcobj-gtk.h> is for GTK 4. With GTK 3, include <gcobj-gtk3.h> and call gc_gtk3_init()."
#endif

G_BEGIN_DECLS

GCOBJ_AVAILABLE_IN_ALL
void gc_gtk_init (void);

G_END_DECLS
