#include "inspect-code.h"

typedef struct
{
  PyObject ob_base;
  GHashTable *functions;
} Spy;

static PyObject *
compare_with_spy (PyObject *self, PyObject *other, int operation)
{
  if (((Spy *) self)->functions != NULL)
    g_hash_table_add (((Spy *) self)->functions, other);
  Py_RETURN_FALSE;
}

static PyTypeObject spy_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "_gcobj_native.Spy",
  .tp_basicsize = sizeof (Spy),
  .tp_flags = Py_TPFLAGS_DEFAULT,
  .tp_richcompare = compare_with_spy,
};

/* atexit lists nothing, but unregister() compares its argument with each function that it has. */
static void
ask_atexit (GHashTable *functions)
{
  g_autoptr (PyObject) name = PyUnicode_FromString ("atexit");
  g_autoptr (PyObject) module = name != NULL ? PyImport_GetModule (name) : NULL;
  g_autoptr (PyObject) spy = NULL;

  if (module == NULL || PyType_Ready (&spy_type) < 0 ||
      (spy = PyType_GenericAlloc (&spy_type, 0)) == NULL)
    return;

  ((Spy *) spy)->functions = functions;
  Py_XDECREF (PyObject_CallMethod (module, "unregister", "O", spy));
  ((Spy *) spy)->functions = NULL;
}

void
gc_py_inspect_list_exit_handlers (GHashTable *functions)
{
  gc_py_lock ();
  if (gc_py_is_locked ())
    {
      ask_atexit (functions);
      PyErr_Clear ();
    }
  gc_py_unlock ();
}

static PyCodeObject *
get_code (PyObject *object)
{
  if (!gc_py_is_locked ())
    return NULL;
  if (PyMethod_Check (object))
    object = PyMethod_GET_FUNCTION (object);
  return PyFunction_Check (object) ? (PyCodeObject *) PyFunction_GET_CODE (object) : NULL;
}

static char *
dup_text (PyObject *text)
{
  g_autoptr (PyObject) bytes = text != NULL ? PyUnicode_EncodeFSDefault (text) : NULL;

  PyErr_Clear ();
  return bytes != NULL ? g_strdup (PyBytes_AS_STRING (bytes)) : NULL;
}

char *
gc_py_inspect_locate (gpointer node, guint *line)
{
  PyCodeObject *code = get_code (node);

  if (code == NULL)
    return NULL;
  *line = code->co_firstlineno;
  return dup_text (code->co_filename);
}

char *
gc_py_inspect_name_variable (gpointer node, guint index)
{
  PyObject *code = (PyObject *) get_code (node);
  g_autoptr (PyObject) names = code != NULL ? PyObject_GetAttrString (code, "co_freevars") : NULL;

  return code != NULL ? dup_text (names != NULL ? PyTuple_GetItem (names, index) : NULL) : NULL;
}
