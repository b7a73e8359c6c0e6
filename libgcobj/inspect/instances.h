/* The live instances of a type and its subtypes, of which GLib keeps no list. It takes no
 * reference and leaves no trace on them: it stands in for two functions of their classes. */
#pragma once

#include <glib-object.h>

typedef struct _GcInstances GcInstances;

typedef struct
{
  GList link; /* in the order of construction */
  GObject *object;
  gpointer klass; /* tells a live object from what is left of one that did not chain up */
  guint64 serial; /* from 1, in the order of construction */
  gpointer data;  /* the tracker's own */
  gboolean is_constructed;
} GcTracked;

/* Once in each binary that links this file. It lists what the calling thread constructs from now
 * on. @on_new, which may be NULL, runs unlocked and returns the instance's data. */
GcInstances *
gc_instances_track (GType type, gpointer (*on_new) (GObject *object), GDestroyNotify free_data);

/* Lists an object that has not been through constructed() since tracking began. On the tracking
 * thread. */
GcTracked *gc_instances_add (GcInstances *instances, GObject *object);

/* The newest serial. On the tracking thread. */
guint64 gc_instances_count_made (GcInstances *instances);

/* While it is locked no instance is freed. Calls nest. */
void gc_instances_lock (GcInstances *instances);
gboolean gc_instances_try_lock (GcInstances *instances);
void gc_instances_unlock (GcInstances *instances);

/* Locked. @address need not be that of an object. */
GcTracked *gc_instances_lookup (GcInstances *instances, gconstpointer address);

/* Locked. The records, the oldest first. */
const GList *gc_instances_list (GcInstances *instances);

/* Has @klass and its subclasses call @function in place of the one at @offset of @klass, which
 * goes to @original. A subclass that overrides it chains up to @function. */
void gc_class_replace (gpointer klass, gsize offset, gpointer function, gpointer original);
