/* What GcArray and GcMap share. */
#pragma once

#include "object/gc-object-private.h"
#include "heap/store.h"

/* The slow path of gc_collection_accepts(). */
gboolean
gc_collection_check_type (const char *function, const char *role, gpointer object, GType type);

/* Whether @object is an instance of @type. If not, a critical says so of @function's @role. */
static inline gboolean
gc_collection_accepts (const char *function, const char *role, gpointer object, GType type)
{
  if (G_LIKELY (object != NULL && ((GTypeInstance *) object)->g_class != NULL &&
                G_OBJECT_TYPE (object) == type))
    return TRUE;
  return gc_collection_check_type (function, role, object, type);
}

/* The `length` of the store at @home, from any thread. */
static inline guint
gc_collection_get_length (GcStore *const *home)
{
  guint length;

  gc_world_enter ();
  length = *home != NULL ? (*home)->length : 0;
  gc_world_leave ();
  return length;
}

/* Zeroes words that are being removed. The references that they owned go to @released, which is
 * made on first need and drops them when it is freed: after gc_world_leave(), and once the
 * collection is in order, since that runs user code. */
void gc_collection_clear_words (
    gpointer owner, GcStore *store, gsize first, gsize n_words, GPtrArray **released);
