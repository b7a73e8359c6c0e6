#include "values.h"

#include "groups/boxed.h"
#include "trace.h"

static GClosureMarshal python_marshal;

static void
trace_boxed_object (gpointer object, const char *name, GcVisitor *visitor)
{
  if (gc_py_is_locked ())
    gc_py_visit (visitor, (GcEdgeInfo){ .target = object, .name = name });
}

/* A closure is no node, so it is a part of its holder, and only while it has no other. */
static void
trace_closure (gpointer boxed, const char *name, GcVisitor *visitor)
{
  GClosure *closure = boxed;
  PyGClosure *parts = boxed;

  if (closure->marshal != python_marshal || closure->ref_count != 1 || closure->is_invalid)
    return;

  trace_boxed_object (parts->callback, name, visitor);
  trace_boxed_object (parts->extra_args, name, visitor);
  trace_boxed_object (parts->swap_data, name, visitor);
}

void
gc_py_trace_value (PyObject *object, GcVisitor *visitor)
{
  PyGBoxed *boxed = (PyGBoxed *) object;

  /* A reference beside the referrer's and the pin may be that of a call that is changing the value,
   * with the old contents freed and still in place. */
  if (pyg_boxed_check (object, G_TYPE_VALUE) && boxed->free_on_dealloc && Py_REFCNT (object) <= 2)
    gc_visitor_visit_value (visitor, "value", pyg_boxed_get_ptr (object));
}

int
gc_py_values_init (PyObject *module)
{
  GType object_type = g_type_from_name ("PyObject");
  GClosure *sample = pyg_closure_new (Py_None, NULL, NULL);

  python_marshal = sample->marshal;
  g_closure_sink (sample);

  gc_boxed_register_tracer (G_TYPE_CLOSURE, trace_closure);
  if (G_TYPE_IS_BOXED (object_type))
    gc_boxed_register_tracer (object_type, trace_boxed_object);
  return 0;
}
