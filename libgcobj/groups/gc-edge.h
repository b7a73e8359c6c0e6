#pragma once

#if !defined(GCOBJ_INSIDE) && !defined(GCOBJ_COMPILATION)
#error "Only <gcobj.h> can be included directly."
#endif

#include "gc-object.h"

G_BEGIN_DECLS

typedef struct _GcEdge GcEdge;

/**
 * GcCutFunc: (skip)
 * @owner: the owner of the edge, which has been found dead
 *
 * Makes @owner free a [struct@GcObj.Edge], for instance by unsetting the callback whose data it is.
 */
typedef void (*GcCutFunc) (GObject *owner);

GCOBJ_AVAILABLE_IN_ALL
GcEdge *gc_edge_new (gpointer owner, const char *name, gpointer target, GcCutFunc cut);

GCOBJ_AVAILABLE_IN_ALL
gpointer gc_edge_get_target (GcEdge *edge);

GCOBJ_AVAILABLE_IN_ALL
void gc_edge_free (gpointer edge);

GCOBJ_AVAILABLE_IN_ALL
gulong gc_signal_connect (gpointer instance,
                          const char *detailed_signal,
                          GCallback callback,
                          gpointer data,
                          GConnectFlags flags);

GCOBJ_AVAILABLE_IN_ALL
GBinding *gc_bind_property (gpointer source,
                            const char *source_property,
                            gpointer target,
                            const char *target_property,
                            GBindingFlags flags,
                            GBindingTransformFunc transform_to,
                            GBindingTransformFunc transform_from,
                            gpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GcEdge, gc_edge_free)

G_END_DECLS
