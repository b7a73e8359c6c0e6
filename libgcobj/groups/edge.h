/* A reference that an object owns through something that no tracer can see into. */
#pragma once

#include "gc-edge.h"
#include "groups/bridge.h"
#include "groups/record.h"

typedef struct
{
  gsize size;
  GcEdgeRole role;
  /* Makes @owner free @edge, or else drops the target. Runs outside any pause or lock. */
  void (*cut) (GcEdge *edge, GObject *owner);
  GDestroyNotify clear; /* may be NULL */
} GcEdgeClass;

struct _GcEdge
{
  GList link; /* in the owner's record */
  const GcEdgeClass *klass;
  GcRecord *owner;
  const char *name; /* interned */
  GObject *target;
};

/* Takes a reference to @target, watches @owner, and runs no collection. What follows the GcEdge in
 * the result is zeroed. */
gpointer
gc_edge_attach (const GcEdgeClass *klass, GObject *owner, const char *name, GObject *target);

/* These keep the memory, not the target. */
GcEdge *gc_edge_ref (GcEdge *edge);
void gc_edge_unref (GcEdge *edge);

void gc_edge_drop_target (GcEdge *edge);

/* Drops the target, and the reference from gc_edge_attach(). */
void gc_edge_detach (GcEdge *edge);

void gc_edges_trace (GcRecord *owner, GcVisitor *visitor);

/* Outside any pause. Runs user code. */
void gc_edges_cut_all (GObject *owner);
