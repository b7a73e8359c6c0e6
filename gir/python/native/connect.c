/* Tells weak-handlers.h of the handlers that Python connects, and serves connect_weak(). */
#include "native.h"

#include "captures.h"
#include "layout.h"
#include "weak-handlers.h"

#define HANDLE_NAME "gcobj-python-emitter"

/* PyGObject puts a new closure first. */
static GClosure *
peek_newest_handler (GObject *emitter)
{
  GSList *closures = gc_py_peek_handlers (emitter);

  return closures != NULL ? closures->data : NULL;
}

static PyObject *
connect_and_note (PyCFunction inherited, PyObject *emitter, PyObject *args)
{
  PyObject *id = inherited (emitter, args);
  GClosure *closure = id != NULL ? peek_newest_handler (pygobject_get (emitter)) : NULL;

  if (closure != NULL)
    gc_py_weak_handlers_note (pygobject_get (emitter), closure);
  return id;
}

#define DEFINE_METHOD(name)                                                                        \
  static PyCFunction inherited_##name;                                                             \
  static PyObject *call_##name (PyObject *emitter, PyObject *args)                                 \
  {                                                                                                \
    return connect_and_note (inherited_##name, emitter, args);                                     \
  }

DEFINE_METHOD (connect)
DEFINE_METHOD (connect_after)
DEFINE_METHOD (connect_object)
DEFINE_METHOD (connect_object_after)

/* In the table itself, so the method stays the object that it was, wherever that has been put. */
static void
wrap_method (const char *name, PyCFunction wrapper, PyCFunction *inherited)
{
  for (PyMethodDef *method = PyGObject_Type.tp_methods; method->ml_name != NULL; method++)
    if (g_str_equal (method->ml_name, name) && method->ml_flags == METH_VARARGS)
      {
        *inherited = method->ml_meth;
        method->ml_meth = wrapper;
      }
}

static PyObject *
enable_weak_handlers (PyObject *module, PyObject *unused)
{
  static gboolean is_enabled;

  if (!gc_py_layout_is_known () || g_type_from_name ("GtkWindow") == 0)
    return PyErr_Format (PyExc_RuntimeError, "weak handlers need the bridge and GTK");
  if (is_enabled)
    Py_RETURN_NONE;

  is_enabled = TRUE;
  gc_py_weak_handlers_enable ();
  wrap_method ("connect", call_connect, &inherited_connect);
  wrap_method ("connect_after", call_connect_after, &inherited_connect_after);
  wrap_method ("connect_object", call_connect_object, &inherited_connect_object);
  wrap_method ("connect_object_after", call_connect_object_after, &inherited_connect_object_after);
  Py_RETURN_NONE;
}

static PyObject *
note_handlers (PyObject *module, PyObject *objects)
{
  for (Py_ssize_t i = 0; gc_py_layout_is_known () && i < PyList_Size (objects); i++)
    {
      PyObject *item = PyList_GET_ITEM (objects, i);
      GObject *emitter = gc_py_is_wrapper (item) ? pygobject_get (item) : NULL;

      for (GSList *l = emitter != NULL ? gc_py_peek_handlers (emitter) : NULL; l; l = l->next)
        gc_py_weak_handlers_note (emitter, l->data);
    }
  return PyErr_Occurred () ? NULL : Py_NewRef (Py_None);
}

static PyObject *
give_handler_to (PyObject *module, PyObject *args)
{
  GObject *emitter, *receiver;
  PyObject *callable;

  if (!PyArg_ParseTuple (args, "O&OO&", gc_py_parse_object, &emitter, &callable, gc_py_parse_object,
                         &receiver))
    return NULL;

  for (GSList *l = gc_py_layout_is_known () ? gc_py_peek_handlers (emitter) : NULL; l; l = l->next)
    if (((PyGClosure *) l->data)->callback == callable && !((GClosure *) l->data)->is_invalid)
      {
        gc_py_weak_handlers_give (emitter, l->data, receiver);
        break;
      }
  Py_RETURN_NONE;
}

static void
on_emitter_finalized (gpointer handle)
{
  PyGILState_STATE state;

  if (!gc_py_can_take_gil ())
    return;

  state = PyGILState_Ensure ();
  PyCapsule_SetContext (handle, NULL);
  Py_DECREF ((PyObject *) handle);
  PyGILState_Release (state);
}

/* A receiver may die in the dealloc of its emitter's wrapper. Any weak reference would then revive
 * that wrapper, so this one never takes a reference: the GIL holds up the emitter's end. */
static PyObject *
handle_of (PyObject *module, PyObject *wrapper)
{
  PyObject *handle;
  GObject *emitter;

  if (!gc_py_parse_object (wrapper, &emitter))
    return NULL;

  handle = g_object_get_data (emitter, HANDLE_NAME);
  if (handle == NULL && (handle = PyCapsule_New (emitter, HANDLE_NAME, NULL)) != NULL)
    {
      PyCapsule_SetContext (handle, emitter);
      g_object_set_data_full (emitter, HANDLE_NAME, handle, on_emitter_finalized);
    }
  return Py_XNewRef (handle);
}

static PyObject *
disconnect_by_handle (PyObject *module, PyObject *args)
{
  PyObject *handle;
  GObject *emitter;
  gulong id;

  if (!PyArg_ParseTuple (args, "Ok", &handle, &id) ||
      PyCapsule_GetPointer (handle, HANDLE_NAME) == NULL)
    return NULL;

  emitter = PyCapsule_GetContext (handle);
  if (emitter != NULL && g_signal_handler_is_connected (emitter, id))
    g_signal_handler_disconnect (emitter, id);
  Py_RETURN_NONE;
}

static PyObject *
self_of (PyObject *module, PyObject *callable)
{
  PyObject *self = gc_py_peek_self (callable);

  return Py_NewRef (self != NULL ? self : Py_None);
}

static PyMethodDef functions[] = {
  { "disconnect_by_handle", disconnect_by_handle, METH_VARARGS },
  { "enable_weak_handlers", enable_weak_handlers, METH_NOARGS },
  { "give_handler_to", give_handler_to, METH_VARARGS },
  { "handle_of", handle_of, METH_O },
  { "note_handlers", note_handlers, METH_O },
  { "self_of", self_of, METH_O },
  { NULL },
};

int
gc_py_connect_init (PyObject *module)
{
  gc_py_weak_handlers_init ();
  return gc_py_captures_init () < 0 ? -1 : PyModule_AddFunctions (module, functions);
}
