#include "gtk/gcobj-gtk.h"

#include "gtk/frame-clock.h"

/**
 * gc_gtk_init:
 *
 * Lets the collector see through GTK's objects, and fits its work between frames.
 *
 * Call it on GTK's thread. Further calls do nothing.
 */
void
gc_gtk_init (void)
{
  static gboolean done;

  if (done)
    return;
  done = TRUE;

  gc_frame_clock_init ();
}
