#include "trace.h"

#include <structmember.h>

#include "callbacks.h"
#include "containers.h"
#include "inspect-trace.h"
#include "layout.h"
#include "teardown.h"
#include "weak-handlers.h"
#include "traversal.h"
#include "values.h"

#define MAX_UNTRACKED_DEPTH 4

static PyObject *name_key; /* "__name__", interned */

/* A module's dictionary does not know its module, but always begins with that key. */
static gboolean
is_module_globals (PyObject *dict)
{
  Py_ssize_t position = 0;
  PyObject *key;

  return PyDict_Next (dict, &position, &key, NULL) && key == name_key;
}

/* Only a class that a function defines can die, and none that has a GType. */
static gboolean
is_local_class (PyTypeObject *type)
{
  PyObject *name;

  if (!PyType_HasFeature (type, Py_TPFLAGS_HEAPTYPE) || PyType_IsSubtype (type, &PyGObject_Type))
    return FALSE;

  name = ((PyHeapTypeObject *) type)->ht_qualname;
  return PyUnicode_FindChar (name, '<', 0, PyUnicode_GET_LENGTH (name), 1) >= 0;
}

/* Python stops tracking the tuples and dictionaries that it believes to hold no container. */
static gboolean
is_untracked (PyObject *object)
{
  return (PyTuple_CheckExact (object) || PyDict_CheckExact (object)) &&
         !PyObject_GC_IsTracked (object);
}

static int
hides_wrapper (PyObject *object, void *depth)
{
  if (!is_untracked (object))
    return gc_py_peek_receiver (object) != NULL;
  return GPOINTER_TO_INT (depth) < MAX_UNTRACKED_DEPTH &&
         Py_TYPE (object)->tp_traverse (object, hides_wrapper,
                                        GINT_TO_POINTER (GPOINTER_TO_INT (depth) + 1)) != 0;
}

/* Not following an edge is always safe. These are the ones that cannot close a dead cycle, and
 * through which the survey would spread over the whole interpreter. */
static gboolean
is_worth_following (PyObject *object)
{
  if (!PyObject_IS_GC (object))
    return gc_py_peek_receiver (object) != NULL;
  if (gc_py_is_pythons_garbage (object))
    return FALSE;
  if (gc_py_is_wrapper (object))
    return TRUE;
  if (!gc_py_may_traverse (object))
    return FALSE;
  /* Late in Python's exit, classes and globals die too. */
  if (PyType_Check (object))
    return !Py_IsInitialized () || is_local_class ((PyTypeObject *) object);
  if (is_untracked (object))
    return gc_py_is_long_container (object) || hides_wrapper (object, GINT_TO_POINTER (0));
  if (PyDict_CheckExact (object))
    return !is_module_globals (object) || !Py_IsInitialized ();
  return !PyModule_Check (object);
}

void
gc_py_visit (GcVisitor *visitor, GcEdgeInfo edge)
{
  edge.kind = &gc_py_kind;
  if (edge.target == NULL)
    return;

  if (gc_py_is_inspecting (visitor) && PyObject_IS_GC (edge.target))
    gc_py_inspect_visit (visitor, &edge);
  else if (is_worth_following (edge.target))
    gc_visitor_visit_edge (visitor, &edge);
}

void
gc_py_foreach_slot (PyObject *wrapper, GcPySlotFunc func, gpointer user_data)
{
  for (PyTypeObject *type = Py_TYPE (wrapper); PyType_HasFeature (type, Py_TPFLAGS_HEAPTYPE);
       type = type->tp_base)
    for (Py_ssize_t i = 0; i < Py_SIZE (type); i++)
      if (type->tp_members[i].type == T_OBJECT_EX)
        func (type->tp_members[i].name, G_STRUCT_MEMBER_P (wrapper, type->tp_members[i].offset),
              user_data);
}

static void
visit_slot (const char *name, PyObject **slot, gpointer visitor)
{
  gc_py_visit (visitor, (GcEdgeInfo){ .target = *slot, .name = name, .role = GC_EDGE_ATTRIBUTE });
}

/* Its tp_traverse would add the handlers at some counts and not at others. They are the GObject's.
 */
static void
trace_wrapper (PyObject *wrapper, GcVisitor *visitor)
{
  gc_visitor_visit (visitor, NULL, pygobject_get (wrapper));
  visit_slot ("__dict__", &((PyGObject *) wrapper)->inst_dict, visitor);
  gc_py_foreach_slot (wrapper, visit_slot, visitor);
}

static int
visit_referent (PyObject *referent, void *visitor)
{
  gc_py_visit (visitor, (GcEdgeInfo){ .target = referent });
  return 0;
}

static void
trace_node (gpointer node, GcVisitor *visitor)
{
  PyObject *object = node;

  if (!gc_py_is_locked ())
    return;

  gc_py_trace_value (object, visitor);
  if (gc_py_is_wrapper (object))
    trace_wrapper (object, visitor);
  else if (PyObject_IS_GC (object) && gc_py_is_inspecting (visitor))
    gc_py_inspect_trace (object, visitor);
  else if (gc_py_is_long_container (object))
    gc_py_trace_container (object, visitor);
  else if (PyObject_IS_GC (object))
    gc_py_traverse (object, visit_referent, visitor);
  else
    gc_py_visit (visitor,
                 (GcEdgeInfo){ .target = gc_py_peek_receiver (object), .name = "__self__" });
}

static gsize
count_node (gpointer node)
{
  PyObject *object = node;

  if (!gc_py_is_locked ())
    return G_MAXINT;

  if (gc_py_is_wrapper (object) && gc_py_is_toggled (object) &&
      g_atomic_int_get (&pygobject_get (object)->ref_count) == 1)
    return Py_REFCNT (object) + 1;
  return Py_REFCNT (object);
}

static void
pin_node (gpointer node)
{
  if (gc_py_is_locked ())
    Py_INCREF ((PyObject *) node);
}

static void
unpin_node (gpointer node)
{
  if (!gc_py_is_locked ())
    return;

  gc_py_before_unpin (node);
  Py_DECREF ((PyObject *) node);
}

static char *
describe_node (gpointer node)
{
  return g_strdup (gc_py_is_locked () ? Py_TYPE ((PyObject *) node)->tp_name : "object");
}

static GObject *
get_object (gpointer node)
{
  return gc_py_is_locked () && gc_py_is_wrapper (node) ? pygobject_get (node) : NULL;
}

const GcNodeKind gc_py_kind = {
  .count = count_node,
  .trace = trace_node,
  .pin = pin_node,
  .unpin = unpin_node,
  .describe = describe_node,
  .size = gc_py_inspect_size,
  .label = gc_py_inspect_label,
  .condemn = gc_py_condemn,
  .finalize = gc_py_finalize,
  .clear = gc_py_clear,
  .dismantle = gc_py_dismantle,
  .get_object = get_object,
};

static void
disconnect_handler (gpointer object, gpointer closure)
{
  gc_py_lock ();
  if (gc_py_is_locked () && g_slist_find (gc_py_peek_handlers (object), closure) != NULL)
    g_closure_invalidate (closure);
  gc_py_unlock ();
}

/* It stays connected, blocked and empty, since a dispose may yet disconnect it by its id. */
static void
empty_handler (gpointer object, gpointer data)
{
  PyGClosure *closure = data;

  gc_py_lock ();
  if (gc_py_is_locked () && g_slist_find (gc_py_peek_handlers (object), closure) != NULL &&
      closure->callback != Py_None)
    {
      /* Releasing one of them may disconnect it. */
      PyObject *parts[] = { closure->callback, closure->extra_args, closure->swap_data };

      g_signal_handlers_block_matched (object, G_SIGNAL_MATCH_CLOSURE, 0, 0, data, NULL, NULL);
      closure->callback = Py_NewRef (Py_None);
      closure->extra_args = closure->swap_data = NULL;
      for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
        Py_XDECREF (parts[i]);
    }
  gc_py_unlock ();
}

static void
trace_handler (GObject *object, PyGClosure *closure, GcVisitor *visitor)
{
  PyObject *parts[] = { closure->callback, closure->extra_args, closure->swap_data };
  GcEdgeInfo edge = { .role = GC_EDGE_SIGNAL, .cut = disconnect_handler, .cut_data = closure };

  /* Another thread may have released the parts and not yet cleared the pointers. */
  if (closure->closure.is_invalid)
    return;

  if (gc_py_is_inspecting (visitor))
    edge.name = gc_py_inspect_name_signal (object, &closure->closure);
  if (gc_py_trace_weak_handler (&closure->closure, visitor, edge))
    return;

  edge.cut = empty_handler;
  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    {
      edge.target = parts[i];
      gc_py_visit (visitor, edge);
    }
}

static void
cut_floating (gpointer object, gpointer unused)
{
  PyObject *wrapper;

  gc_py_lock ();
  wrapper = gc_py_is_locked () ? gc_py_peek_wrapper (object) : NULL;
  if (wrapper != NULL && gc_py_is_floating (wrapper))
    gc_py_sink (wrapper);
  gc_py_unlock ();
}

void
gc_py_trace_object (GObject *object, GcVisitor *visitor, gpointer unused)
{
  PyObject *wrapper;

  if (!gc_py_is_locked ())
    return;

  wrapper = gc_py_peek_wrapper (object);
  if (wrapper != NULL && gc_py_is_toggled (wrapper))
    gc_py_visit (visitor, (GcEdgeInfo){ .target = wrapper, .name = "wrapper", .is_toggle = TRUE });
  if (wrapper != NULL && gc_py_is_floating (wrapper) && gc_py_is_adopted (wrapper))
    gc_py_visit (visitor,
                 (GcEdgeInfo){ .target = wrapper, .name = "wrapper", .cut = cut_floating });

  gc_py_visit (visitor,
               (GcEdgeInfo){ .target = gc_py_peek_attributes (object), .name = "__dict__" });
  for (GSList *l = gc_py_peek_handlers (object); l != NULL; l = l->next)
    trace_handler (object, l->data, visitor);
  gc_py_trace_callbacks (object, visitor);
  gc_py_trace_receiver (object, visitor);
}

gboolean
gc_py_owns_python_objects (GObject *object)
{
  PyObject *attributes = gc_py_peek_attributes (object);

  return (attributes != NULL && PyDict_GET_SIZE (attributes) > 0) ||
         gc_py_peek_handlers (object) != NULL || gc_py_has_callbacks (object);
}

void
gc_py_trace_init (void)
{
  name_key = PyUnicode_InternFromString ("__name__");
}
