/* A path leads from an object to the pointers that another library keeps in one of its private
 * fields.
 *
 * Its getters will not do for a tracer: many make their result on first use, some can be
 * overridden, and much has none. So we know only the steps of a path, and find its offsets on the
 * running version by searching a probe instance for an object that was planted there.
 */
#pragma once

#include <glib-object.h>

#include "heap/base/export.h"

#define GC_PATH_MAX_STEPS 5

/* Each step takes a pointer to any number of others. */
typedef enum
{
  GC_STEP_END,
  GC_STEP_FIELD,        /* the pointer at an offset */
  GC_STEP_VALUE,        /* the object, if any, in the GValue at an offset */
  GC_STEP_ARRAY,        /* the pointers between the two at an offset, as in GTK's own arrays */
  GC_STEP_QDATA,        /* the object's qdata */
  GC_STEP_POINTERS,     /* of a GPtrArray */
  GC_STEP_LIST,         /* the data of a GList or GSList */
  GC_STEP_KEYS,         /* of a GHashTable */
  GC_STEP_VALUES,       /* of a GHashTable */
  GC_STEP_SEQUENCE,     /* the data of a GSequence */
  GC_STEP_TREE,         /* the records of one of GTK's red-black trees */
  GC_STEP_NESTED_TREES, /* a record, and those in the tree at an offset, to any depth */
  GC_STEP_NESTED_LISTS, /* the same for a list */
} GcStep;

typedef struct
{
  guint8 steps[GC_PATH_MAX_STEPS + 1];
  int offsets[GC_PATH_MAX_STEPS];
  GQuark quark;
  guint8 large_record; /* for a search: this many steps lead to a struct of many fields */
} GcPath;

/* What the library takes a red-black tree to look like. A search reads one through gc_peek(), and
 * finds no path if it is something else. */
typedef struct _GcTreeNode GcTreeNode;

struct _GcTreeNode
{
  gsize flags;
  GcTreeNode *left;
  GcTreeNode *right;
  gpointer parent;
  /* The record follows. */
};

typedef struct
{
  gsize header[6];
  GcTreeNode *root;
} GcTree;

/* Much cheaper than a look-up. The low bits of the field are flags. */
static inline gboolean
gc_has_qdata (GObject *object)
{
  return GPOINTER_TO_SIZE (g_atomic_pointer_get (&object->qdata)) >= 8;
}

typedef void (*GcPointerFunc) (gpointer pointer, gpointer user_data);

/* Calls @func for each pointer at the end of @path but NULL. Changes nothing. */
GC_PRIVATE_EXPORT void
gc_path_follow (const GcPath *path, gpointer object, GcPointerFunc func, gpointer user_data);

/* The same for fields that may point to freed memory, and only for the objects at the end. */
void gc_path_follow_carefully (const GcPath *path,
                               gpointer object,
                               GcPointerFunc func,
                               gpointer user_data);

/* The paths with the steps and quark of @shape that lead to @target, and to nothing but instances
 * of its type. The first offset is among the fields that @type itself adds to @object. With @via,
 * the first step leads to an instance of the type of that name. */
GArray *
gc_path_search (const GcPath *shape, GObject *object, GType type, const char *via, GObject *target);

/* The instances of @part_type and its subtypes that such paths lead to. */
GC_PRIVATE_EXPORT GPtrArray *
gc_path_find_parts (const GcPath *shape, GObject *object, GType type, GType part_type);
