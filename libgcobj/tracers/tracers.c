#include "tracers/tracers.h"

#include "tracers/gio/gio.h"

void
gc_tracers_init (void)
{
  gc_gio_init ();
}
