#include "traversal.h"

#include <frameobject.h>

/* How far a tp_traverse is believed; _gcobj/traversal.py measures it. */
typedef enum
{
  TRUST_NONE,
  TRUST_DISTINCT, /* it owns each object that it reports, but perhaps only once */
  TRUST_ALL,
} Trust;

static Trust default_trust = TRUST_NONE;
static GHashTable *exceptions;         /* traverseproc to Trust */
static traverseproc subclass_traverse; /* of every class that Python defines */

static Trust
trust_in_function (traverseproc traverse)
{
  gpointer trust;

  return g_hash_table_lookup_extended (exceptions, traverse, NULL, &trust) ? GPOINTER_TO_INT (trust)
                                                                           : default_trust;
}

static Trust
trust_in_type (PyTypeObject *type)
{
  Trust trust;

  if (g_hash_table_size (exceptions) == 0)
    return default_trust;

  trust = trust_in_function (type->tp_traverse);
  while (type->tp_traverse == subclass_traverse)
    type = type->tp_base;
  return type->tp_traverse != NULL ? MIN (trust, trust_in_function (type->tp_traverse)) : trust;
}

/* Python untracks a tuple or dictionary to save time, and PyGObject never tracks a `props`. */
static gboolean
is_whole_when_untracked (PyTypeObject *type)
{
  return type == &PyTuple_Type || type == &PyDict_Type ||
         g_str_equal (type->tp_name, "gi._gi.GProps");
}

/* Python's collector passes over the same: an untracked object may be half built, and tp_del may
 * do anything. */
gboolean
gc_py_may_traverse (PyObject *object)
{
  PyTypeObject *type = Py_TYPE (object);

  return type->tp_traverse != NULL && type->tp_del == NULL && trust_in_type (type) != TRUST_NONE &&
         (PyObject_GC_IsTracked (object) || is_whole_when_untracked (type));
}

/* The second bit of the word before a container; PyObject_GC_IsFinalized() reads the first. */
gboolean
gc_py_is_pythons_garbage (PyObject *object)
{
  return (((const guintptr *) object)[-1] & 2) != 0;
}

static int
add_referent (PyObject *referent, void *set)
{
  g_hash_table_add (set, referent);
  return 0;
}

static int
is_tuple (PyObject *referent, void *unused)
{
  return PyTuple_Check (referent);
}

/* What a frame's stack borrows, one of its variables owns. If a debugger has overwritten that
 * variable, the frame object keeps the old value in a tuple instead. */
static gboolean
has_overwritten_variables (gpointer referent, gpointer value, gpointer unused)
{
  return PyFrame_Check (referent) && PyFrame_Type.tp_traverse (referent, is_tuple, NULL) != 0;
}

static void
traverse_distinct (PyObject *object, visitproc visit, void *data)
{
  g_autoptr (GHashTable) referents = g_hash_table_new (NULL, NULL);
  GHashTableIter iter;
  gpointer referent;

  Py_TYPE (object)->tp_traverse (object, add_referent, referents);
  if (g_hash_table_find (referents, has_overwritten_variables, NULL) != NULL)
    return;

  g_hash_table_iter_init (&iter, referents);
  while (g_hash_table_iter_next (&iter, &referent, NULL))
    visit (referent, data);
}

/* From Python 3.13 the values of a __dict__ can lie inside the instance. Some releases report them
 * from the instance alone, so they would seem dead while the program holds just the dictionary.
 * Here they are always the dictionary's. */
#ifdef Py_TPFLAGS_INLINE_VALUES
static int
find_inline_dict (PyObject *referent, void *data)
{
  PyObject **instance_then_dict = data;
  char *end = (char *) *instance_then_dict + Py_TYPE (*instance_then_dict)->tp_basicsize;

  if (!PyDict_CheckExact (referent) || (char *) ((PyDictObject *) referent)->ma_values != end)
    return 0;

  *instance_then_dict = referent;
  return 1;
}

static gboolean
traverse_inline_values (PyObject *object, visitproc visit, void *data)
{
  PyObject *found = object;

  if (PyDict_CheckExact (object) && ((PyDictObject *) object)->ma_values != NULL)
    {
      for (Py_ssize_t position = 0; PyDict_Next (object, &position, NULL, &found);)
        visit (found, data);
      return TRUE;
    }

  if (!PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_INLINE_VALUES) ||
      Py_TYPE (object)->tp_traverse (object, find_inline_dict, &found) == 0)
    return FALSE;

  visit (found, data);
  visit ((PyObject *) Py_TYPE (object), data);
  return TRUE;
}
#endif

void
gc_py_traverse (PyObject *object, visitproc visit, void *data)
{
#ifdef Py_TPFLAGS_INLINE_VALUES
  if (traverse_inline_values (object, visit, data))
    return;
#endif

  if (trust_in_type (Py_TYPE (object)) == TRUST_ALL)
    Py_TYPE (object)->tp_traverse (object, visit, data);
  else
    traverse_distinct (object, visit, data);
}

static PyObject *
set_trust (PyObject *module, PyObject *args)
{
  PyObject *by_type, *type, *value;
  int trust;

  if (!PyArg_ParseTuple (args, "iO!", &trust, &PyDict_Type, &by_type))
    return NULL;

  default_trust = trust;
  g_hash_table_remove_all (exceptions);

  /* Types may share a function, and then the least trusted decides. */
  for (trust = TRUST_ALL; trust >= TRUST_NONE; trust--)
    for (Py_ssize_t position = 0; PyDict_Next (by_type, &position, &type, &value);)
      if (PyType_Check (type) && PyLong_AsLong (value) == trust)
        {
          traverseproc traverse = ((PyTypeObject *) type)->tp_traverse;

          if (trust == (int) default_trust)
            g_hash_table_remove (exceptions, traverse);
          else
            g_hash_table_insert (exceptions, traverse, GINT_TO_POINTER (trust));
        }
  return PyErr_Occurred () ? NULL : Py_NewRef (Py_None);
}

static PyMethodDef functions[] = {
  { "set_trust", set_trust, METH_VARARGS },
  { NULL },
};

int
gc_py_traversal_init (PyObject *module)
{
  exceptions = g_hash_table_new (NULL, NULL);
  subclass_traverse = pygobject_lookup_class (G_TYPE_INITIALLY_UNOWNED)->tp_traverse;
  return PyModule_AddFunctions (module, functions);
}
