/* A captured graph with its holders as further edges, which can be followed both ways. */
#pragma once

#include "inspect/address-map.h"
#include "inspect/heap-graph.h"
#include "leaks/observations.h"

/* What kind of reference an arc is, as far as blame goes. */
typedef enum
{
  GC_ARC_PLAIN,
  GC_ARC_ITEM,     /* of a container, and the only one of its kind there */
  GC_ARC_PILE,     /* of a container that has more like it */
  GC_ARC_CALLBACK, /* a handler, a source, or anything else that was registered */
} GcArcKind;

typedef struct
{
  guint32 from; /* GC_NO_HEAP_NODE for a holder that nothing owns */
  guint32 to;
  GcArcKind kind;
  GcLink link;
  const GcHolder *holder; /* nullable */
} GcWebArc;

typedef struct
{
  const GcObservations *observed;
  const GcHeapGraph *graph;
  GcAddressMap map;
  guint32 n_nodes;
  const GcTracked **tracked; /* for each node, or NULL */
  guint32 *objects;          /* for each node, what gc_web_unwrap() returns */
  GArray *arcs;              /* by their source, and those without one last */
  guint32 *first_out;        /* for each node and two more */
  guint32 *first_in;
  const GcWebArc **ins;
} GcWeb;

/* @graph must last, and get no more holders. */
GcWeb *gc_web_new (const GcHeapGraph *graph, const GcObservations *observed);
void gc_web_free (GcWeb *web);

/* The arcs from @node. Those from web->n_nodes are the ones without a source. */
#define GC_WEB_FOREACH_ARC(arc, web, node)                                                         \
  for (const GcWebArc *arc = (GcWebArc *) (web)->arcs->data + (web)->first_out[node],              \
                      *end_ = (GcWebArc *) (web)->arcs->data + (web)->first_out[(node) + 1];       \
       arc < end_; arc++)

static inline const GcWebArc *const *
gc_web_get_ins (const GcWeb *web, guint32 node, guint *n_arcs)
{
  *n_arcs = web->first_in[node + 1] - web->first_in[node];
  return web->ins + web->first_in[node];
}

/* NULL unless @node is a GObject of @type. */
GObject *gc_web_get_object (const GcWeb *web, guint32 node, GType type);

/* GC_NO_HEAP_NODE unless @node is a widget that another owns as its child. */
guint32 gc_web_get_parent (const GcWeb *web, guint32 node);

/* The GObject that the Python object @node wraps, or else @node. */
guint32 gc_web_unwrap (const GcWeb *web, guint32 node);

gboolean gc_web_is_python (const GcWeb *web, guint32 node);
gboolean gc_web_has_type (const GcWeb *web, guint32 node, const char *name);

/* NULL if @node is not tracked. */
const GcTracked *gc_web_get_tracked (const GcWeb *web, guint32 node);

/* Never NULL. */
const GcHistory *gc_web_get_history (const GcWeb *web, guint32 node);

/* The call that made @holder's reference. */
gboolean gc_holder_find_note (const GcHolder *holder, const GcObservations *observed, GcNote *note);
