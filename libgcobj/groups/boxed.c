#include "groups/boxed.h"

static GQuark
tracer_quark (void)
{
  static GQuark quark;

  if G_UNLIKELY (g_atomic_int_get (&quark) == 0)
    g_atomic_int_set (&quark, g_quark_from_static_string ("gcobj-boxed-tracer"));
  return g_atomic_int_get (&quark);
}

void
gc_boxed_register_tracer (GType type, GcBoxedTraceFunc func)
{
  g_type_set_qdata (type, tracer_quark (), func);
}

gboolean
gc_boxed_is_traced (GType type)
{
  return g_type_get_qdata (type, tracer_quark ()) != NULL;
}

void
gc_visitor_visit_boxed (GcVisitor *visitor, const char *name, GType type, gpointer boxed)
{
  GcBoxedTraceFunc func = g_type_get_qdata (type, tracer_quark ());

  if (func != NULL && boxed != NULL)
    func (boxed, name, visitor);
}

void
gc_visitor_visit_value (GcVisitor *visitor, const char *name, const GValue *value)
{
  if (!G_IS_VALUE (value))
    return;

  if (G_VALUE_HOLDS_OBJECT (value))
    gc_visitor_visit (visitor, name, g_value_get_object (value));
  else if (G_VALUE_HOLDS_BOXED (value) && (value->data[1].v_uint & G_VALUE_NOCOPY_CONTENTS) == 0)
    gc_visitor_visit_boxed (visitor, name, G_VALUE_TYPE (value), g_value_get_boxed (value));
}
