/* Where the fields of another library's instance lie. */
#pragma once

#include <glib-object.h>

#define GC_NOT_FOUND (-1)

gsize gc_instance_size (GType type);

/* The offset of the private struct of @type, which ends where that of its parent begins. */
int gc_instance_private_offset (gpointer instance, GType type);

/* The index of the first word of @object that equals @value, or GC_NOT_FOUND. Private structs are
 * not searched. */
gssize gc_instance_find_word (gpointer object, gconstpointer value);
