#include "gc-edge.h"

#include "groups/bridge-list.h"
#include "groups/edge.h"
#include "heap/collector.h"

/**
 * GcEdge: (skip)
 *
 * A reference to an object that the collector knows to be owned by another.
 *
 * It serves where no tracer can look: as the data of a callback, or as qdata. Pass
 * [method@GcObj.Edge.free] as the destroy function.
 */

typedef struct
{
  GcEdge edge;
  GcCutFunc cut;
} DeclaredEdge;

typedef struct
{
  GcEdge edge;
  gulong handler_id;
} HandlerEdge;

typedef struct
{
  GcEdge edge;
  GWeakRef binding;
  GBindingTransformFunc transform_to;
  GBindingTransformFunc transform_from;
} BindingEdge;

static void
cut_declared (GcEdge *edge, GObject *owner)
{
  DeclaredEdge *self = (DeclaredEdge *) edge;

  if (self->cut != NULL)
    self->cut (owner);
  gc_edge_drop_target (edge);
}

static void
cut_handler (GcEdge *edge, GObject *owner)
{
  HandlerEdge *self = (HandlerEdge *) edge;

  if (g_signal_handler_is_connected (owner, self->handler_id))
    g_signal_handler_disconnect (owner, self->handler_id);
}

static void
cut_binding (GcEdge *edge, GObject *owner)
{
  BindingEdge *self = (BindingEdge *) edge;
  g_autoptr (GObject) binding = NULL;

  /* GLib 2.74 holds a global lock while this runs a toggle, which may want a bridge's lock. */
  gc_bridges_lock ();
  binding = gc_bridges_get_weak_ref (&self->binding);
  gc_bridges_unlock ();

  if (binding != NULL)
    g_binding_unbind (G_BINDING (binding));
}

static void
clear_binding (gpointer edge)
{
  BindingEdge *self = edge;

  g_weak_ref_clear (&self->binding);
}

static const GcEdgeClass declared_class = { sizeof (DeclaredEdge), GC_EDGE_MEMBER, cut_declared };
static const GcEdgeClass handler_class = { sizeof (HandlerEdge), GC_EDGE_SIGNAL, cut_handler };
static const GcEdgeClass binding_class = { sizeof (BindingEdge), GC_EDGE_MEMBER, cut_binding,
                                           clear_binding };

/**
 * gc_edge_new: (skip)
 * @owner: (type GObject): the object that will own the edge
 * @name: (nullable): what holds it, for retaining paths and snapshots
 * @target: (type GObject): the object to reference
 * @cut: (nullable): makes @owner free the edge
 *
 * Takes a reference to @target on behalf of @owner, and watches @owner.
 *
 * The reference keeps @target alive only while @owner is, so use the edge only while that is
 * certain, as it is in a callback that @owner runs. To free a dead cycle, the collector calls @cut.
 * If the edge is still there after that, it drops the reference, and the target reads as %NULL.
 * Like an allocation, this call may collect.
 *
 * Returns: (transfer full): the edge
 */
GcEdge *
gc_edge_new (gpointer owner, const char *name, gpointer target, GcCutFunc cut)
{
  DeclaredEdge *self;

  g_return_val_if_fail (G_IS_OBJECT (owner), NULL);
  g_return_val_if_fail (G_IS_OBJECT (target), NULL);

  self = gc_edge_attach (&declared_class, owner, name, target);
  self->cut = cut;
  gc_collector_poll ();
  return &self->edge;
}

/**
 * gc_edge_get_target: (skip)
 * @edge: an edge
 *
 * Gets the object that @edge references.
 *
 * Returns: (transfer none) (type GObject) (nullable): the target, or %NULL if the collector has cut
 *   the edge
 */
gpointer
gc_edge_get_target (GcEdge *edge)
{
  g_return_val_if_fail (edge != NULL, NULL);

  return g_atomic_pointer_get (&edge->target);
}

/**
 * gc_edge_free: (skip)
 * @edge: (type GcEdge) (transfer full) (nullable): an edge
 *
 * Frees @edge and drops its reference. It has the signature of a `GDestroyNotify`.
 */
void
gc_edge_free (gpointer edge)
{
  if (edge != NULL)
    gc_edge_detach (edge);
}

static void
handler_finalized (gpointer edge, GClosure *closure)
{
  gc_edge_detach (edge);
}

/**
 * gc_signal_connect: (skip)
 * @instance: (type GObject): the object that emits the signal
 * @detailed_signal: a string of the form "signal-name::detail"
 * @callback: the handler
 * @data: (type GObject) (nullable): the object to pass to @callback
 * @flags: how to connect
 *
 * Connects a handler that owns a reference to @data, as an edge from @instance.
 *
 * The data lives as long as the instance does and the handler is connected. It may own the
 * instance, or be the instance: the collector disconnects the handler once both are dead. Like an
 * allocation, this call may collect.
 *
 * Returns: the id of the handler, or 0 if there is no such signal
 */
gulong
gc_signal_connect (gpointer instance,
                   const char *detailed_signal,
                   GCallback callback,
                   gpointer data,
                   GConnectFlags flags)
{
  HandlerEdge *edge;
  GClosure *closure;
  guint signal_id;
  GQuark detail;
  gulong id;

  g_return_val_if_fail (G_IS_OBJECT (instance), 0);
  g_return_val_if_fail (detailed_signal != NULL, 0);
  g_return_val_if_fail (callback != NULL, 0);
  g_return_val_if_fail (data == NULL || G_IS_OBJECT (data), 0);

  if (!g_signal_parse_name (detailed_signal, G_OBJECT_TYPE (instance), &signal_id, &detail, TRUE))
    {
      g_critical ("%s: %s has no signal \"%s\"", G_STRFUNC, G_OBJECT_TYPE_NAME (instance),
                  detailed_signal);
      return 0;
    }

  if (data == NULL)
    return g_signal_connect_data (instance, detailed_signal, callback, NULL, NULL, flags);

  edge = gc_edge_attach (&handler_class, instance, detailed_signal, data);
  closure = (flags & G_CONNECT_SWAPPED) != 0 ? g_cclosure_new_swap (callback, data, NULL)
                                             : g_cclosure_new (callback, data, NULL);
  g_closure_add_finalize_notifier (closure, edge, handler_finalized);

  /* Once it is connected, another thread may disconnect it and free the edge. */
  g_closure_ref (closure);
  id = g_signal_connect_closure_by_id (instance, signal_id, detail, closure,
                                       (flags & G_CONNECT_AFTER) != 0);
  edge->handler_id = id;
  g_closure_unref (closure);

  gc_collector_poll ();
  return id;
}

static gboolean
call_transform_to (GBinding *binding, const GValue *from, GValue *to, gpointer user_data)
{
  BindingEdge *self = user_data;

  return self->transform_to (binding, from, to, self->edge.target);
}

static gboolean
call_transform_from (GBinding *binding, const GValue *from, GValue *to, gpointer user_data)
{
  BindingEdge *self = user_data;

  return self->transform_from (binding, from, to, self->edge.target);
}

/**
 * gc_bind_property: (skip)
 * @source: (type GObject): the source object
 * @source_property: a property of @source
 * @target: (type GObject): the target object
 * @target_property: a property of @target
 * @flags: how to bind
 * @transform_to: (nullable): converts from the source to the target
 * @transform_from: (nullable): converts from the target to the source
 * @data: (type GObject) (nullable): the object to pass to the transforms
 *
 * Like g_object_bind_property_full(), but the binding owns a reference to @data, as an edge from
 * @source.
 *
 * @data may own either end: the collector unbinds once @source and @data are dead. Like an
 * allocation, this call may collect.
 *
 * Returns: (transfer none) (nullable): the binding, or %NULL if GLib refuses it
 */
GBinding *
gc_bind_property (gpointer source,
                  const char *source_property,
                  gpointer target,
                  const char *target_property,
                  GBindingFlags flags,
                  GBindingTransformFunc transform_to,
                  GBindingTransformFunc transform_from,
                  gpointer data)
{
  BindingEdge *edge;
  GBinding *binding;

  g_return_val_if_fail (G_IS_OBJECT (source), NULL);
  g_return_val_if_fail (G_IS_OBJECT (target), NULL);
  g_return_val_if_fail (data == NULL || G_IS_OBJECT (data), NULL);

  if (data == NULL)
    return g_object_bind_property_full (source, source_property, target, target_property, flags,
                                        transform_to, transform_from, NULL, NULL);

  edge = gc_edge_attach (&binding_class, source, "binding", data);
  edge->transform_to = transform_to;
  edge->transform_from = transform_from;

  /* A transform that runs at once may unbind, and free the edge. */
  gc_edge_ref (&edge->edge);
  binding = g_object_bind_property_full (source, source_property, target, target_property, flags,
                                         transform_to != NULL ? call_transform_to : NULL,
                                         transform_from != NULL ? call_transform_from : NULL, edge,
                                         gc_edge_free);
  if (binding == NULL)
    gc_edge_detach (&edge->edge);
  else if (gc_edge_get_target (&edge->edge) != NULL)
    g_weak_ref_set (&edge->binding, binding);
  gc_edge_unref (&edge->edge);

  gc_collector_poll ();
  return binding;
}
