/* Python subclasses of GcObj.Object: their registration, and do_dispose(). */
#include "native.h"

#include "gc-object.h"
#include "properties.h"

static GQuark native_ancestor_quark;
static GQuark disposed_quark;

static PyObject *prepare_class; /* Python's share of class initialization */

static void
call_method_reporting (PyObject *self, const char *name)
{
  g_autoptr (PyObject) method = PyObject_GetAttrString ((PyObject *) Py_TYPE (self), name);
  g_autoptr (PyObject) result = NULL;

  if (method == NULL)
    {
      PyErr_Clear ();
      return;
    }

  result = PyObject_CallOneArg (method, self);
  if (result == NULL)
    PyErr_WriteUnraisable (method);
}

gboolean
gc_py_call_do_dispose (PyObject *wrapper)
{
  GObject *object = pygobject_get (wrapper);

  if (!g_object_replace_qdata (object, disposed_quark, NULL, object, NULL, NULL))
    return FALSE;

  call_method_reporting (wrapper, "do_dispose");
  return TRUE;
}

/* PyGObject unlinks a dying wrapper before it lets go of the GObject, so a dispose that follows
 * from there would find no attributes. The finalizer is the last moment that has them. */
static void
finalize_wrapper (PyObject *wrapper)
{
  Py_ssize_t n_refs = Py_REFCNT (wrapper);
  PyObject *type, *value, *traceback;
  GObject *object;

  PyErr_Fetch (&type, &value, &traceback);
  call_method_reporting (wrapper, "__del__");

  object = pygobject_get (wrapper);
  if (object != NULL && Py_REFCNT (wrapper) <= n_refs && g_atomic_int_get (&object->ref_count) == 1)
    gc_py_call_do_dispose (wrapper);
  PyErr_Restore (type, value, traceback);
}

static void
dispose_natively (GObject *object)
{
  GObjectClass *ancestor = g_type_get_qdata (G_OBJECT_TYPE (object), native_ancestor_quark);

  ancestor->dispose (object);
}

static void
dispose_in_python (GObject *object)
{
  gc_py_lock ();
  if (gc_py_is_locked () && g_object_get_qdata (object, disposed_quark) == NULL)
    {
      g_autoptr (PyObject) wrapper = pygobject_new (object);

      if (wrapper != NULL)
        gc_py_call_do_dispose (wrapper);
    }
  gc_py_unlock ();

  dispose_natively (object);
}

static int
init_class (gpointer klass, PyTypeObject *python_class)
{
  GObjectClass *parent = g_type_class_peek_parent (klass);
  GObjectClass *ancestor = g_type_get_qdata (G_TYPE_FROM_CLASS (parent), native_ancestor_quark);
  g_autoptr (PyObject) traits = PyObject_CallOneArg (prepare_class, (PyObject *) python_class);
  int has_dispose, intercepts_properties;

  g_type_set_qdata (G_TYPE_FROM_CLASS (klass), native_ancestor_quark,
                    ancestor != NULL ? ancestor : parent);
  G_OBJECT_CLASS (klass)->dispose = dispose_natively;
  if (traits == NULL || !PyArg_ParseTuple (traits, "pp", &has_dispose, &intercepts_properties))
    return -1;

  if (!intercepts_properties)
    gc_py_properties_take_over (klass);
  if (has_dispose)
    {
      G_OBJECT_CLASS (klass)->dispose = dispose_in_python;
      python_class->tp_finalize = finalize_wrapper;
    }
  return 0;
}

static PyObject *
set_class_hook (PyObject *module, PyObject *hook)
{
  if (prepare_class == NULL)
    pyg_register_class_init (GC_TYPE_OBJECT, init_class);
  Py_INCREF (hook);
  Py_XSETREF (prepare_class, hook);
  Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
  { "set_class_hook", set_class_hook, METH_O },
  { NULL },
};

int
gc_py_classes_init (PyObject *module)
{
  native_ancestor_quark = g_quark_from_static_string ("gcobj-python-native-ancestor");
  disposed_quark = g_quark_from_static_string ("gcobj-python-disposed");
  return PyModule_AddFunctions (module, functions);
}
