#pragma once

#include "gc-array.h"
#include "collections/collection.h"

struct _GcArray
{
  GcObject parent_instance;

  GcStore *store; /* `length` items, then zeros */
  GType item_type;
  guint stamp; /* counts the changes, so that one made by a callback is noticed */
};

/* Ends a change, after gc_world_leave(). Runs user code, which may drop the array. */
void gc_array_changed (GcArray *array, guint position, guint n_removed, guint n_added);
