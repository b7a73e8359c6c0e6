#include "gc-inspect.h"

#include "inspect/gc-heap-private.h"
#include "inspect/census.h"
#include "inspect/path.h"
#include "inspect/leak-check.h"
#include "inspect/snapshot.h"

G_DEFINE_FLAGS_TYPE (GcSnapshotFlags,
                     gc_snapshot_flags,
                     G_DEFINE_ENUM_VALUE (GC_SNAPSHOT_DEFAULT, "default"),
                     G_DEFINE_ENUM_VALUE (GC_SNAPSHOT_STRINGS, "strings"))

/**
 * gc_heap_find_retaining_path:
 * @heap: the heap
 * @object: (type GObject.Object): any `GObject`
 * @n_own_refs: how many of its references are the caller's, and so not the answer: 1 if the caller
 *   owns the pointer, 0 if it is borrowed
 *
 * Finds out why @object is alive. It collects nothing, and takes time in proportion to the number
 * of objects. Call it on the heap's thread.
 *
 * Returns: (transfer full) (nullable): the shortest chain from a root, or %NULL if only the caller
 *   and garbage refer to @object
 */
GcRetainingPath *
gc_heap_find_retaining_path (GcHeap *heap, gpointer object, guint n_own_refs)
{
  GcPathQuery query = { .target = object, .owned = object, .n_own_refs = n_own_refs };

  g_return_val_if_fail (GC_IS_HEAP (heap), NULL);
  g_return_val_if_fail (G_IS_OBJECT (object), NULL);

  return gc_heap_check_caller (G_STRFUNC) ? gc_path_find (&query) : NULL;
}

/**
 * gc_heap_take_census:
 * @heap: the heap
 *
 * Counts the live objects of each type: every [class@GcObj.Object] that a root leads to, and every
 * other live object that tracers reach from those or from a watched one. Managed strings count as
 * the type `(string)`. It collects nothing. Call it on the heap's thread.
 *
 * Returns: (transfer full): an `a{s(tt)}` that maps the name of each type to its number of
 *   instances and their bytes, with the most bytes first
 */
GVariant *
gc_heap_take_census (GcHeap *heap)
{
  g_return_val_if_fail (GC_IS_HEAP (heap), NULL);

  return gc_heap_check_caller (G_STRFUNC) ? g_variant_ref_sink (gc_census_take ()) : NULL;
}

/**
 * gc_heap_write_snapshot:
 * @heap: the heap
 * @filename: (type filename): the file to write, which should end in `.heapsnapshot`
 * @flags: what to include
 * @error: return location for an error of the domain `G_IO_ERROR`
 *
 * Writes the live objects and their references in the format that Chrome DevTools reads. It
 * collects nothing. Call it on the heap's thread.
 *
 * Only its owner may read the file. If the write fails, no part of it is left, and a file that had
 * the name before is untouched.
 *
 * Returns: whether the file was written
 */
gboolean
gc_heap_write_snapshot (GcHeap *heap, const char *filename, GcSnapshotFlags flags, GError **error)
{
  g_return_val_if_fail (GC_IS_HEAP (heap), FALSE);
  g_return_val_if_fail (filename != NULL, FALSE);
  g_return_val_if_fail ((flags & ~GC_SNAPSHOT_STRINGS) == 0, FALSE);
  g_return_val_if_fail (error == NULL || *error == NULL, FALSE);

  return gc_heap_check_caller (G_STRFUNC) &&
         gc_snapshot_write (filename, (flags & GC_SNAPSHOT_STRINGS) != 0, error);
}

void
gc_assertion_collected (const char *domain,
                        const char *file,
                        int line,
                        const char *func,
                        const char *expression,
                        gpointer object)
{
  g_autofree char *explanation = NULL;
  g_autofree char *message = NULL;

  if (!G_IS_OBJECT (object))
    explanation = g_strdup ("it is not a GObject");
  else if (!gc_heap_check_caller ("gc_assert_collected"))
    explanation = g_strdup ("the heap cannot be collected from here");
  else
    {
      GcLeakCheck *check = gc_leak_check_new (object);

      g_object_unref (object);
      gc_heap_collect (gc_heap_get_default (), GC_COLLECT_FULL);
      explanation = gc_leak_check_explain (check);
      gc_leak_check_free (check);
    }

  if (explanation == NULL)
    return;
  message = g_strdup_printf ("'%s' should be collected:\n%s", expression, explanation);
  g_assertion_message (domain, file, line, func, message);
}
