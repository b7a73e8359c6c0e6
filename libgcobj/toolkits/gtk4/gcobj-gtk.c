#include "gcobj-gtk.h"

#include "toolkits/closed-widgets.h"
#include "toolkits/frame-clock.h"
#include "toolkits/overrides.h"
#include "toolkits/inspection.h"
#include "toolkits/version.h"
#include "toolkits/gtk4/teardown.h"
#include "tracers/adwaita/adwaita.h"
#include "tracers/gtk4/gtk4.h"
#include "tracers/sourceview/sourceview.h"
#include "tracers/vte/vte.h"
#include "tracers/webkit/webkit.h"
#include "inspect/capture.h"

static gboolean is_collecting;

gboolean
gc_toolkit_start_tracers (void)
{
  static gboolean is_tracing;

  if (!is_tracing)
    {
      is_tracing = TRUE;
      gc_gtk4_tracers_init ();
      gc_library_register (&gc_adwaita_library);
      gc_library_register (&gc_sourceview_library);
      gc_library_register (&gc_vte_gtk4_library);
      gc_library_register (&gc_webkit_library);
      gc_capture_set_toolkit_root (G_OBJECT (gtk_window_get_toplevels ()));
    }
  return is_collecting;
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
  if (is_collecting || !gc_toolkit_check_version ())
    return;
  is_collecting = TRUE;

  gc_toolkit_check_overrides ();
  gc_toolkit_start_tracers ();
  gc_gtk4_teardown_init ();
  gc_adwaita_teardown_init ();
  gc_closed_widgets_init ();
  gc_frame_clock_init ();
  gc_capture_track_widgets (GTK_TYPE_WIDGET);
}
