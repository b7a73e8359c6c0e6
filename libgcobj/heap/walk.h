/* Reading the heap: its objects, their fields and its sizes. Everything here needs the world
 * stopped, and none of it takes a reference. */
#pragma once

#include <glib-object.h>

#include "heap/memory/space.h"

/* An object without a hold may be in its last unref on another thread. Its class, count and managed
 * fields can be read; anything more, a reference included, has to go through a GWeakRef. */
typedef void (*GcObjectFunc) (GObject *object, gpointer user_data);

/* Every resident and guest that has not been reclaimed, in address order within a page. */
void gc_walk_objects (GcObjectFunc func, gpointer user_data);

typedef enum
{
  GC_REF_MANAGED, /* a resident or a guest: not counted */
  GC_REF_FOREIGN, /* one counted reference */
  GC_REF_STRING,
} GcRefKind;

typedef struct
{
  GcRefKind kind;
  gpointer target;
  const char *name; /* of the field; lives for good */
  gssize index;     /* in the field's backing store, or -1 */
} GcRef;

typedef void (*GcRefFunc) (const GcRef *ref, gpointer user_data);

/* Every managed field, binding slot and store element of @object that is not NULL. */
void gc_walk_refs (GObject *object, GcRefFunc func, gpointer user_data);

/* Whether @object, any GObject, is a resident or a guest. Needs no pause. */
gboolean gc_walk_is_managed (GObject *object);

/* Whether one of the references to @object is the heap's hold. */
gboolean gc_walk_is_held (GObject *object);

/* Whether @object has a foreign object in a field, or once had. */
gboolean gc_walk_has_foreign (GObject *object);

/* Bytes of the instance, its private data and its backing stores; not of its strings. */
gsize gc_walk_size_of (GObject *object);

/* 31 bits that are 0 in a newborn object, and that the collector leaves alone. */
guint32 gc_walk_get_tag (GObject *object);
void gc_walk_set_tag (GObject *object, guint32 tag);

/* Instances of @type and its subtypes. */
gsize gc_walk_count_instances (GType type);
