#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include <glib-object.h>

#include "gc-visibility.h"

G_BEGIN_DECLS

/**
 * GcLinkKind:
 * @GC_LINK_NONE: the first step of a path, which holds nothing
 * @GC_LINK_FIELD: a managed field, or a reference that a tracer has named
 * @GC_LINK_SIGNAL: a handler of the named signal
 * @GC_LINK_ATTRIBUTE: an attribute of a Python object
 * @GC_LINK_ELEMENT: an item of a collection
 * @GC_LINK_KEY: the value under the named key of a map or a dictionary
 *
 * How one step of a [struct@GcObj.RetainingPath] holds the step before it.
 */
typedef enum
{
  GC_LINK_NONE,
  GC_LINK_FIELD,
  GC_LINK_SIGNAL,
  GC_LINK_ATTRIBUTE,
  GC_LINK_ELEMENT,
  GC_LINK_KEY,
} GcLinkKind;

typedef struct _GcRetainingPath GcRetainingPath;

#define GC_TYPE_LINK_KIND (gc_link_kind_get_type ())
#define GC_TYPE_RETAINING_PATH (gc_retaining_path_get_type ())

GCOBJ_AVAILABLE_IN_ALL
GType gc_link_kind_get_type (void);

GCOBJ_AVAILABLE_IN_ALL
GType gc_retaining_path_get_type (void);

GCOBJ_AVAILABLE_IN_ALL
GcRetainingPath *gc_retaining_path_ref (GcRetainingPath *self);

GCOBJ_AVAILABLE_IN_ALL
void gc_retaining_path_unref (GcRetainingPath *self);

GCOBJ_AVAILABLE_IN_ALL
guint gc_retaining_path_get_n_steps (GcRetainingPath *self);

GCOBJ_AVAILABLE_IN_ALL
guint gc_retaining_path_get_n_root_refs (GcRetainingPath *self);

GCOBJ_AVAILABLE_IN_ALL
const char *gc_retaining_path_get_type_name (GcRetainingPath *self, guint step);

GCOBJ_AVAILABLE_IN_ALL
const char *gc_retaining_path_get_label (GcRetainingPath *self, guint step);

GCOBJ_AVAILABLE_IN_ALL
guint64 gc_retaining_path_get_address (GcRetainingPath *self, guint step);

GCOBJ_AVAILABLE_IN_ALL
GcLinkKind
gc_retaining_path_get_link (GcRetainingPath *self, guint step, const char **name, gssize *index);

GCOBJ_AVAILABLE_IN_ALL
char *gc_retaining_path_to_string (GcRetainingPath *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcRetainingPath, gc_retaining_path_unref)

G_END_DECLS
