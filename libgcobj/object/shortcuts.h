/* Two private structures of GLib that save time. Each is confirmed on the running version, and
 * where it is not, the library takes the long way. */
#pragma once

#include <glib-object.h>

/* Once, from a class's initialization. */
void gc_shortcuts_check (void);

/* From class_init. Lets GLib find @pspec, which is installed, by the address of its name. It does
 * that by itself only for a class that installs all its properties in one call. */
void gc_shortcuts_index_property (GObjectClass *klass, GParamSpec *pspec);

/* From the dispose of a last unref: whether @object has no qdata but the frozen notification queue.
 * FALSE leaves it open. */
gboolean gc_shortcuts_has_only_notify_queue (GObject *object);
