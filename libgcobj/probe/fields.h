/* Where the fields of another library's instance lie. */
#pragma once

#include "object/type-sizes.h"

#define GC_NOT_FOUND (-1)

/* The index of the first word of @object that equals @value, or GC_NOT_FOUND. Private structs are
 * not searched. */
gssize gc_instance_find_word (gpointer object, gconstpointer value);
