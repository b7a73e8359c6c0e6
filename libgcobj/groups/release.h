#pragma once

#include <glib-object.h>

/* g_object_unref(), for a reference that an edge or a weak map owned. One such release can lead to
 * the next without end, so past a few levels it is left to the outermost call on the thread. */
void gc_release (GObject *object);
