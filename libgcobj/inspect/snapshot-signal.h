/* GCOBJ_SNAPSHOT: a snapshot whenever the process gets a signal. */
#pragma once

#include <glib.h>

void gc_snapshot_signal_init (void);

/* Makes @context serve the signal, while it is the heap's. */
void gc_snapshot_signal_attach (GMainContext *context);
