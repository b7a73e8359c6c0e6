/* What stands in a class in place of one of PyGObject's methods.
 *
 * It is written in C so that the original is called with no frame of ours on Python's stack: a
 * warning or a traceback names the program's own line. */
#include "native.h"

#include <structmember.h>

typedef struct
{
  PyObject ob_base;
  PyObject *original;
  PyObject *intercept; /* see _gcobj_native.pyi */
} Replacement;

static PyObject *
replacement_new (PyTypeObject *type, PyObject *args, PyObject *keywords)
{
  PyObject *original, *intercept;
  Replacement *self;

  if (!PyArg_ParseTuple (args, "OO", &original, &intercept))
    return NULL;

  self = (Replacement *) type->tp_alloc (type, 0);
  if (self != NULL)
    {
      self->original = Py_NewRef (original);
      self->intercept = Py_NewRef (intercept);
    }
  return (PyObject *) self;
}

static void
replacement_dealloc (PyObject *object)
{
  Replacement *self = (Replacement *) object;

  Py_DECREF (self->original);
  Py_DECREF (self->intercept);
  Py_TYPE (object)->tp_free (object);
}

static PyObject *
replacement_call (PyObject *object, PyObject *args, PyObject *keywords)
{
  Replacement *self = (Replacement *) object;
  g_autoptr (PyObject) named = keywords != NULL ? Py_NewRef (keywords) : PyDict_New ();
  g_autoptr (PyObject) steps =
      named != NULL ? PyObject_CallFunctionObjArgs (self->intercept, args, named, NULL) : NULL;
  g_autoptr (PyObject) result = NULL;
  PyObject *call, *finish;

  if (steps == Py_None)
    return PyObject_Call (self->original, args, keywords);
  if (steps == NULL || !PyArg_ParseTuple (steps, "OO", &call, &finish))
    return NULL;

  result = PyObject_CallNoArgs (call);
  return result != NULL ? PyObject_CallOneArg (finish, result) : NULL;
}

static PyObject *
replacement_bind (PyObject *self, PyObject *instance, PyObject *type)
{
  return instance != NULL && instance != Py_None ? PyMethod_New (self, instance) : Py_NewRef (self);
}

/* Its name, documentation, signature and introspection data are the original's. */
static PyObject *
replacement_get_attribute (PyObject *object, PyObject *name)
{
  if (PyUnicode_CompareWithASCIIString (name, "__doc__") != 0)
    {
      PyObject *own = PyObject_GenericGetAttr (object, name);

      if (own != NULL || !PyErr_ExceptionMatches (PyExc_AttributeError))
        return own;
      PyErr_Clear ();
    }
  return PyObject_GetAttr (((Replacement *) object)->original, name);
}

static PyObject *
replacement_repr (PyObject *object)
{
  return PyObject_Repr (((Replacement *) object)->original);
}

static PyMemberDef replacement_members[] = {
  { "__wrapped__", T_OBJECT, offsetof (Replacement, original), READONLY },
  { NULL },
};

static PyTypeObject replacement_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "_gcobj_native.Replacement",
  .tp_basicsize = sizeof (Replacement),
  .tp_flags = Py_TPFLAGS_DEFAULT,
  .tp_call = replacement_call,
  .tp_dealloc = replacement_dealloc,
  .tp_descr_get = replacement_bind,
  .tp_getattro = replacement_get_attribute,
  .tp_members = replacement_members,
  .tp_new = replacement_new,
  .tp_repr = replacement_repr,
};

int
gc_py_replacement_init (PyObject *module)
{
  return PyModule_AddType (module, &replacement_type);
}
