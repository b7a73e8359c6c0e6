#include "properties.h"

#include "layout.h"
#include "numbers.h"
#include "object/gc-object-private.h"
#include "toggles.h"

/* The base of GcObj.Property. An object or a string is in a slot of the GcObject, a number in its
 * qdata, and any other value in the attribute where GObject.Property would put it. */
typedef struct
{
  PyObject ob_base;
  GParamSpec *pspec; /* NULL until its class is registered */

  /* One of the three says where. */
  int slot;
  GQuark number;
  PyObject *attribute;
} Accessor;

static GQuark accessor_quark;
static PyObject *default_name;
static GObjectSetPropertyFunc inherited_set_property;
static GObjectGetPropertyFunc inherited_get_property;

static gboolean
has_slot (const Accessor *self)
{
  return self->number == 0 && self->attribute == NULL;
}

static gboolean
is_assignable (const GParamSpec *pspec)
{
  return (pspec->flags & (G_PARAM_WRITABLE | G_PARAM_CONSTRUCT_ONLY)) == G_PARAM_WRITABLE;
}

static GObject *
parse_owner (Accessor *self, PyObject *wrapper)
{
  GObject *object;

  if (!gc_py_parse_object (wrapper, &object))
    return NULL;
  if (G_TYPE_CHECK_INSTANCE_TYPE (object, self->pspec->owner_type))
    return object;

  PyErr_Format (PyExc_TypeError, "%s has no property '%s'", G_OBJECT_TYPE_NAME (object),
                self->pspec->name);
  return NULL;
}

static PyObject *
load_slot (Accessor *self, PyObject *wrapper)
{
  GObject *object = parse_owner (self, wrapper);
  g_auto (GValue) value = G_VALUE_INIT;
  PyObject *result;

  if (object == NULL)
    return NULL;

  g_value_init (&value, self->pspec->value_type);
  gc_object_get_slot ((GcObject *) object, self->slot, &value);
  if (value.data[0].v_pointer == NULL && !is_assignable (self->pspec))
    return PyObject_GetAttr ((PyObject *) self, default_name);
  if (self->pspec->value_type == G_TYPE_STRING)
    return pyg_value_as_pyobject (&value, TRUE);

  result = pygobject_new (value.data[0].v_pointer);
  if (result != NULL && result != Py_None)
    gc_py_keep_wrapper (result);
  return result;
}

/* Without the GIL: it may wait for a pause to end, or for an entered thread that needs the GIL. */
static void
store_slot (Accessor *self, GObject *object, const GValue *value)
{
  if (gc_object_set_slot ((GcObject *) object, self->slot, value))
    g_object_notify_by_pspec (object, self->pspec);
}

static int
assign_slot (Accessor *self, PyObject *wrapper, PyObject *python_value)
{
  GObject *object = parse_owner (self, wrapper);
  gboolean is_wrapper = gc_py_is_wrapper (python_value);
  g_auto (GValue) value = G_VALUE_INIT;
  PyThreadState *thread;

  if (object == NULL)
    return -1;

  g_value_init (&value, self->pspec->value_type);
  if ((is_wrapper && pygobject_get (python_value) == NULL) ||
      pyg_value_from_pyobject_with_error (&value, python_value) < 0)
    {
      PyErr_Format (PyExc_TypeError, "the property '%s' of %s takes a %s, not this %s",
                    self->pspec->name, G_OBJECT_TYPE_NAME (object), G_VALUE_TYPE_NAME (&value),
                    Py_TYPE (python_value)->tp_name);
      return -1;
    }

  /* A GObject.Property gives its owner an attribute, for which PyGObject keeps that wrapper too. */
  gc_py_keep_wrapper (wrapper);
  if (is_wrapper)
    gc_py_keep_wrapper (python_value);

  thread = PyEval_SaveThread ();
  store_slot (self, object, &value);
  PyEval_RestoreThread (thread);
  return 0;
}

static PyObject *
load_unmanaged (Accessor *self, PyGObject *wrapper)
{
  GValue number = { self->pspec->value_type };
  PyObject *value = NULL;

  if (self->number != 0 && wrapper->obj != NULL &&
      gc_py_number_load (wrapper->obj, self->number, &number))
    return pyg_value_as_pyobject (&number, TRUE);

  if (self->attribute != NULL && wrapper->inst_dict != NULL)
    value = PyDict_GetItem (wrapper->inst_dict, self->attribute);
  return value != NULL ? Py_NewRef (value) : PyObject_GetAttr ((PyObject *) self, default_name);
}

static int
store_unmanaged (Accessor *self, PyObject *wrapper, const GValue *value)
{
  g_autoptr (PyObject) python_value = NULL;

  gc_py_keep_wrapper (wrapper);
  if (self->number != 0)
    {
      gc_py_number_store (pygobject_get (wrapper), self->number, value);
      return 0;
    }

  python_value = pyg_value_as_pyobject (value, TRUE);
  return python_value != NULL ? PyObject_GenericSetAttr (wrapper, self->attribute, python_value)
                              : -1;
}

static void set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec);

static gboolean
is_taken_over (GObject *object)
{
  return G_OBJECT_GET_CLASS (object)->set_property == set_property;
}

/* Returns whether it has stored @value, or else leaves it to PyGObject. */
static gboolean
try_set_property (Accessor *self, GObject *object, const GValue *value)
{
  PyObject *wrapper = gc_py_peek_wrapper (object);

  if (!has_slot (self))
    {
      g_autoptr (PyObject) running = Py_XNewRef (wrapper);

      if (running != NULL && store_unmanaged (self, running, value) < 0)
        PyErr_WriteUnraisable ((PyObject *) self);
      return running != NULL;
    }

  if (wrapper != NULL)
    gc_py_keep_wrapper (wrapper);
  if (self->pspec->value_type != G_TYPE_STRING && value->data[0].v_pointer != NULL &&
      (wrapper = gc_py_peek_wrapper (value->data[0].v_pointer)) != NULL)
    gc_py_keep_wrapper (wrapper);

  gc_py_step_aside ();
  store_slot (self, object, value);
  gc_py_step_back ();
  return TRUE;
}

static Accessor *
find_accessor (GObject *object, GParamSpec *pspec)
{
  return is_taken_over (object) ? g_param_spec_get_qdata (pspec, accessor_quark) : NULL;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  Accessor *self = find_accessor (object, pspec);
  gboolean is_done = FALSE;

  if (self != NULL)
    {
      gc_py_lock ();
      is_done = gc_py_is_locked () && try_set_property (self, object, value);
      gc_py_unlock ();
    }
  if (!is_done)
    inherited_set_property (object, id, value, pspec);
}

/* Sorters, filters and expressions read a string or an object without the GIL. */
static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  Accessor *self = find_accessor (object, pspec);

  if (self != NULL && has_slot (self) && is_assignable (pspec))
    gc_object_get_slot ((GcObject *) object, self->slot, value);
  else
    inherited_get_property (object, id, value, pspec);
}

void
gc_py_properties_take_over (GObjectClass *klass)
{
  /* The shortcuts have to find an object's wrapper. */
  if (!gc_py_layout_is_known ())
    return;

  inherited_set_property = klass->set_property;
  inherited_get_property = klass->get_property;
  klass->set_property = set_property;
  klass->get_property = get_property;
}

static int
assign_through_pygobject (PyObject *self, PyObject *wrapper, PyObject *value)
{
  g_autoptr (PyObject) name = PyObject_GetAttrString (self, "name");
  g_autoptr (PyObject) result =
      name != NULL ? PyObject_CallMethod (wrapper, "set_property", "OO", name, value) : NULL;

  return result != NULL ? 0 : -1;
}

/* PyGObject and GLib have the words for whatever is wrong with an assignment. */
static int
assign_unmanaged (Accessor *self, PyObject *wrapper, PyObject *python_value)
{
  GObject *object = parse_owner (self, wrapper);
  g_auto (GValue) value = G_VALUE_INIT;
  PyThreadState *thread;

  g_value_init (&value, self->pspec->value_type);
  if (object == NULL || !is_taken_over (object) ||
      pyg_param_gvalue_from_pyobject (&value, python_value, self->pspec) < 0 ||
      g_param_value_validate (self->pspec, &value))
    {
      PyErr_Clear ();
      return assign_through_pygobject ((PyObject *) self, wrapper, python_value);
    }

  if (store_unmanaged (self, wrapper, &value) < 0)
    return -1;
  if ((self->pspec->flags & G_PARAM_EXPLICIT_NOTIFY) == 0)
    {
      thread = PyEval_SaveThread ();
      g_object_notify_by_pspec (object, self->pspec);
      PyEval_RestoreThread (thread);
    }
  return 0;
}

static PyObject *
accessor_get (PyObject *object, PyObject *instance, PyObject *owner)
{
  Accessor *self = (Accessor *) object;

  if (instance == NULL || instance == Py_None)
    return Py_NewRef (object);
  if (self->pspec == NULL || !gc_py_is_wrapper (instance))
    return PyObject_CallMethod (object, "_load_attribute", "(O)", instance);
  return has_slot (self) ? load_slot (self, instance)
                         : load_unmanaged (self, (PyGObject *) instance);
}

static int
accessor_set (PyObject *object, PyObject *instance, PyObject *value)
{
  Accessor *self = (Accessor *) object;

  if (value == NULL)
    {
      PyErr_SetString (PyExc_AttributeError, "a GcObj.Property cannot be deleted");
      return -1;
    }
  if (self->pspec == NULL || !is_assignable (self->pspec))
    return assign_through_pygobject (object, instance, value);
  return has_slot (self) ? assign_slot (self, instance, value)
                         : assign_unmanaged (self, instance, value);
}

/* The property's fset. Returns whether it has stored the value, which it does not notify of unless
 * that is in a slot. */
static PyObject *
accessor_store (PyObject *object, PyObject *args)
{
  Accessor *self = (Accessor *) object;
  g_auto (GValue) number = G_VALUE_INIT;
  PyObject *instance, *value;
  GObject *owner;

  if (!PyArg_ParseTuple (args, "OO", &instance, &value))
    return NULL;
  if (self->pspec == NULL || self->attribute != NULL)
    Py_RETURN_FALSE;
  if (has_slot (self))
    return assign_slot (self, instance, value) == 0 ? Py_NewRef (Py_True) : NULL;

  g_value_init (&number, self->pspec->value_type);
  if (!gc_py_parse_object (instance, &owner) ||
      pyg_value_from_pyobject_with_error (&number, value) < 0 ||
      store_unmanaged (self, instance, &number) < 0)
    return NULL;
  Py_RETURN_TRUE;
}

static PyObject *
accessor_install (PyObject *object, PyObject *args)
{
  Accessor *self = (Accessor *) object;
  PyObject *python_class;
  GcObjectClass *klass;
  GParamSpec *pspec;
  const char *name;
  GType owner;
  int is_managed;

  if (!PyArg_ParseTuple (args, "Osp", &python_class, &name, &is_managed) ||
      (owner = pyg_type_from_object (python_class)) == G_TYPE_INVALID)
    return NULL;
  if (self->pspec != NULL)
    Py_RETURN_NONE;

  klass = g_type_is_a (owner, GC_TYPE_OBJECT) ? g_type_class_peek (owner) : NULL;
  pspec = klass != NULL ? g_object_class_find_property (G_OBJECT_CLASS (klass), name) : NULL;
  if (pspec != NULL && is_managed)
    self->slot = gc_object_class_add_slot (klass, pspec->name, pspec->value_type);
  if (pspec == NULL || self->slot < 0)
    return PyErr_Format (PyExc_TypeError, "%s cannot have the managed property '%s'",
                         g_type_name (owner), name);

  self->number = gc_py_number_key (pspec);
  if (!is_managed && self->number == 0)
    {
      self->attribute = PyUnicode_FromFormat ("_property_helper_%s", name);
      if (self->attribute == NULL)
        return NULL;
      PyUnicode_InternInPlace (&self->attribute);
    }

  /* A registered class lasts for good, and so does this reference. */
  self->pspec = pspec;
  g_param_spec_set_qdata (pspec, accessor_quark, Py_NewRef (object));
  Py_RETURN_NONE;
}

static PyMethodDef accessor_methods[] = {
  { "_install", accessor_install, METH_VARARGS },
  { "_store", accessor_store, METH_VARARGS },
  { NULL },
};

static PyTypeObject accessor_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "_gcobj_native.Accessor",
  .tp_basicsize = sizeof (Accessor),
  .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
  .tp_descr_get = accessor_get,
  .tp_descr_set = accessor_set,
  .tp_methods = accessor_methods,
  .tp_new = PyType_GenericNew,
};

int
gc_py_properties_init (PyObject *module)
{
  accessor_quark = g_quark_from_static_string ("gcobj-python-accessor");
  default_name = PyUnicode_InternFromString ("default");
  return default_name != NULL ? PyModule_AddType (module, &accessor_type) : -1;
}
