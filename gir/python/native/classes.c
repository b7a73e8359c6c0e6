/* Python subclasses of GcObj.Object: their managed properties, and do_dispose(). */
#include "native.h"

#include "object/gc-object-private.h"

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
  g_autoptr (PyObject) has_dispose = PyObject_CallOneArg (prepare_class, (PyObject *) python_class);

  g_type_set_qdata (G_TYPE_FROM_CLASS (klass), native_ancestor_quark,
                    ancestor != NULL ? ancestor : parent);
  G_OBJECT_CLASS (klass)->dispose = dispose_natively;
  if (has_dispose == Py_True)
    {
      G_OBJECT_CLASS (klass)->dispose = dispose_in_python;
      python_class->tp_finalize = finalize_wrapper;
    }
  return has_dispose != NULL ? 0 : -1;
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

/* One managed property of one class. */
typedef struct
{
  PyObject ob_base;
  GParamSpec *pspec;
  int index;
} Slot;

static PyObject *
slot_new (PyTypeObject *type, PyObject *args, PyObject *keywords)
{
  PyObject *python_class;
  const char *name;
  GType owner;
  GcObjectClass *klass;
  GParamSpec *pspec;
  Slot *self;
  int index;

  if (!PyArg_ParseTuple (args, "Os", &python_class, &name) ||
      (owner = pyg_type_from_object (python_class)) == G_TYPE_INVALID)
    return NULL;

  klass = g_type_is_a (owner, GC_TYPE_OBJECT) ? g_type_class_peek (owner) : NULL;
  pspec = klass != NULL ? g_object_class_find_property (G_OBJECT_CLASS (klass), name) : NULL;
  index = pspec != NULL ? gc_object_class_add_slot (klass, pspec->name, pspec->value_type) : -1;
  if (index < 0)
    return PyErr_Format (PyExc_TypeError, "%s cannot have the managed property '%s'",
                         g_type_name (owner), name);

  self = (Slot *) type->tp_alloc (type, 0);
  if (self != NULL)
    {
      self->pspec = pspec;
      self->index = index;
    }
  return (PyObject *) self;
}

static GcObject *
slot_check_instance (Slot *self, PyObject *wrapper)
{
  GObject *object;

  if (!gc_py_parse_object (wrapper, &object))
    return NULL;
  if (G_TYPE_CHECK_INSTANCE_TYPE (object, self->pspec->owner_type))
    return (GcObject *) object;

  PyErr_Format (PyExc_TypeError, "%s has no property '%s'", G_OBJECT_TYPE_NAME (object),
                self->pspec->name);
  return NULL;
}

static PyObject *
slot_get (PyObject *slot, PyObject *wrapper)
{
  Slot *self = (Slot *) slot;
  GcObject *object = slot_check_instance (self, wrapper);
  g_auto (GValue) value = G_VALUE_INIT;

  if (object == NULL)
    return NULL;

  g_value_init (&value, self->pspec->value_type);
  gc_object_get_slot (object, self->index, &value);
  return pyg_value_as_pyobject (&value, TRUE);
}

static PyObject *
slot_set (PyObject *slot, PyObject *args)
{
  Slot *self = (Slot *) slot;
  g_auto (GValue) value = G_VALUE_INIT;
  PyObject *wrapper, *python_value;
  PyThreadState *thread;
  GcObject *object;

  if (!PyArg_ParseTuple (args, "OO", &wrapper, &python_value) ||
      (object = slot_check_instance (self, wrapper)) == NULL)
    return NULL;

  g_value_init (&value, self->pspec->value_type);
  if ((gc_py_is_wrapper (python_value) && pygobject_get (python_value) == NULL) ||
      pyg_value_from_pyobject_with_error (&value, python_value) < 0)
    return PyErr_Format (PyExc_TypeError, "the property '%s' of %s takes a %s, not this %s",
                         self->pspec->name, G_OBJECT_TYPE_NAME (object), G_VALUE_TYPE_NAME (&value),
                         Py_TYPE (python_value)->tp_name);

  /* The store may wait for a pause to end, or for an entered thread that needs the GIL. */
  thread = PyEval_SaveThread ();
  if (gc_object_set_slot (object, self->index, &value))
    g_object_notify_by_pspec (G_OBJECT (object), self->pspec);
  PyEval_RestoreThread (thread);
  Py_RETURN_NONE;
}

static PyMethodDef slot_methods[] = {
  { "get", slot_get, METH_O },
  { "set", slot_set, METH_VARARGS },
  { NULL },
};

static PyTypeObject slot_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "_gcobj_native.Slot",
  .tp_basicsize = sizeof (Slot),
  .tp_flags = Py_TPFLAGS_DEFAULT,
  .tp_methods = slot_methods,
  .tp_new = slot_new,
};

static PyMethodDef functions[] = {
  { "set_class_hook", set_class_hook, METH_O },
  { NULL },
};

int
gc_py_classes_init (PyObject *module)
{
  native_ancestor_quark = g_quark_from_static_string ("gcobj-python-native-ancestor");
  disposed_quark = g_quark_from_static_string ("gcobj-python-disposed");

  if (PyModule_AddType (module, &slot_type) < 0)
    return -1;
  return PyModule_AddFunctions (module, functions);
}
