#include "tracers/tracers.h"

#include "tracers/gio/gio.h"
#include "tracers/gstreamer/gstreamer.h"

void
gc_tracers_init (void)
{
  gc_gio_init ();
  gc_gstreamer_init ();
}
