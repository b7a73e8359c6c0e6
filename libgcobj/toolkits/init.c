#include "toolkits/init.h"

#include <gtk/gtk.h>

#include "inspect/capture.h"
#include "toolkits/closed-widgets.h"
#include "toolkits/frame-clock.h"
#include "toolkits/inspection.h"
#include "toolkits/overrides.h"
#include "toolkits/version.h"

static gboolean is_collecting;

gboolean
gc_toolkit_start_tracers (void)
{
  static gboolean is_tracing;

  if (!is_tracing)
    {
      is_tracing = TRUE;
      gc_toolkit_register_libraries ();
    }
  return is_collecting;
}

void
gc_toolkit_init (void)
{
  if (is_collecting || !gc_toolkit_check_version ())
    return;
  is_collecting = TRUE;

  gc_toolkit_check_overrides ();
  gc_toolkit_start_tracers ();
  gc_toolkit_register_teardowns ();
  gc_closed_widgets_init ();
  gc_frame_clock_init ();
  gc_capture_track_widgets (GTK_TYPE_WIDGET);
}
