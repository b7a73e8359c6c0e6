#include "gcobj-gtk.h"

#include "inspect/capture.h"
#include "toolkits/init.h"
#include "tracers/adwaita/adwaita.h"
#include "tracers/gtk4/gtk4.h"
#include "tracers/sourceview/sourceview.h"
#include "tracers/vte/vte.h"
#include "tracers/webkit/webkit.h"

void
gc_toolkit_register_libraries (void)
{
  gc_gtk4_tracers_init ();
  gc_library_register (&gc_adwaita_library);
  gc_library_register (&gc_sourceview_library);
  gc_library_register (&gc_vte_gtk4_library);
  gc_library_register (&gc_webkit_library);
  gc_capture_set_toolkit_root (G_OBJECT (gtk_window_get_toplevels ()));
}

/**
 * gc_gtk_init:
 *
 * Lets the collector see through GTK's objects, and fits its work between frames.
 *
 * Call it on GTK's thread, before or after `gtk_init()`, and before making the widgets that it
 * should see through. Further calls do nothing. In a program that uses GTK 3 it only logs a
 * critical.
 */
void
gc_gtk_init (void)
{
  gc_toolkit_init ();
}
