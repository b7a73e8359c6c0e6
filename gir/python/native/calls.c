/* Tells the tracers what the other threads have passed to PyGObject.
 *
 * It lets go of the GIL for a call, so a worker changes its store or menu while a survey, which has
 * the GIL, would read it. Each way into such a call is wrapped here, where it lies in PyGObject's
 * types, so that no method is replaced by another.
 */
#include "native.h"

#include "heap/base/world.h"
#include "probe/other-threads.h"

typedef struct
{
  const char *name;
  PyTypeObject *type;
  ternaryfunc call;
} Callable;

typedef struct
{
  const char *name;
  PyCFunctionWithKeywords wrapper;
  PyMethodDef original;
} Method;

static Callable callables[] = { { "FunctionInfo" }, { "VFuncInfo" } };
static setattrofunc set_prop;

/* Where a bound method and a `props` have their object; 0 if they have none. */
static Py_ssize_t bound_offset, props_offset;

static void
add_object (GSList **objects, PyObject *value)
{
  if (value != NULL && gc_py_is_wrapper (value) && pygobject_get (value) != NULL)
    {
      *objects = g_slist_prepend (*objects, pygobject_get (value));
      gc_other_threads_begin_use (pygobject_get (value));
    }
}

static GSList *
begin_call (PyObject *self, PyObject *args, PyObject *kwargs)
{
  GSList *objects = NULL;
  Py_ssize_t position = 0;
  PyObject *value;

  if (gc_world_is_heap_thread ())
    return NULL;

  add_object (&objects, self);
  for (Py_ssize_t i = 0; args != NULL && i < PyTuple_GET_SIZE (args); i++)
    add_object (&objects, PyTuple_GET_ITEM (args, i));
  while (kwargs != NULL && PyDict_Next (kwargs, &position, NULL, &value))
    add_object (&objects, value);
  return objects;
}

static void
end_call (GSList *objects)
{
  if (objects != NULL)
    g_slist_free_full (objects, (GDestroyNotify) gc_other_threads_end_use);
}

static PyObject *
field_of (PyObject *holder, Py_ssize_t offset)
{
  return offset != 0 ? G_STRUCT_MEMBER (PyObject *, holder, offset) : NULL;
}

static PyObject *
call_function (PyObject *function, PyObject *args, PyObject *kwargs)
{
  const Callable *callable = &callables[!PyObject_TypeCheck (function, callables[0].type)];
  GSList *objects = begin_call (field_of (function, bound_offset), args, kwargs);
  PyObject *result = callable->call (function, args, kwargs);

  end_call (objects);
  return result;
}

static int
call_set_prop (PyObject *props, PyObject *name, PyObject *value)
{
  GSList *objects = begin_call (field_of (props, props_offset), NULL, NULL);
  int result = set_prop (props, name, value);

  end_call (objects);
  return result;
}

static PyObject *call_method (guint index, PyObject *self, PyObject *args, PyObject *kwargs);

#define DEFINE_WRAPPER(index)                                                                      \
  static PyObject *call_method_##index (PyObject *self, PyObject *args, PyObject *kwargs)          \
  {                                                                                                \
    return call_method (index, self, args, kwargs);                                                \
  }

DEFINE_WRAPPER (0)
DEFINE_WRAPPER (1)
DEFINE_WRAPPER (2)

static Method methods[] = {
  { "emit", call_method_0 },
  { "set_properties", call_method_1 },
  { "set_property", call_method_2 },
};

static PyObject *
call_method (guint index, PyObject *self, PyObject *args, PyObject *kwargs)
{
  const PyMethodDef *original = &methods[index].original;
  gboolean has_keywords = (original->ml_flags & METH_KEYWORDS) != 0;
  GSList *objects = begin_call (self, args, has_keywords ? kwargs : NULL);
  PyObject *result =
      has_keywords ? ((PyCFunctionWithKeywords) G_CALLBACK (original->ml_meth)) (self, args, kwargs)
                   : original->ml_meth (self, args);

  end_call (objects);
  return result;
}

static Py_ssize_t
find_field (PyObject *holder, PyObject *value)
{
  for (Py_ssize_t offset = sizeof (PyObject); offset < Py_TYPE (holder)->tp_basicsize;
       offset += sizeof (PyObject *))
    if (field_of (holder, offset) == value)
      return offset;
  return 0;
}

static void
wrap_methods (void)
{
  for (PyMethodDef *each = PyGObject_Type.tp_methods; each->ml_name != NULL; each++)
    for (gsize i = 0; i < G_N_ELEMENTS (methods); i++)
      if (g_str_equal (each->ml_name, methods[i].name) &&
          (each->ml_flags & ~METH_KEYWORDS) == METH_VARARGS)
        {
          methods[i].original = *each;
          each->ml_meth = (PyCFunction) G_CALLBACK (methods[i].wrapper);
        }
}

int
gc_py_calls_start (void)
{
  g_autoptr (GObject) object = g_object_new (G_TYPE_OBJECT, NULL);
  g_autoptr (PyObject) gi = PyImport_ImportModule ("gi._gi");
  g_autoptr (PyObject) sample = gi != NULL ? pygobject_new (object) : NULL;
  g_autoptr (PyObject) bound = sample ? PyObject_GetAttrString (sample, "is_floating") : NULL;
  g_autoptr (PyObject) props = bound ? PyObject_GetAttrString (sample, "props") : NULL;

  if (props == NULL)
    return -1;
  for (gsize i = 0; i < G_N_ELEMENTS (callables); i++)
    if ((callables[i].type = (PyTypeObject *) PyObject_GetAttrString (gi, callables[i].name)) ==
        NULL)
      return -1;

  /* Newer versions bind as Python does, and pass the object as the first argument. */
  bound_offset = Py_TYPE (bound) == callables[0].type ? find_field (bound, sample) : 0;
  for (gsize i = 0; i < G_N_ELEMENTS (callables); i++)
    {
      callables[i].call = callables[i].type->tp_call;
      callables[i].type->tp_call = call_function;
      callables[i].type->tp_flags &= ~Py_TPFLAGS_HAVE_VECTORCALL;
    }

  props_offset = find_field (props, sample);
  set_prop = Py_TYPE (props)->tp_setattro;
  Py_TYPE (props)->tp_setattro = call_set_prop;
  wrap_methods ();
  return 0;
}
