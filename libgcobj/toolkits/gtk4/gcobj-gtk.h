#pragma once

#include <gcobj.h>
#include <gtk/gtk.h>

G_BEGIN_DECLS

GCOBJ_AVAILABLE_IN_ALL
void gc_gtk_init (void);

G_END_DECLS
