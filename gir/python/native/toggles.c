#include "toggles.h"

#include "layout.h"

/* In the wrapper's flags, of which PyGObject uses the lowest few. */
enum
{
  HAS_OWN_TOGGLE = 1 << 29,
  IS_OWNED = 1 << 30, /* the GObject has a reference to the wrapper */
};

static PyObject *no_attributes;

static PyGObjectFlags *
flags_of (PyObject *wrapper)
{
  return &((PyGObject *) wrapper)->private_flags.flags;
}

gboolean
gc_py_has_own_toggle (PyObject *wrapper)
{
  return (*flags_of (wrapper) & HAS_OWN_TOGGLE) != 0;
}

/* Threads get the GIL in any order, so the count is believed and not the argument. */
static void
on_toggled (gpointer unused, GObject *object, gboolean is_last_ref)
{
  PyGILState_STATE state;
  PyObject *wrapper;

  if (!gc_py_can_take_gil ())
    return;

  state = PyGILState_Ensure ();
  wrapper = gc_py_peek_wrapper (object);
  if (wrapper != NULL && gc_py_has_own_toggle (wrapper) &&
      (g_atomic_int_get (&object->ref_count) > 1) != ((*flags_of (wrapper) & IS_OWNED) != 0))
    {
      *flags_of (wrapper) ^= IS_OWNED;
      if (*flags_of (wrapper) & IS_OWNED)
        Py_INCREF (wrapper);
      else
        Py_DECREF (wrapper);
    }
  PyGILState_Release (state);
}

static void
add_own_toggle (PyObject *wrapper)
{
  *flags_of (wrapper) |= HAS_OWN_TOGGLE | IS_OWNED;
  Py_INCREF (wrapper);
  g_object_add_toggle_ref (pygobject_get (wrapper), on_toggled, NULL);
  g_object_unref (pygobject_get (wrapper));
}

void
gc_py_remove_own_toggle (PyObject *wrapper)
{
  if (!gc_py_has_own_toggle (wrapper))
    return;

  *flags_of (wrapper) &= ~(HAS_OWN_TOGGLE | IS_OWNED);
  g_object_remove_toggle_ref (g_object_ref (pygobject_get (wrapper)), on_toggled, NULL);
}

void
gc_py_keep_wrapper (PyObject *wrapper)
{
  PyGObject *self = (PyGObject *) wrapper;

  if (self->obj == NULL || !gc_py_layout_is_known () || gc_py_is_toggled (wrapper))
    return;

  if (!gc_py_uses_toggles ())
    add_own_toggle (wrapper);
  else
    {
      /* It adds its toggle to a wrapper that has attributes, and never looks at them again. */
      PyObject *attributes = self->inst_dict;

      self->inst_dict = no_attributes;
      pygobject_register_wrapper (wrapper);
      self->inst_dict = attributes;
    }
}

gboolean
gc_py_has_bare_wrapper (GObject *object)
{
  PyObject *wrapper = gc_py_is_locked () ? gc_py_peek_wrapper (object) : NULL;

  return wrapper != NULL && gc_py_is_toggled (wrapper) && Py_REFCNT (wrapper) == 1 &&
         ((PyGObject *) wrapper)->weakreflist == NULL &&
         Py_TYPE (wrapper)->tp_finalize == PyGObject_Type.tp_finalize;
}

static PyObject *
keep_wrapper (PyObject *module, PyObject *object)
{
  if (gc_py_is_wrapper (object))
    gc_py_keep_wrapper (object);
  Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
  { "keep_wrapper", keep_wrapper, METH_O },
  { NULL },
};

int
gc_py_toggles_init (PyObject *module)
{
  no_attributes = PyDict_New ();
  return no_attributes != NULL ? PyModule_AddFunctions (module, functions) : -1;
}
