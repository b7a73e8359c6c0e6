/* Callbacks that are not signal handlers.
 *
 * PyGObject keeps such a callable where nobody can find it again. So it is given a Callback in its
 * place, which its one reference keeps for exactly as long as the C side wants it, and which stands
 * on a list of the GObject that owns it. */
#include "native.h"

#include "callbacks.h"
#include "trace.h"

typedef struct
{
  PyObject ob_base;
  PyObject *function;
  PyObject *user_data; /* a tuple; PyGObject has a placeholder for each item */
  PyObject *stand_in;  /* answers the calls that come between the cut and the owner's end */
  const char *name;    /* interned */
  GPtrArray *siblings; /* the owner's list, or NULL */
} Callback;

static GQuark callbacks_quark;
static PyObject *placeholder;

static PyObject *
callback_new (PyTypeObject *type, PyObject *args, PyObject *keywords)
{
  PyObject *function, *user_data, *stand_in;
  const char *name;
  Callback *self;

  if (!PyArg_ParseTuple (args, "sOO!O", &name, &function, &PyTuple_Type, &user_data, &stand_in))
    return NULL;

  self = (Callback *) type->tp_alloc (type, 0);
  if (self != NULL)
    {
      self->name = g_intern_string (name);
      self->function = Py_NewRef (function);
      self->user_data = Py_NewRef (user_data);
      self->stand_in = Py_NewRef (stand_in);
    }
  return (PyObject *) self;
}

static void
callback_clear (Callback *self)
{
  Py_CLEAR (self->function);
  Py_CLEAR (self->user_data);
}

static void
callback_dealloc (PyObject *object)
{
  Callback *self = (Callback *) object;

  if (self->siblings != NULL)
    g_ptr_array_remove_fast (self->siblings, self);
  callback_clear (self);
  Py_DECREF (self->stand_in);
  Py_TYPE (object)->tp_free (object);
}

/* Puts the items of @user_data in the places of the placeholders, or leaves those out. */
static PyObject *
fill_in (PyObject *args, PyObject *user_data)
{
  g_autoptr (PyObject) filled = PyList_New (0);
  Py_ssize_t n_left = user_data != NULL ? PyTuple_GET_SIZE (user_data) : 0;

  for (Py_ssize_t i = 0; filled != NULL && i < PyTuple_GET_SIZE (args); i++)
    {
      PyObject *arg = PyTuple_GET_ITEM (args, i);

      if (arg == placeholder && n_left > 0)
        arg = PyTuple_GET_ITEM (user_data, PyTuple_GET_SIZE (user_data) - n_left--);
      if (arg != placeholder && PyList_Append (filled, arg) < 0)
        return NULL;
    }
  return filled != NULL ? PyList_AsTuple (filled) : NULL;
}

static PyObject *
callback_call (PyObject *object, PyObject *args, PyObject *keywords)
{
  Callback *self = (Callback *) object;
  G_GNUC_UNUSED g_autoptr (PyObject) running = Py_NewRef (object); /* a root until it returns */
  g_autoptr (PyObject) function = Py_NewRef (self->function ? self->function : self->stand_in);
  g_autoptr (PyObject) user_data = Py_XNewRef (self->user_data);
  g_autoptr (PyObject) filled = NULL;

  if (user_data != NULL && PyTuple_GET_SIZE (user_data) == 0)
    return PyObject_Call (function, args, NULL);

  filled = fill_in (args, user_data);
  return filled != NULL ? PyObject_Call (function, filled, NULL) : NULL;
}

static void
disown_all (gpointer list)
{
  GPtrArray *callbacks = list;

  gc_py_lock ();
  for (guint i = 0; i < callbacks->len; i++)
    ((Callback *) callbacks->pdata[i])->siblings = NULL;
  g_ptr_array_unref (callbacks);
  gc_py_unlock ();
}

static PyObject *
callback_give_to (PyObject *object, PyObject *wrapper)
{
  Callback *self = (Callback *) object;
  GObject *owner;

  if (!gc_py_parse_object (wrapper, &owner))
    return NULL;
  if (self->siblings != NULL)
    return PyErr_Format (PyExc_ValueError, "the callback of %s has an owner already", self->name);

  self->siblings = g_object_get_qdata (owner, callbacks_quark);
  if (self->siblings == NULL)
    {
      self->siblings = g_ptr_array_new ();
      g_object_set_qdata_full (owner, callbacks_quark, self->siblings, disown_all);
    }
  g_ptr_array_add (self->siblings, self);
  Py_RETURN_NONE;
}

static PyMethodDef callback_methods[] = {
  { "give_to", callback_give_to, METH_O },
  { NULL },
};

static PyTypeObject callback_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "_gcobj_native.Callback",
  .tp_basicsize = sizeof (Callback),
  .tp_flags = Py_TPFLAGS_DEFAULT,
  .tp_call = callback_call,
  .tp_dealloc = callback_dealloc,
  .tp_methods = callback_methods,
  .tp_new = callback_new,
};

/* The owner may release it at any time, so an edge's cut must not find it gone. */
static void
cut_callback (gpointer owner, gpointer callback)
{
  GPtrArray *callbacks;

  gc_py_lock ();
  callbacks = gc_py_is_locked () ? g_object_get_qdata (owner, callbacks_quark) : NULL;
  if (callbacks != NULL && g_ptr_array_find (callbacks, callback, NULL))
    {
      Py_INCREF (callback);
      callback_clear (callback);
      Py_DECREF (callback);
    }
  gc_py_unlock ();
}

gboolean
gc_py_has_callbacks (GObject *object)
{
  return g_object_get_qdata (object, callbacks_quark) != NULL;
}

void
gc_py_trace_callbacks (GObject *object, GcVisitor *visitor)
{
  GPtrArray *callbacks = g_object_get_qdata (object, callbacks_quark);

  for (guint i = 0; callbacks != NULL && i < callbacks->len; i++)
    {
      Callback *callback = callbacks->pdata[i];
      GcEdgeInfo edge = { .name = callback->name, .cut = cut_callback, .cut_data = callback };

      /* Any other reference is a call under way, or something that the owner does not explain. */
      if (Py_REFCNT (callback) > 1)
        continue;

      edge.target = callback->function;
      gc_py_visit (visitor, edge);
      edge.target = callback->user_data;
      gc_py_visit (visitor, edge);
    }
}

int
gc_py_callbacks_init (PyObject *module)
{
  callbacks_quark = g_quark_from_static_string ("gcobj-python-callbacks");
  placeholder = PyObject_CallNoArgs ((PyObject *) &PyBaseObject_Type);
  if (PyModule_AddObjectRef (module, "PLACEHOLDER", placeholder) < 0)
    return -1;
  return PyModule_AddType (module, &callback_type);
}
