#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include <gio/gio.h>

#include "gc-object.h"

G_BEGIN_DECLS

/**
 * GcCompareFunc:
 * @a: (type GObject) (not nullable): an item
 * @b: (type GObject) (not nullable): another item
 * @user_data: (closure): the data given with the function
 *
 * A `GCompareDataFunc` whose arguments language bindings know to be objects.
 *
 * Returns: less than 0 if @a comes before @b, more than 0 if it comes after, and otherwise 0
 */
typedef int (*GcCompareFunc) (gconstpointer a, gconstpointer b, gpointer user_data);

/**
 * GcEqualFunc:
 * @a: (type GObject) (not nullable): an item
 * @b: (type GObject) (nullable): the object that is searched for
 * @user_data: (closure): the data given with the function
 *
 * A `GEqualFuncFull` whose arguments language bindings know to be objects.
 *
 * Returns: whether @a is a match
 */
typedef gboolean (*GcEqualFunc) (gconstpointer a, gconstpointer b, gpointer user_data);

#define GC_TYPE_ARRAY (gc_array_get_type ())

GCOBJ_AVAILABLE_IN_ALL
G_DECLARE_FINAL_TYPE (GcArray, gc_array, GC, ARRAY, GcObject)

GCOBJ_AVAILABLE_IN_ALL
GcArray *gc_array_new (GType item_type);

GCOBJ_AVAILABLE_IN_ALL
guint gc_array_get_length (GcArray *array);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_array_get (GcArray *array, guint position);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_append (GcArray *array, gpointer item);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_append_take (GcArray *array, gpointer item);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_insert (GcArray *array, guint position, gpointer item);

GCOBJ_AVAILABLE_IN_ALL
guint gc_array_insert_sorted (GcArray *array,
                              gpointer item,
                              GcCompareFunc compare_func,
                              gpointer user_data);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_replace (GcArray *array, guint position, gpointer item);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_remove (GcArray *array, guint position);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_remove_all (GcArray *array);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_splice (
    GcArray *array, guint position, guint n_removals, gpointer *additions, guint n_additions);

GCOBJ_AVAILABLE_IN_ALL
void gc_array_sort (GcArray *array, GcCompareFunc compare_func, gpointer user_data);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_array_find (GcArray *array, gpointer item, guint *position);

GCOBJ_AVAILABLE_IN_ALL
gboolean gc_array_find_with_equal_func (
    GcArray *array, gpointer item, GcEqualFunc equal_func, gpointer user_data, guint *position);

G_END_DECLS
