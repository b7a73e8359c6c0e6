/* The edges are always those that tp_traverse reports, since each must be a counted reference. A
 * name is then looked up by the address of its target. */
#include "inspect-trace.h"

#include <frameobject.h>
#include <structmember.h>

#include "inspect-code.h"
#include "inspect/capture.h"
#include "layout.h"
#include "trace.h"

#define MAX_NAMED_HANDLERS 64

static gboolean is_started;

/* Heap's thread, during a capture. */
static GHashTable *attribute_dicts; /* each to its owner's name if that is a module, or to NULL */
static PyObject *ignored_globals;
static PyObject *ignored_object;

typedef struct
{
  GcVisitor *visitor;
  PyObject *object;
  GHashTable *places; /* referent -> its position in `edges`, plus one */
  GArray *edges;
} Naming;

/* Runs no user code and sets no exception. */
static const char *
peek_text (PyObject *object)
{
  const char *text = object != NULL && PyUnicode_Check (object) ? PyUnicode_AsUTF8 (object) : NULL;

  PyErr_Clear ();
  return text;
}

static void
name_edge (Naming *naming, PyObject *target, GcEdgeRole role, const char *name, gsize index)
{
  GcEdgeInfo edge = { .target = target, .name = name, .role = role, .index = index };

  if (target == NULL || g_hash_table_contains (naming->places, target))
    return;
  g_array_append_val (naming->edges, edge);
  g_hash_table_insert (naming->places, target, GUINT_TO_POINTER (naming->edges->len));
}

static void
name_attribute (Naming *naming, PyObject *target, const char *name)
{
  name_edge (naming, target, GC_EDGE_ATTRIBUTE, name, 0);
}

static void
name_entries (Naming *naming, PyObject *dict)
{
  GcEdgeRole role = g_hash_table_contains (attribute_dicts, dict) ? GC_EDGE_ATTRIBUTE : GC_EDGE_KEY;
  Py_ssize_t position = 0;
  PyObject *key, *value;

  while (PyDict_Next (dict, &position, &key, &value))
    name_edge (naming, value, role, peek_text (key), 0);
}

/* __slots__, and the parts of functions, methods and partials. */
static void
name_members (Naming *naming, PyObject *object)
{
  for (PyTypeObject *type = Py_TYPE (object); type != NULL; type = type->tp_base)
    for (const PyMemberDef *m = type->tp_members; m != NULL && m->name != NULL; m++)
      if (m->type == T_OBJECT || m->type == T_OBJECT_EX)
        name_attribute (naming, G_STRUCT_MEMBER (PyObject *, object, m->offset), m->name);
}

/* An instance may have no dictionary until this asks for it, so it is not for a pause. */
static PyObject *
get_attributes (PyObject *object)
{
  PyObject **dict = _PyObject_GetDictPtr (object);

  return dict != NULL && *dict != NULL && PyDict_Check (*dict) ? *dict : NULL;
}

static void
name_referents (Naming *naming, PyObject *object)
{
  if (PyDict_Check (object))
    name_entries (naming, object);
  else if (PyList_Check (object) || PyTuple_Check (object))
    for (Py_ssize_t i = 0; i < Py_SIZE (object); i++)
      name_edge (naming, PySequence_Fast_GET_ITEM (object, i), GC_EDGE_ELEMENT, NULL, i);
  else if (PyCell_Check (object))
    name_attribute (naming, PyCell_GET (object), "cell_contents");
  else if (PyCFunction_Check (object))
    name_attribute (naming, PyCFunction_GET_SELF (object), "__self__");
  else if (PyFunction_Check (object))
    {
      name_attribute (naming, PyFunction_GET_DEFAULTS (object), "__defaults__");
      name_attribute (naming, PyFunction_GET_KW_DEFAULTS (object), "__kwdefaults__");
    }

  name_members (naming, object);
  name_attribute (naming, (PyObject *) Py_TYPE (object), "__class__");
}

/* Unlike a plain function's, their local variables are traversed. */
static gboolean
is_running_generator (PyObject *object)
{
  const char *flag = PyGen_CheckExact (object)        ? "gi_running"
                     : PyCoro_CheckExact (object)     ? "cr_running"
                     : PyAsyncGen_CheckExact (object) ? "ag_running"
                                                      : NULL;
  g_autoptr (PyObject) is_running = flag != NULL ? PyObject_GetAttrString (object, flag) : NULL;

  PyErr_Clear ();
  return is_running == Py_True;
}

static int
visit_referent (PyObject *referent, void *user_data)
{
  Naming *naming = user_data;
  guint place = GPOINTER_TO_UINT (g_hash_table_lookup (naming->places, referent));
  GcEdgeInfo edge = { .target = referent };

  if (referent == ignored_object &&
      (naming->object == ignored_globals || is_running_generator (naming->object)))
    return 0;

  if (place > 0)
    edge = g_array_index (naming->edges, GcEdgeInfo, place - 1);
  else if (g_hash_table_contains (attribute_dicts, referent))
    edge = (GcEdgeInfo){ .target = referent, .name = "__dict__", .role = GC_EDGE_ATTRIBUTE };
  gc_py_visit (naming->visitor, edge);
  return 0;
}

void
gc_py_inspect_trace (PyObject *object, GcVisitor *visitor)
{
  g_autoptr (GHashTable) places = g_hash_table_new (NULL, NULL);
  g_autoptr (GArray) edges = g_array_new (FALSE, FALSE, sizeof (GcEdgeInfo));
  Naming naming = { visitor, object, places, edges };

  name_referents (&naming, object);
  Py_TYPE (object)->tp_traverse (object, visit_referent, &naming);
}

void
gc_py_inspect_visit (GcVisitor *visitor, const GcEdgeInfo *edge)
{
  PyObject *target = edge->target;

  if (Py_REFCNT (target) == 1 && g_hash_table_contains (attribute_dicts, target))
    gc_py_inspect_trace (target, visitor);
  else
    gc_visitor_visit_edge (visitor, edge);
}

static const char *
find_signal (GType type, GObject *object, GClosure *closure)
{
  guint n_signals;
  g_autofree guint *signals = g_signal_list_ids (type, &n_signals);

  for (guint i = 0; i < n_signals; i++)
    if (g_signal_handler_find (object, G_SIGNAL_MATCH_ID | G_SIGNAL_MATCH_CLOSURE, signals[i], 0,
                               closure, NULL, NULL) != 0)
      return g_signal_name (signals[i]);
  return NULL;
}

const char *
gc_py_inspect_name_signal (GObject *object, GClosure *closure)
{
  g_autofree GType *interfaces = g_type_interfaces (G_OBJECT_TYPE (object), NULL);
  const char *name = NULL;

  /* Each lookup goes through them all. The search for holders names those of such an object. */
  if (g_slist_nth (gc_py_peek_handlers (object), MAX_NAMED_HANDLERS) != NULL)
    return NULL;

  for (GType type = G_OBJECT_TYPE (object); type != 0 && name == NULL; type = g_type_parent (type))
    name = find_signal (type, object, closure);
  for (const GType *type = interfaces; *type != 0 && name == NULL; type++)
    name = find_signal (*type, object, closure);
  return name;
}

/* An estimate: __sizeof__() may be user code. */
gsize
gc_py_inspect_size (gpointer node)
{
  PyObject *object = node;
  gsize size;

  if (!gc_py_is_locked ())
    return 0;

  size = Py_TYPE (object)->tp_basicsize;
  if (PyTuple_Check (object) || PyList_Check (object))
    size += Py_SIZE (object) * sizeof (PyObject *);
  else if (PyDict_Check (object))
    size += PyDict_GET_SIZE (object) * 4 * sizeof (PyObject *);
  else if (PyAnySet_Check (object))
    size += PySet_GET_SIZE (object) * 4 * sizeof (PyObject *);
  return size;
}

/* The function that a frame, a generator or a coroutine is of, or NULL. */
static char *
name_activation (PyObject *object)
{
  g_autoptr (PyObject) code =
      PyFrame_Check (object) ? (PyObject *) PyFrame_GetCode ((PyFrameObject *) object) : NULL;
  g_autoptr (PyObject) name = NULL;

  if (code != NULL)
    name = PyObject_GetAttrString (code, "co_name");
  else if (PyGen_CheckExact (object) || PyCoro_CheckExact (object) ||
           PyAsyncGen_CheckExact (object))
    name = PyObject_GetAttrString (object, "__qualname__");
  return name != NULL || code != NULL ? g_strdup (peek_text (name)) : NULL;
}

char *
gc_py_inspect_label (gpointer node)
{
  PyObject *object = node;

  if (attribute_dicts == NULL || !gc_py_is_locked ())
    return NULL;

  if (gc_py_is_wrapper (object))
    return g_strdup ("wrapper");
  if (PyMethod_Check (object))
    object = PyMethod_GET_FUNCTION (object);
  if (PyFunction_Check (object))
    return g_strdup (peek_text (((PyFunctionObject *) object)->func_qualname));
  if (PyType_Check (object))
    return g_strdup (((PyTypeObject *) object)->tp_name);
  if (PyModule_Check (object))
    object = PyModule_GetDict (object);
  return g_strdup (g_hash_table_lookup (attribute_dicts, object)) ?: name_activation (object);
}

static GcNodeRole
get_role (gpointer node)
{
  PyObject *object = node;

  if (attribute_dicts == NULL || !gc_py_is_locked ())
    return GC_NODE_ORDINARY;
  if (gc_py_is_wrapper (object))
    return GC_NODE_WRAPPER;
  if (PyType_Check (object))
    return GC_NODE_CLASS;
  if (PyModule_Check (object) || g_hash_table_lookup (attribute_dicts, object) != NULL)
    return GC_NODE_MODULE;
  return GC_NODE_ORDINARY;
}

static void
note_attributes (GHashTable *dicts, PyObject *object)
{
  PyObject *dict = get_attributes (object);
  const char *name = NULL;

  if (dict == NULL)
    return;
  if (PyModule_Check (object))
    name = peek_text (PyDict_GetItemString (dict, "__name__"));
  g_hash_table_insert (dicts, dict, g_strdup (name));
}

/* Dictionaries of attributes are reached through their owners, so that they can be folded. */
static PyObject *
list_tracked_objects (void)
{
  g_autoptr (PyObject) gc = PyImport_ImportModule ("gc");
  PyObject *list = gc != NULL ? PyObject_CallMethod (gc, "get_objects", NULL) : NULL;
  GHashTable *dicts;

  if (list == NULL)
    {
      PyErr_WriteUnraisable (gc);
      return NULL;
    }

  /* Its NULL items must not be seen by another gc.get_objects(). */
  PyObject_GC_UnTrack (list);
  dicts = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (list); i++)
    note_attributes (dicts, PyList_GET_ITEM (list, i));
  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (list); i++)
    if (g_hash_table_contains (dicts, PyList_GET_ITEM (list, i)))
      PyList_SetItem (list, i, NULL);

  /* Only now: until here Python's collector could run a __del__ that inspects. */
  g_clear_pointer (&attribute_dicts, g_hash_table_unref);
  attribute_dicts = dicts;
  return list;
}

static gpointer
list_objects (void)
{
  PyObject *list;

  gc_py_lock ();
  list = gc_py_is_locked () ? list_tracked_objects () : NULL;
  gc_py_unlock ();
  return list;
}

static void
release_listing (gpointer list)
{
  g_clear_pointer (&attribute_dicts, g_hash_table_unref);
  gc_py_lock ();
  if (gc_py_is_locked ())
    Py_DECREF ((PyObject *) list);
  gc_py_unlock ();
}

static gsize
count_listing (gpointer list)
{
  return 0;
}

static void
trace_listing (gpointer list, GcVisitor *visitor)
{
  for (Py_ssize_t i = 0; gc_py_is_locked () && i < PyList_GET_SIZE (list); i++)
    gc_py_visit (visitor, (GcEdgeInfo){ .target = PyList_GET_ITEM (list, i) });
}

static char *
describe_listing (gpointer list)
{
  return g_strdup ("list");
}

void
gc_py_inspect_ignore (PyObject *globals, PyObject *object)
{
  ignored_globals = globals;
  ignored_object = object;
}

gboolean
gc_py_is_inspecting (GcVisitor *visitor)
{
  return attribute_dicts != NULL && gc_visitor_wants_names (visitor);
}

void
gc_py_inspect_start (void)
{
  static const GcNodeKind listing_kind = {
    .count = count_listing,
    .trace = trace_listing,
    .describe = describe_listing,
  };
  static const GcCaptureRuntime runtime = {
    .list_objects = list_objects,
    .release = release_listing,
    .list_exit_handlers = gc_py_inspect_list_exit_handlers,
    .get_role = get_role,
    .locate = gc_py_inspect_locate,
    .name_variable = gc_py_inspect_name_variable,
    .listing_kind = &listing_kind,
    .node_kind = &gc_py_kind,
  };

  is_started = TRUE;
  gc_capture_set_runtime (&runtime);
}

gboolean
gc_py_inspect_is_started (void)
{
  return is_started;
}
