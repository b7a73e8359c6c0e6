#include "gc-tracer.h"

#include "object/gc-object-private.h"
#include "groups/bridge.h"
#include "groups/record.h"
#include "groups/registry.h"
#include "heap/collector.h"

/**
 * GcVisitor:
 *
 * Takes the references that a [callback@GcObj.TraceFunc] or the `trace` function of a
 * [class@GcObj.Object] reports. It is valid during that call only.
 */

/**
 * gc_visitor_visit:
 * @visitor: a visitor
 * @name: (nullable): what holds the reference, for retaining paths and snapshots
 * @target: (type GObject) (nullable): the object that is referenced
 *
 * Reports one reference to @target that the object being traced owns. Call it twice for two.
 */
void
gc_visitor_visit (GcVisitor *visitor, const char *name, gpointer target)
{
  GcEdgeInfo info = { .target = target, .name = name };

  g_return_if_fail (visitor != NULL);
  g_return_if_fail (target == NULL || G_IS_OBJECT (target));

  gc_visitor_visit_edge (visitor, &info);
}

/**
 * gc_register_tracer:
 * @type: an object type or an interface
 * @func: (scope notified) (closure user_data) (destroy destroy): reports an instance's references
 * @user_data: data for @func
 * @destroy: (nullable): frees @user_data when the tracer is unregistered
 *
 * Describes the references that instances of @type own, so that cycles through them can be
 * collected.
 *
 * All tracers that are registered for an instance's type, its ancestors and its interfaces run, so
 * each reports only what the others do not. The type's `dispose` should drop those references.
 *
 * A thread other than the heap's changes or follows them only between [method@GcObj.Heap.enter] and
 * [method@GcObj.Heap.leave], once the collector can reach the instance.
 *
 * Returns: an id for [func@GcObj.unregister_tracer], greater than 0
 */
guint
gc_register_tracer (GType type, GcTraceFunc func, gpointer user_data, GDestroyNotify destroy)
{
  g_return_val_if_fail (func != NULL, 0);

  if (!G_TYPE_IS_OBJECT (type) && !G_TYPE_IS_INTERFACE (type))
    {
      g_critical ("%s: %s is neither an object type nor an interface", G_STRFUNC,
                  type != G_TYPE_INVALID ? g_type_name (type) : "G_TYPE_INVALID");
      return 0;
    }

  gc_init ();
  return gc_registry_add_tracer (type, func, user_data, destroy);
}

/**
 * gc_unregister_tracer:
 * @id: the result of [func@GcObj.register_tracer]
 *
 * Removes a tracer. The references that it reported keep their targets alive again.
 */
void
gc_unregister_tracer (guint id)
{
  gc_init ();
  if (!gc_registry_remove_tracer (id))
    g_critical ("%s: there is no tracer with the id %u", G_STRFUNC, id);
}

void
gc_register_teardown (GType type, gboolean (*func) (GObject *object))
{
  gc_init ();
  gc_registry_add_teardown (type, func);
}

void
gc_register_keeper (GType type, gboolean (*func) (GObject *object))
{
  gc_init ();
  gc_registry_add_keeper (type, func);
}

void
gc_register_closable (GType type, const GcClosable *closable)
{
  gc_init ();
  gc_registry_add_closable (type, closable);
}

void
gc_watch_quietly (gpointer object)
{
  gc_init ();
  gc_record_watch (object);
}

/**
 * gc_watch:
 * @object: (type GObject): any object
 *
 * Makes full collections look for dead cycles among @object and all that tracers lead to from it.
 *
 * It takes no reference, and lasts until @object is disposed. One watched object in a cycle, or one
 * that owns the cycle, is enough. Like an allocation, this call may collect.
 */
void
gc_watch (gpointer object)
{
  g_return_if_fail (G_IS_OBJECT (object));

  gc_watch_quietly (object);
  gc_collector_poll ();
}
