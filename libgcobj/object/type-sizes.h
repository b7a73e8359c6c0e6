/* What GLib tells of the memory of any type's instances. */
#pragma once

#include <glib-object.h>

/* Older versions of GLib do not tell the size of a module's type; then this returns 0. */
static inline gsize
gc_instance_size (GType type)
{
  GTypeQuery query = { 0 };

  g_type_query (type, &query);
  return query.instance_size;
}

/* The offset of the private struct of @type, which ends where that of its parent begins. */
static inline int
gc_instance_private_offset (gpointer instance, GType type)
{
  return (int) ((guintptr) g_type_instance_get_private (instance, type) - (guintptr) instance);
}
