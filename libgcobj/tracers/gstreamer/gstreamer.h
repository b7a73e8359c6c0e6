/* Tracers for GStreamer 1.x, whose objects any thread may change at any time.
 *
 * They read under GStreamer's own locks, and report while they hold them, so that a target is
 * pinned before it can go. They never wait for a lock: what is locked is in use, and stays.
 */
#pragma once

#include "groups/bridge.h"

void gc_gstreamer_init (void);

/* The rest is for this folder. */

/* Each registers what it can confirm for @type, which has come into use. */
void gc_gst_register_elements (GType type);
void gc_gst_register_pads (GType type);
void gc_gst_register_bus (GType type);
void gc_gst_register_app_sink (GType type);
void gc_gst_register_app_source (GType type);
void gc_gst_register_player (GType type);

/* Locks an element if it is in the NULL state and stays there, and returns whether it has. */
gboolean gc_gst_element_lock_if_stopped (gpointer object);
void gc_gst_element_unlock (gpointer object);

void gc_gst_visit (GcVisitor *visitor, const char *name, gpointer target);
