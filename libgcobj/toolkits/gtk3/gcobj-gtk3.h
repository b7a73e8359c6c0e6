#pragma once

#include <gcobj.h>
#include <gtk/gtk.h>

#if GTK_MAJOR_VERSION != 3
#error "<gcobj-gtk3.h> is for GTK 3. With GTK 4, include <gcobj-gtk.h> and call gc_gtk_init()."
#endif

G_BEGIN_DECLS

GCOBJ_AVAILABLE_IN_ALL
void gc_gtk3_init (void);

G_END_DECLS
