#include "containers.h"

#include "trace.h"
#include "traversal.h"

/* More than a dictionary can have that shares its keys, whose values may be its instance's. */
#define MAX_SHORT_LENGTH 64

/* Of a set's table, for each element that is wanted. */
#define SLOTS_PER_ELEMENT 4

/* An object that waits to be let go of. Owned. */
typedef struct
{
  PyObject *object;
  gsize n_taken;
} Part;

static gboolean
is_sequence (PyObject *object)
{
  return PyList_CheckExact (object) || PyTuple_CheckExact (object);
}

static Py_ssize_t
get_length (PyObject *object)
{
  if (is_sequence (object))
    return Py_SIZE (object);
  if (PyDict_CheckExact (object))
    return PyDict_GET_SIZE (object);
  return PySet_CheckExact (object) ? PySet_GET_SIZE (object) : 0;
}

gboolean
gc_py_is_long_container (PyObject *object)
{
  return get_length (object) > MAX_SHORT_LENGTH;
}

static void
visit (GcVisitor *visitor, PyObject *element)
{
  gc_py_visit (visitor, (GcEdgeInfo){ .target = element });
}

static gboolean
trace_sequence (gpointer container, gsize *position, gsize n_wanted, GcVisitor *visitor)
{
  PyObject *sequence = container;

  for (; *position < (gsize) Py_SIZE (sequence) && n_wanted-- > 0; (*position)++)
    visit (visitor, PySequence_Fast_GET_ITEM (sequence, *position));
  return *position < (gsize) Py_SIZE (sequence);
}

static gboolean
trace_dict (gpointer dict, gsize *position, gsize n_wanted, GcVisitor *visitor)
{
  Py_ssize_t next = (Py_ssize_t) *position;
  PyObject *key, *value;

  for (; n_wanted > 0 && PyDict_Next (dict, &next, &key, &value); n_wanted--)
    {
      visit (visitor, key);
      visit (visitor, value);
    }
  *position = next;
  return n_wanted == 0;
}

/* A removed element leaves a placeholder, which is no container and so is not followed. */
static gboolean
trace_set (gpointer container, gsize *position, gsize n_wanted, GcVisitor *visitor)
{
  const PySetObject *set = container;

  for (gsize n = 0; *position <= (gsize) set->mask && n / SLOTS_PER_ELEMENT < n_wanted; n++)
    visit (visitor, set->table[(*position)++].key);
  return *position <= (gsize) set->mask;
}

void
gc_py_trace_container (PyObject *container, GcVisitor *visitor)
{
  GcElementsFunc func = PyDict_CheckExact (container) ? trace_dict : trace_set;

  gc_visitor_visit_elements (visitor, container, get_length (container),
                             is_sequence (container) ? trace_sequence : func);
}

/* None of these compares or hashes an element. */
static PyObject *
take_element (PyObject *container, gsize *n_taken)
{
  Py_ssize_t length = get_length (container);

  if (is_sequence (container) && *n_taken < (gsize) length)
    {
      PyObject **slot = &PySequence_Fast_ITEMS (container)[length - ++*n_taken];
      PyObject *element = *slot;

      *slot = Py_NewRef (Py_None);
      return element;
    }
  if (is_sequence (container))
    return NULL;
  return PyDict_CheckExact (container) ? PyObject_CallMethod (container, "popitem", NULL)
                                       : PySet_Pop (container);
}

static void
push (GArray *parts, PyObject *object)
{
  Part part = { object };

  g_array_append_val (parts, part);
}

static int
hold_if_about_to_go (PyObject *object, void *parts)
{
  if (object != NULL && Py_REFCNT (object) == 1 && PyObject_IS_GC (object))
    push (parts, Py_NewRef (object));
  return 0;
}

/* What would die along with @object then gets a step of its own. */
static void
hold_parts (PyObject *object, GArray *parts)
{
  if (gc_py_is_wrapper (object))
    hold_if_about_to_go (((PyGObject *) object)->inst_dict, parts);
  else if (PyObject_IS_GC (object) && gc_py_may_traverse (object))
    gc_py_traverse (object, hold_if_about_to_go, parts);
}

static void
drop_part (GArray *parts)
{
  Part *last = &g_array_index (parts, Part, parts->len - 1);
  PyObject *object = last->object, *element = NULL;

  /* Nothing else refers to it, so nobody sees it half empty. */
  if (Py_REFCNT (object) == 1 && gc_py_is_long_container (object))
    element = take_element (object, &last->n_taken);
  if (element != NULL)
    {
      push (parts, element);
      return;
    }

  PyErr_Clear ();
  g_array_set_size (parts, parts->len - 1);
  if (Py_REFCNT (object) == 1)
    hold_parts (object, parts);
  Py_DECREF (object);
}

static gboolean
step (GcRemainder *remainder)
{
  GArray *parts = remainder->data;

  if (!gc_py_is_locked () || parts->len == 0)
    {
      g_array_unref (parts);
      return FALSE;
    }

  drop_part (parts);
  return TRUE;
}

void
gc_py_dismantle (gpointer node, GcRemainder *remainder)
{
  GArray *parts;

  if (!gc_py_is_locked ())
    return;

  parts = g_array_new (FALSE, FALSE, sizeof (Part));
  if (gc_py_is_long_container (node))
    push (parts, Py_NewRef (node));
  else
    hold_parts (node, parts);
  *remainder = (GcRemainder){ step, parts };
}
